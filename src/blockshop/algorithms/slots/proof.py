"""The finite check: the packer places every glued multiset of items that weighs less than the load.

An item weighs the size of the next class, which is less than its duration. A case fixes the number of items of each
class before its depth. It is closed by a layout of those items and five reserves, which take whatever is smaller. Any
other case is split on the number of items of the next class. docs/beyond.md has the rest of the proof.
"""

from itertools import pairwise

import numpy as np

from blockshop.algorithms.slots.packer import KIND, MOST_ITEMS, START, add, close, copy
from blockshop.algorithms.slots.table import CHAINS, DEPTH, GLUED, HORIZON, LISTED, LOAD, TABLE, cells, next_start
from blockshop.jit import bare_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.model.errors import BlockshopError

_CASES_PER_SLICE = 10_000  # Ctrl-C is seen between slices
_FINISHED, _FAILED = -1, -2


class ProofError(BlockshopError):
    """The table is unsound, or there is a case that the packer did not place."""


def prove(table: Ints = TABLE, load: int = LOAD) -> int:
    """The number of closed cases that cover every machine with at most `load` of work. Raises `ProofError`."""
    _check_table(table, load)
    count, scratch = np.zeros((2, DEPTH), dtype=np.int64)
    layouts = np.zeros((DEPTH + 2, MOST_ITEMS, 2), dtype=np.int64)
    depth = cases = 0
    while depth >= 0:
        depth, closed = _cover(table, load, depth, count, layouts, scratch)
        cases += closed
    if depth == _FAILED:
        raise ProofError(f"no layout was found for items of the classes {np.arange(DEPTH).repeat(count).tolist()}")
    return cases


def _check_table(table: Ints, load: int) -> None:
    sizes = table[:, 0].tolist()
    if not load <= sizes[0] <= HORIZON or any(larger <= smaller for larger, smaller in pairwise(sizes)):
        raise ProofError("the sizes must fall, from one that holds the load")
    for kind, (size, *starts) in enumerate(table.tolist()):
        if kind < LISTED:
            sound = starts[0] >= 0 and all(a + size <= b or a == b == HORIZON for a, b in pairwise([*starts, HORIZON]))
        else:
            sound = size * cells(kind) == HORIZON
        if not sound:
            raise ProofError(f"the slots of class {kind} must be disjoint, and lie within the horizon")


@bare_kernel
def _cover(table: Ints, load: int, depth: int, count: Ints, layouts: Ints, scratch: Ints) -> tuple[int, int]:
    """Close some cases in lexicographic order, from that of `count` and `depth`. Returns the next depth, and how many.

    `count` is 0 from `depth` on. `layouts[d]` is the packer's layout for the classes before d.
    """
    items, room, closed = 0, load, layouts[DEPTH + 1]
    for kind in range(depth):
        items, room = items + count[kind], room - count[kind] * table[kind + 1, 0]
    for cases in range(_CASES_PER_SLICE):
        while depth < GLUED or not close(table, layouts[depth], items, depth, room, closed):
            if depth == DEPTH:
                return _FAILED, cases
            copy(layouts[depth], items, layouts[depth + 1])
            depth += 1
        if not holds(table, closed, count, depth, scratch):
            return _FAILED, cases
        # The next case has one more item of the last class that can take one, and none of any later class.
        kind = depth - 1
        while table[kind + 1, 0] >= room or (kind >= GLUED and count[kind] == 1):
            items, room = items - count[kind], room + count[kind] * table[kind + 1, 0]
            count[kind] = 0
            kind -= 1
            if kind < 0:
                return _FINISHED, cases + 1
        count[kind] += 1
        if not add(table, layouts[kind + 1], items, kind):
            return _FAILED, cases + 1
        items, room, depth = items + 1, room - table[kind + 1, 0], kind + 1
    return depth, _CASES_PER_SLICE


@inner_kernel
def holds(table: Ints, layout: Ints, count: Ints, depth: int, missing: Ints) -> bool:
    """Whether the layout has just the counted items and the five reserves, in disjoint slots of their classes."""
    rows = 0
    for kind in range(depth):
        missing[kind] = count[kind] + (kind >= depth - CHAINS)
        rows += missing[kind]
    end = 0
    for row in range(rows):
        kind, start = layout[row, KIND], layout[row, START]
        if not (0 <= kind < depth and missing[kind] > 0 and end <= start < HORIZON):
            return False
        if next_start(table, kind, start) != start:
            return False
        missing[kind] -= 1
        end = start + table[kind, 0]
    return True
