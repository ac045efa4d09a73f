"""Finds slots for one machine's glued items. Nothing here need be trusted, but it must be the same on every run.

A layout is an array with a row (class, start) for each item, in order of start, followed by unused rows. Each answer
depends on the arguments alone. So `place` meets exactly the layouts that the proof met on its way to the same case.
"""

from blockshop.algorithms.slots.table import CHAINS, DEPTH, GLUED, HORIZON, LISTED, LOAD, next_start
from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints

KIND, START = 0, 1
MOST_ITEMS = 64  # at most 9 of the classes before GLUED, one of each later class, and the reserves

# The steps of a search whose failure only splits a case, and of one whose failure would end the proof.
_BRIEF, _THOROUGH = 40, 1000
_NONE = 2**62


@inner_kernel
def place(table: Ints, count: Ints, layout: Ints, closed: Ints) -> int:
    """Follow the proof's cases for `count` glued items of each class, and return how many rows of `closed` result."""
    items, room = 0, LOAD
    for depth in range(DEPTH + 1):
        if depth >= GLUED and close(table, layout, items, depth, room, closed):
            return items + CHAINS
        for _ in range(count[depth] if depth < DEPTH else 0):
            add(table, layout, items, depth)
            items, room = items + 1, room - table[depth + 1, 0]
    return 0


@inner_kernel
def close(table: Ints, layout: Ints, items: int, depth: int, room: int, closed: Ints) -> bool:
    """Try to fill `closed` with the items and a reserve of each of the five classes before `depth`.

    `room` is the weight that is still to come. If it allows no item of class `depth`, the smaller reserves of the
    next depth cost no further case, so this waits for them.
    """
    if depth < DEPTH and table[depth + 1, 0] >= room:
        return False
    copy(layout, items, closed)
    return _extend(table, closed, items, depth - CHAINS, depth, _BRIEF if depth < DEPTH else _THOROUGH)


@inline_kernel
def add(table: Ints, layout: Ints, items: int, kind: int) -> bool:
    """Try to add one item of this class."""
    return _extend(table, layout, items, kind, kind + 1, _THOROUGH)


@inline_kernel
def copy(layout: Ints, items: int, target: Ints) -> None:
    for row in range(items):
        target[row, KIND], target[row, START] = layout[row, KIND], layout[row, START]


@inner_kernel
def _extend(table: Ints, layout: Ints, items: int, first: int, stop: int, steps: int) -> bool:
    """Try to add an item of each class from `first` to `stop` − 1: in the gaps, or else by laying all out anew."""
    total, spare = items + stop - first, HORIZON
    for row in range(total):
        if row >= items:
            layout[row, KIND] = first + row - items
        spare -= table[layout[row, KIND], 0]
    if spare < 0:
        return False
    while items < total and _insert(table, layout, items):
        items += 1
    return items == total or _search(table, layout, total, spare, steps)


@inline_kernel
def _insert(table: Ints, layout: Ints, items: int) -> bool:
    """Move the row after the items into the shortest gap that has a slot for it, at the end where it wastes less."""
    kind = layout[items, KIND]
    size = table[kind, 0]
    shortest, best_row, best_start = _NONE, -1, 0
    for row in range(items + 1):
        begin, end = _end_before(table, layout, row), layout[row, START] if row < items else HORIZON
        if end - begin < size or end - begin >= shortest:
            continue
        start = next_start(table, kind, begin)
        if start + size <= end:
            if kind >= LISTED and end % size < start - begin:
                start = end - end % size - size
            shortest, best_row, best_start = end - begin, row, start
    if best_row < 0:
        return False
    for row in range(items, best_row, -1):
        layout[row, KIND], layout[row, START] = layout[row - 1, KIND], layout[row - 1, START]
    layout[best_row, KIND], layout[best_row, START] = kind, best_start
    return True


@inline_kernel
def _search(table: Ints, layout: Ints, items: int, spare: int, steps: int) -> bool:
    """Depth first, from left to right, trying first the item that leaves the least gap for its size.

    The rows before `placed` are laid, and may leave `spare` more in gaps. The other rows wait, in any order. `tried`
    is the rank of the last choice that failed at this place, so going back needs no stack.
    """
    placed, tried = 0, -1
    for _ in range(steps):
        now = _end_before(table, layout, placed)
        soonest_end, latest_end = HORIZON, 0
        for row in range(placed, items):
            layout[row, START] = next_start(table, layout[row, KIND], now)
            end = _end_before(table, layout, row + 1)
            soonest_end, latest_end = min(soonest_end, end), max(latest_end, end)
        best_rank, best_row = _NONE, -1
        for row in range(placed, items if latest_end <= HORIZON else placed):
            # A gap that another item would fit in is never needed.
            if layout[row, START] < soonest_end and layout[row, START] - now <= spare:
                rank = _rank(table, layout, row, now)
                if tried < rank < best_rank:
                    best_rank, best_row = rank, row
        if best_row >= 0:
            for column in range(2):
                layout[placed, column], layout[best_row, column] = layout[best_row, column], layout[placed, column]
            placed, tried, spare = placed + 1, -1, spare - (layout[placed, START] - now)
            if placed == items:
                return True
        elif placed:
            placed -= 1
            now = _end_before(table, layout, placed)
            tried, spare = _rank(table, layout, placed, now), spare + layout[placed, START] - now
        else:
            break
    return False


@inline_kernel
def _rank(table: Ints, layout: Ints, row: int, now: int) -> int:
    """The gap that an item would leave, relative to its size, with its class to break ties."""
    kind = layout[row, KIND]
    rank: int = (layout[row, START] - now) * (HORIZON // table[kind, 0]) * DEPTH + kind
    return rank


@inline_kernel
def _end_before(table: Ints, layout: Ints, row: int) -> int:
    end: int = layout[row - 1, START] + table[layout[row - 1, KIND], 0] if row else 0
    return end
