"""The one move of the search: set a group of operations down where it costs least."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.network.cycle.problem import LONGEST
from blockshop.network.cycle.search.blocks import allowed, put
from blockshop.network.cycle.search.board import NOWHERE, Search
from blockshop.network.cycle.search.neighbours import TOLL, cost_at, on_machine, on_transmitter
from blockshop.network.cycle.search.sweep import cheapest, window

FIRST, ROAM, HURRY = range(3)
"""How to choose: for a first fit, for repair, or for the least latency, in which case nothing moves later."""

_BLOCK_PRICE = 0.003  # of a typical duration


@inner_kernel
def settle(search: Search, size: int, manner: int) -> None:
    """Put the lifted group in another block of its packet, in a block of its own, or back where it was.

    If no start keeps its stream's limits, a group that was nowhere stays off the board.
    """
    layout, board, near = search.layout, search.board, search.near
    operation = board.group[0]
    former, copy = board.start[operation], layout.copy[operation]
    low, high = allowed(layout, board, size, manner == HURRY)
    count = label = 0
    for place in range(size):
        count = on_machine(layout, board, near, count, board.group[place])
        label ^= layout.code[board.group[place]]

    best, host, least = former, -1, float("inf")
    for head in range(layout.first_of_copy[copy], layout.first_of_copy[copy + 1]):
        start = board.start[head]
        if 0 < board.width[head] <= layout.lasers - size and (low <= start <= high or start == former):
            cost = cost_at(layout, board, near, 0, count, start)
            if layout.tuning:  # the host's set of machines would change, and with it the pauses that it needs
                last = on_transmitter(layout, board, near, count, head, board.label[head] ^ label)
                cost += cost_at(layout, board, near, count, last, start)
                last = on_transmitter(layout, board, near, count, head, board.label[head])
                cost -= cost_at(layout, board, near, count, last, start)
            if cost < least and (manner != HURRY or cost == 0):
                best, host, least = start, head, cost

    price = 1e-300 if manner == HURRY else _BLOCK_PRICE * layout.typical
    if least > price:
        count = on_transmitter(layout, board, near, count, operation, label)
        if low <= high:
            high = min(high, low + layout.periods[layout.kind[operation]] - 1)
            start, cost = _best_start(search, count, low, high, manner)
            if cost + price < least and (manner != HURRY or former == NOWHERE or start < former):
                best, host, least = start, -1, cost + price
        if former != NOWHERE and least > price:
            cost = cost_at(layout, board, near, 0, count, former)
            if cost + price < least:
                best, host, least = former, -1, cost + price
    if best != NOWHERE:
        put(layout, board, size, best, host)


@inline_kernel
def _best_start(search: Search, count: int, low: int, high: int, manner: int) -> tuple[int, float]:
    """Free starts are taken early in the shortest period, which keeps the rest of it in one piece.

    On a sparse board one is found at a glance, however long the window is.
    """
    layout, board, near, events, chance = search
    start, cost, fold = low, 0.0, 64 * LONGEST if manner == HURRY else layout.periods[0]
    for is_glance in range(int(manner != ROAM), -1, -1):
        last = min(high, low + layout.periods[0] // 8) if is_glance else high
        first, last = window(near, count, low, last, chance, manner == ROAM)
        start, cost = cheapest(near, events, board.tally, count, first, last, TOLL * layout.typical, fold)
        if cost == 0 or last == high:
            break
    return start, cost
