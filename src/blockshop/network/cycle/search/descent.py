"""First fit, repair and tidying. Each stops after about the effort that it is given, and can go on from there."""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.cycle.search.blocks import lift, put
from blockshop.network.cycle.search.board import CURSOR, EFFORT, FEWEST, LIVE, NOWHERE, QUEUED, Board, Search
from blockshop.network.cycle.search.moves import FIRST, HURRY, ROAM, settle
from blockshop.network.cycle.search.neighbours import clashes
from blockshop.search.chance import below

_GROWTH = 1.1  # of the weight of a pair, in each round that it clashes
_FADING = 0.997  # of every weight, in each round
_HEAVIEST = 1e9


@bare_kernel
def fill(search: Search, copies: Ints, done: int, may_split: bool, effort: int) -> int:
    """Put these copies on the board in turn, each where it was given or else fits best. Returns how many are done."""
    layout, board, near = search.layout, search.board, search.near
    until = board.tally[EFFORT] + effort
    while done < len(copies) and board.tally[EFFORT] < until:
        first, last = layout.first_of_copy[copies[done]], layout.first_of_copy[copies[done] + 1]
        done += 1
        for operation in range(first, last):
            _awaken(board, operation)
        if board.start[first] != NOWHERE:
            _put_as_given(search, first, last)
            continue
        operation, most = first, layout.lasers
        while operation < last:
            size = min(most, last - operation)
            for place in range(size):
                board.group[place] = operation + place
            settle(search, size, FIRST)
            if board.head[operation] >= 0:
                operation += size
            else:  # earlier packets were split too far apart for this one to go whole, but one machine always can
                most = 1
        for operation in range(first, last if may_split and last - first > 1 else first):
            if clashes(layout, board, near, operation):
                settle(search, lift(layout, board, operation, False), FIRST)
    return done


@inline_kernel
def _put_as_given(search: Search, first: int, last: int) -> None:
    layout, board = search.layout, search.board
    for operation in range(first, last):
        host, board.group[0] = -1, operation
        for head in range(first, operation):
            if 0 < board.width[head] < layout.lasers and board.start[head] == board.start[operation]:
                host = head
        put(layout, board, 1, board.start[operation], host)


@bare_kernel
def repair(search: Search, may_split: bool, effort: int) -> bool:
    """Guided local search, until nothing clashes. Returns whether that is so.

    In each round, every operation that clashes moves to its cheapest start, alone or with its block. Pairs that go on
    clashing weigh more and more, until one of the two prefers to push some third out of its way.
    """
    layout, board, near, _, chance = search
    tally = board.tally
    until = tally[EFFORT] + effort
    while True:
        if tally[CURSOR] == tally[QUEUED]:
            _begin_round(search)
        if tally[QUEUED] == 0 or tally[EFFORT] >= until:
            return bool(tally[QUEUED] == 0)
        operation = board.queue[tally[CURSOR]]
        tally[CURSOR] += 1
        if not layout.is_pinned[layout.flow[operation]] and clashes(layout, board, near, operation):
            start, head = board.start[operation], board.head[operation]
            width = board.width[head]
            settle(search, lift(layout, board, operation, not may_split or below(chance, 2) == 0), ROAM)
            if board.start[operation] != start or board.width[board.head[operation]] != width:
                copy = layout.copy[operation]
                for sibling in range(layout.first_of_copy[copy], layout.first_of_copy[copy + 1]):
                    for place in range(clashes(layout, board, near, sibling)):
                        _awaken(board, sibling)
                        _awaken(board, near.other[place])


@inline_kernel
def _begin_round(search: Search) -> None:
    """Weigh the clashes, and queue the operations that have any in a random order."""
    layout, board, near, _, chance = search
    board.fading[0] *= _FADING
    if board.fading[0] < 1e-100:
        for pair in range(len(board.grudge)):
            grudge = board.grudge[pair] * board.fading[0]
            board.grudge[pair] = grudge if grudge > 1e-9 else 0.0
        board.fading[0] = 1.0
    fading, queued = board.fading[0], 0
    for place in range(board.tally[LIVE]):
        operation = board.live[place]
        count = clashes(layout, board, near, operation)
        board.is_live[operation] = min(count, 1)
        for clash in range(count):
            weight = min(_GROWTH * (1.0 + board.grudge[near.pair[clash]] * fading), _HEAVIEST)
            board.grudge[near.pair[clash]] = (weight - 1.0) / fading
        if count:
            turn = below(chance, queued + 1)
            board.live[queued], board.queue[queued] = operation, board.queue[turn]
            board.queue[turn] = operation
            queued += 1
    board.tally[LIVE], board.tally[QUEUED], board.tally[CURSOR] = queued, queued, 0
    board.tally[FEWEST] = min(board.tally[FEWEST], queued)


@inner_kernel
def _awaken(board: Board, operation: int) -> None:
    if not board.is_live[operation]:
        board.is_live[operation], board.live[board.tally[LIVE]] = 1, operation
        board.tally[LIVE] += 1


@bare_kernel
def tidy(search: Search, copies: Ints, done: int, effort: int) -> int:
    """On a board without clashes, join these copies' blocks and bring them forward, wherever that makes none."""
    layout, board = search.layout, search.board
    until = board.tally[EFFORT] + effort
    while done < len(copies) and board.tally[EFFORT] < until:
        first, last = layout.first_of_copy[copies[done]], layout.first_of_copy[copies[done] + 1]
        done += 1
        for head in range(first, last):
            if board.width[head]:
                settle(search, lift(layout, board, head, True), HURRY)
    return done


@bare_kernel
def culprits(search: Search, pairs: Ints) -> int:
    """List in `pairs` the flow of each operation that clashes and one that it clashes with, and count them."""
    layout, board, count = search.layout, search.board, 0
    for place in range(board.tally[LIVE]):
        if clashes(layout, board, search.near, board.live[place]):
            pairs[count, 0], pairs[count, 1] = layout.flow[board.live[place]], layout.flow[search.near.other[0]]
            count += 1
    return count
