"""First fit, repair and tidying. Each stops after about the effort that it is given, and can go on from there."""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.cycle.search.blocks import lift, put
from blockshop.network.cycle.search.board import NOWHERE, Board
from blockshop.network.cycle.search.moves import FIRST, HURRY, ROAM, settle, toss
from blockshop.network.cycle.search.neighbours import clashes
from blockshop.search.chance import below

_GROWTH = 1.1  # of the weight of a pair, in each round that it clashes
_FADING = 0.997  # of every grudge, in each round
_STUCK = 1e4
_HEAVIEST = 1e7


@bare_kernel
def fill(board: Board, firsts: Ints, done: int, may_split: bool, effort: int) -> int:
    """Place the copies that begin at these operations, each as given or by first fit. Returns how many are done.

    A copy that is on the board already, where nothing may then clash, has its blocks joined or brought forward.
    """
    operations, state = board.operations, board.state[0]
    until = state.effort + effort
    while done < len(firsts) and state.effort < until:
        first, done = firsts[done], done + 1
        last = first + operations[first].fanout
        if operations[first].head >= 0:
            for number in range(first, last):
                if operations[number].width:
                    settle(board, lift(operations, board.group, number, True), HURRY)
        elif operations[first].start != NOWHERE:
            _put_as_given(board, first, last)
        else:
            _fit_first(board, first, last, may_split)
        _awaken(board, first)
    return done


@inline_kernel
def _put_as_given(board: Board, first: int, last: int) -> None:
    operations, state = board.operations, board.state[0]
    for number in range(first, last):
        host, board.group[0] = -1, number
        for head in range(first, number):
            if 0 < operations[head].width < state.lasers and operations[head].start == operations[number].start:
                host = head
        put(operations, board.group, 1, operations[number].start, host, state.beat)


@inline_kernel
def _fit_first(board: Board, first: int, last: int, may_split: bool) -> None:
    """In as few blocks as the lasers allow. Then each operation that clashes looks for a place of its own."""
    number, most = first, board.state[0].lasers
    while number < last:
        size = min(most, last - number)
        for place in range(size):
            board.group[place] = number + place
        settle(board, size, FIRST)
        if board.operations[number].head >= 0:
            number += size
        else:  # earlier packets were split too far apart for this one to go whole, but one machine always has a start
            most = 1
    for number in range(first, last if may_split and last - first > 1 else first):
        if clashes(board, number):
            settle(board, lift(board.operations, board.group, number, False), FIRST)


@bare_kernel
def repair(board: Board, may_split: bool, effort: int) -> None:
    """Guided local search, until no operation is live.

    A round first weighs the live operations, and queues those that clash. Then each moves to its cheapest start, alone
    or with its block. A pair that goes on clashing weighs more and more, until one of the two would rather overlap a
    third, which then moves in its turn.
    """
    state = board.state[0]
    until = state.effort + effort
    while state.live and state.effort < until:
        if state.weighed >= 0:
            _weigh_next(board)
        elif state.moved == state.queued:
            _end_round(board)
        else:
            state.moved += 1
            _move(board, board.queue[state.moved - 1], may_split)


@inline_kernel
def _move(board: Board, number: int, may_split: bool) -> None:
    """Two that hem each other in may need to change places, by way of a deeper overlap that no weight will buy."""
    operations, one = board.operations, board.operations[number]
    if one.is_pinned or not clashes(board, number):
        return
    start, width = one.start, operations[one.head].width
    pair = board.near[0].pair
    size = lift(operations, board.group, number, not may_split or below(board.chance, 2) == 0)
    if board.grudge[pair] * board.state[0].fading > _STUCK and below(board.chance, 8) == 0:
        board.grudge[pair] = 0.0  # or all the pairs of a tight knot would come to weigh the most, and so the same
        toss(board, size)
    else:
        settle(board, size, ROAM)
    if one.start != start or operations[one.head].width != width:
        _awaken(board, one.first_of_copy)


@inline_kernel
def _weigh_next(board: Board) -> None:
    state = board.state[0]
    number = board.live[state.weighed]
    count = clashes(board, number)
    board.operations[number].rival = board.near[0].other if count else -1
    for place in range(count):
        pair = board.near[place].pair
        weight = min(_GROWTH * (1.0 + board.grudge[pair] * state.fading), _HEAVIEST)
        board.grudge[pair] = (weight - 1.0) / state.fading
    if count:
        turn = below(board.chance, state.queued + 1)
        board.live[state.queued], board.queue[state.queued] = number, board.queue[turn]
        board.queue[turn] = number
        state.queued += 1
    state.weighed += 1
    if state.weighed == state.live:
        state.live, state.weighed, state.fewest = state.queued, -1, min(state.fewest, state.queued)


@inline_kernel
def _end_round(board: Board) -> None:
    state = board.state[0]
    state.weighed, state.queued, state.moved = 0, 0, 0
    state.fading *= _FADING
    if state.fading < 1e-100:
        for pair in range(len(board.grudge)):
            grudge = board.grudge[pair] * state.fading
            board.grudge[pair] = grudge if grudge > 1e-9 else 0.0
        state.fading = 1.0


@inner_kernel
def _awaken(board: Board, first: int) -> None:
    """Make both sides of each clash of one copy live."""
    state = board.state[0]
    for number in range(first, first + board.operations[first].fanout):
        for side in range(2 * clashes(board, number)):
            other = board.near[side // 2].other
            woken, rival = (number, other) if side % 2 else (other, number)
            if board.operations[woken].rival < 0:
                board.operations[woken].rival, board.live[state.live] = rival, woken
                state.live += 1
