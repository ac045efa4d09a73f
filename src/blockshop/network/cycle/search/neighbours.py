"""What a group of operations clashes with, and what a start would cost it.

Two blocks that repeat every P and Q ticks meet at every multiple of g = gcd(P, Q) from where they stand (Korst, 1991).
So a neighbour at s that lasts b forbids a block of duration a the starts strictly between s - a and s + b, modulo g.
With P = 20, Q = 30, a = 2, b = 3 and s = 4, those are 3 to 6, 13 to 16, and so on.

A forbidden start costs its distance from the nearer end of that stretch, plus a fixed toll, times the pair's weight.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.network.cycle.search.board import EFFORT, Board, Layout, Neighbours

TOLL = 0.2  # of a typical duration


@inner_kernel
def on_machine(layout: Layout, board: Board, near: Neighbours, count: int, operation: int) -> int:
    """List the others on an operation's machine after the first `count` neighbours, and return the new count."""
    machine, row = layout.machine[operation], layout.machine_row[operation]
    for place in range(layout.first_on_machine[machine], layout.first_on_machine[machine + 1]):
        other = layout.on_machine[place]
        if board.head[other] >= 0 and other != operation:
            pause = layout.switching if layout.transmitter[other] != layout.transmitter[operation] else 0
            _note(layout, board, near, count, operation, other, pause, row + place)
            count += 1
    return count


@inner_kernel
def on_transmitter(layout: Layout, board: Board, near: Neighbours, count: int, operation: int, label: int) -> int:
    """Likewise the other blocks of its transmitter, for a block whose set of machines has this label."""
    transmitter, row = layout.transmitter[operation], layout.transmitter_row[operation]
    for other in range(layout.first_of_transmitter[transmitter], layout.first_of_transmitter[transmitter + 1]):
        if board.width[other] and other != operation:
            pause = layout.tuning if board.label[other] != label else 0
            _note(layout, board, near, count, operation, other, pause, row + layout.copy[other])
            count += 1
    return count


@inline_kernel
def _note(
    layout: Layout, board: Board, near: Neighbours, place: int, operation: int, other: int, pause: int, pair: int
) -> None:
    kinds = layout.kind[operation], layout.kind[other]
    near.step[place] = layout.gcd[kinds]
    near.low[place] = board.start[other] - layout.duration[operation] - pause
    near.span[place] = layout.duration[operation] + layout.duration[other] + 2 * pause
    near.weight[place] = (1.0 + board.grudge[_pair(board, pair)] * board.fading[0]) * layout.gravity[kinds]


@inline_kernel
def _depth(near: Neighbours, place: int, start: int) -> int:
    """How far `start` lies inside what one neighbour forbids. It is positive exactly if they clash."""
    span, step = near.span[place], near.step[place]
    if span > step:  # every start is forbidden
        return int(span // 2)
    past = (start - near.low[place]) % step
    return int(min(past, span - past))


@inner_kernel
def cost_at(layout: Layout, board: Board, near: Neighbours, first: int, last: int, start: int) -> float:
    cost = 0.0
    for place in range(first, last):
        inside = _depth(near, place, start)
        if inside > 0:
            cost += near.weight[place] * (inside + TOLL * layout.typical)
    board.tally[EFFORT] += last - first + 1
    return cost


@inner_kernel
def clashes(layout: Layout, board: Board, near: Neighbours, operation: int) -> int:
    """List those that an operation clashes with where it stands, and count them. A head speaks for its transmitter."""
    machine, transmitter, count = layout.machine[operation], layout.transmitter[operation], 0
    first, last = layout.first_on_machine[machine], layout.first_on_machine[machine + 1]
    board.tally[EFFORT] += 4 + (last - first) // 4
    for place in range(first, last):
        other = layout.on_machine[place]
        pause = layout.switching if layout.transmitter[other] != transmitter else 0
        if _meet(layout, board, operation, other, pause) and board.head[other] >= 0:
            near.other[count], near.pair[count] = other, _pair(board, layout.machine_row[operation] + place)
            count += 1
    if board.width[operation]:
        first, last = layout.first_of_transmitter[transmitter], layout.first_of_transmitter[transmitter + 1]
        board.tally[EFFORT] += (last - first) // 4
        for other in range(first, last):
            pause = layout.tuning if board.label[other] != board.label[operation] else 0
            if _meet(layout, board, operation, other, pause) and board.width[other]:
                pair = _pair(board, layout.transmitter_row[operation] + layout.copy[other])
                near.other[count], near.pair[count] = other, pair
                count += 1
    return count


@inline_kernel
def _meet(layout: Layout, board: Board, operation: int, other: int, pause: int) -> bool:
    before, after = layout.duration[operation] + pause, layout.duration[other] + pause
    apart = board.phase[other] - board.phase[operation]
    apart += layout.beat if apart < 0 else 0
    if before <= apart <= layout.beat - after or other == operation:  # most pairs, and with no division
        return False
    step = layout.gcd[layout.kind[operation], layout.kind[other]]
    return not before <= (board.start[other] - board.start[operation]) % step <= step - after


@inline_kernel
def _pair(board: Board, place: int) -> int:
    """On a very large board, pairs share weights."""
    return place & (len(board.grudge) - 1)
