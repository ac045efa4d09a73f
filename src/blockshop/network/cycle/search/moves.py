"""The moves of the search: set a group of operations down where it costs least, or now and then anywhere."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.network.cycle.problem import LONGEST
from blockshop.network.cycle.search.blocks import allowed, put
from blockshop.network.cycle.search.board import NOWHERE, Board
from blockshop.network.cycle.search.neighbours import cost_at, on_machine, on_transmitter
from blockshop.network.cycle.search.sweep import cheapest, window, within

FIRST, ROAM, HURRY = range(3)
"""How to choose: for a first fit, for repair, or on a board without clashes, for fewer blocks and earlier ones."""

_BLOCK_PRICE = 0.003  # of a typical duration. Full channels need their packets split freely


@inner_kernel
def settle(board: Board, size: int, manner: int) -> None:
    """Put the lifted group in another block of its packet, in a block of its own, or back where it was.

    If no start keeps its stream's limits, a group that was nowhere stays off the board.
    """
    operations, near, state, number = board.operations, board.near, board.state[0], board.group[0]
    one = operations[number]
    low, high = allowed(operations, board.group, size, manner == HURRY)
    count = label = 0
    for place in range(size):
        count = on_machine(board, count, board.group[place])
        label ^= operations[board.group[place]].code

    best, host, least = one.start, -1, float("inf")
    for sibling in range(one.first_of_copy, one.first_of_copy + one.fanout):
        head = operations[sibling]
        if 0 < head.width <= state.lasers - size and (low <= head.start <= high or head.start == one.start):
            cost = cost_at(near, state, 0, count, head.start)
            if state.tuning:  # the host's set of machines would change, and with it the pauses that it needs
                cost += cost_at(
                    near, state, count, on_transmitter(board, count, sibling, head.label ^ label), head.start
                )
                cost -= cost_at(near, state, count, on_transmitter(board, count, sibling, head.label), head.start)
            if cost < least and (manner != HURRY or cost == 0):
                best, host, least = head.start, sibling, cost

    price = 1e-300 if manner == HURRY else _BLOCK_PRICE * state.typical
    if least > price:
        count = on_transmitter(board, count, number, label)
        if low <= high:
            start, cost = _best_start(board, count, low, min(high, low + one.copies * one.period - 1), manner)
            if cost + price < least and (manner != HURRY or start < one.start):
                best, host, least = start, -1, cost + price
        if one.start != NOWHERE and least > price and cost_at(near, state, 0, count, one.start) + price < least:
            best, host = one.start, -1
    if best != NOWHERE:
        put(operations, board.group, size, best, host, state.beat)


@inline_kernel
def toss(board: Board, size: int) -> None:
    """Put the lifted group at any start that its stream allows, whatever that costs."""
    one = board.operations[board.group[0]]
    low, high = allowed(board.operations, board.group, size, False)
    start = low + within(board.chance, high - low) if low <= high else one.start
    put(board.operations, board.group, size, start, -1, board.state[0].beat)


@inline_kernel
def _best_start(board: Board, count: int, low: int, high: int, manner: int) -> tuple[int, float]:
    """Free starts are taken early in the shortest period, which keeps the rest of it in one piece.

    On a sparse board one is found at a glance, however long the window is.
    """
    state = board.state[0]
    start, cost, fold = low, 0.0, 64 * LONGEST if manner == HURRY else state.shortest
    for is_glance in range(int(manner != ROAM), -1, -1):
        last = min(high, low + state.shortest // 8) if is_glance else high
        first, last = window(board.near, count, low, last, board.chance, manner == ROAM)
        start, cost = cheapest(board.near, board.corners, board.buckets, state, count, first, last, fold)
        if cost == 0 or last == high:
            break
    return start, cost
