"""The classes of durations, and where their slots lie when the load is 80 and the horizon is 100.

A duration is of the last class whose size it does not exceed. The first eleven classes have their slots listed. Each
later one cuts the horizon into equal cells, and twice as many as the class five before it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from blockshop.jit import inline_kernel
from blockshop.model.arrays import Ints

SLOTS = {  # size: starts
    80: (0,),
    66: (34,),
    56: (44,),
    49: (0, 51),
    41: (18, 59),
    35: (20, 65),
    32: (0, 36, 68),
    29: (0, 30, 71),
    27: (1, 28, 60),
    24: (0, 24, 52, 76),
    22: (0, 34, 56, 78),
}
LISTED = len(SLOTS)
CHAINS = 5
GLUED = LISTED + CHAINS  # from this class on, two items are glued into one of the class five before
DEPTH = LISTED + 10 * CHAINS  # no case of the proof looks at this class, or at a later one

UNIT = 63 << 13  # makes every size up to DEPTH whole
LOAD, HORIZON = 80 * UNIT, 100 * UNIT


def cells(kind: int) -> int:
    """Into how many equal cells a class that is not listed cuts the horizon: 5, 6, 7, 8, 9, 10, 12, 14, ..."""
    halvings, chain = divmod(kind - LISTED, CHAINS)
    return (CHAINS + chain) << halvings


def table_of(slots: Mapping[int, Sequence[int]]) -> Ints:
    """The form that kernels read. A row for each class up to DEPTH has its size, any listed starts, and HORIZON."""
    table = np.full((DEPTH + 1, 2 + max(map(len, slots.values()))), HORIZON, dtype=np.int64)
    for kind, (size, starts) in enumerate(slots.items()):
        table[kind, : 1 + len(starts)] = [UNIT * time for time in (size, *starts)]
    table[LISTED:, 0] = [HORIZON // cells(kind) for kind in range(LISTED, DEPTH + 1)]
    return table


TABLE = table_of(SLOTS)


@inline_kernel
def next_start(table: Ints, kind: int, time: int) -> int:
    """The first start of a slot of this class at or after `time`, or HORIZON if there is none. `time` ≤ HORIZON."""
    if kind >= LISTED:
        size: int = table[kind, 0]
        return (time + size - 1) // size * size
    column = 1
    while table[kind, column] < time:
        column += 1
    start: int = table[kind, column]
    return start
