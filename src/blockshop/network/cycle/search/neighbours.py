"""What a group of operations clashes with, and what a start would cost it.

Two blocks that repeat every P and Q ticks meet at every multiple of g = gcd(P, Q) from where they stand (Korst, 1991).
So a neighbour at s that lasts b forbids a block of duration a the starts strictly between s - a and s + b, modulo g.
With P = 20, Q = 30, a = 2, b = 3 and s = 4, those are 3 to 6, 13 to 16, and so on. In `Board.near`, such a stretch
begins at `low`, is `span` long, and comes again every `step`.

A forbidden start costs its distance from the nearer end of that stretch, plus a fixed toll, times the pair's weight.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.network.cycle.search.board import Board
from blockshop.search.problem import Record, Records

TOLL = 0.2  # of a typical duration


@inner_kernel
def on_machine(board: Board, count: int, number: int) -> int:
    """List the others on a lifted operation's machine after the first `count` neighbours, and return the new count."""
    one, state = board.operations[number], board.state[0]
    for place in range(one.first_on_machine, one.last_on_machine):
        other = board.operations[board.on_machine[place]]
        if other.head >= 0:
            pause = state.switching if other.transmitter != one.transmitter else 0
            grudge = board.grudge[(one.machine_row + place) & (len(board.grudge) - 1)] * state.fading
            _note(board.near[count], board.meetings[one.kind, other.kind], one, other, pause, grudge)
            count += 1
    return count


@inner_kernel
def on_transmitter(board: Board, count: int, number: int, label: int) -> int:
    """Likewise the other blocks of an operation's transmitter, for a block whose set of machines has this label."""
    one, state = board.operations[number], board.state[0]
    for place in range(one.first_of_transmitter, one.last_of_transmitter):
        other = board.operations[place]
        if other.width and place != number:
            pause = state.tuning if other.label != label else 0
            grudge = board.grudge[(one.transmitter_row + other.copy) & (len(board.grudge) - 1)] * state.fading
            _note(board.near[count], board.meetings[one.kind, other.kind], one, other, pause, grudge)
            count += 1
    return count


@inline_kernel
def _note(stretch: Record, meeting: Record, one: Record, other: Record, pause: int, grudge: float) -> None:
    stretch.low, stretch.span = other.start - one.duration - pause, one.duration + other.duration + 2 * pause
    stretch.step, stretch.weight = meeting.step, (1.0 + grudge) * meeting.gravity


@inner_kernel
def cost_at(near: Records, state: Record, first: int, last: int, start: int) -> float:
    cost = 0.0
    for place in range(first, last):
        stretch = near[place]
        past = (start - stretch.low) % stretch.step if stretch.span <= stretch.step else stretch.span // 2
        if 0 < past < stretch.span:
            cost += stretch.weight * (min(past, stretch.span - past) + TOLL * state.typical)
    state.effort += last - first + 1
    return cost


@inner_kernel
def clashes(board: Board, number: int) -> int:
    """List those that an operation clashes with where it stands, and count them. A head speaks for its transmitter.

    Each entry has the `other`, and the place of the `pair`'s grudge, which on a very large board may be shared.
    """
    one, state, count, mask = board.operations[number], board.state[0], 0, len(board.grudge) - 1
    for place in range(one.first_on_machine, one.last_on_machine):
        other = board.operations[board.on_machine[place]]
        pause = state.switching if other.transmitter != one.transmitter else 0
        if _meet(board.meetings, state.beat, one, other, pause) and other.head >= 0 and other.copy != one.copy:
            board.near[count].other, board.near[count].pair = board.on_machine[place], (one.machine_row + place) & mask
            count += 1
    last = one.last_of_transmitter if one.width else one.first_of_transmitter
    for place in range(one.first_of_transmitter, last):
        other = board.operations[place]
        pause = state.tuning if other.label != one.label else 0
        if _meet(board.meetings, state.beat, one, other, pause) and other.width and place != number:
            board.near[count].other, board.near[count].pair = place, (one.transmitter_row + other.copy) & mask
            count += 1
    state.effort += 4 + (one.last_on_machine - one.first_on_machine + last - one.first_of_transmitter) // 4
    return count


@inline_kernel
def _meet(meetings: Records, beat: int, one: Record, other: Record, pause: int) -> bool:
    before, after, apart = one.duration + pause, other.duration + pause, other.phase - one.phase
    if before <= apart + (beat if apart < 0 else 0) <= beat - after:  # most pairs, and with no division
        return False
    step = meetings[one.kind, other.kind].step
    return not before <= (other.start - one.start) % step <= step - after
