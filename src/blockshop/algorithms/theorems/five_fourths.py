"""Beyond the paper: every plain instance has a schedule within 5/4 of its load (Theorem A of docs/beyond.md)."""

import numpy as np

from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.slots.packer import KIND, MOST_ITEMS, START, place
from blockshop.algorithms.slots.table import CHAINS, DEPTH, GLUED, LISTED, SLOTS, TABLE, UNIT, cells
from blockshop.jit import bare_kernel, inline_kernel
from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.instance import Instance
from blockshop.model.result import Result

_TAKEN = -1


def five_fourths(instance: Instance) -> Result:
    """Give each class of durations its own disjoint slots, and let every machine put its jobs in them on its own.

    Two operations of a job then start together or do not overlap. `slots/proof.py` checks that the jobs always fit.

    Precondition: a plain instance.
    Guarantee: the makespan is at most 5/4 of the load (Theorem A, which is not in the paper).
    Cost: a sort of the operations, and a bounded search for each machine.
    """
    return ALGORITHM.run(instance)


def classes(load: int) -> tuple[Ints, Ints]:
    """For each class that holds a whole tick, its longest duration, and into how many cells its starts cut time."""
    longest, grid = [size * load // 80 for size in SLOTS], [100] * LISTED
    while 4 * (number := cells(len(grid))) <= 5 * load:
        longest.append(5 * load // (4 * number))
        grid.append(number)
    return np.array(longest, dtype=np.int64), np.array(grid, dtype=np.int64)


def _build(instance: Instance) -> Ints | None:
    longest, grid = classes(instance.load)
    kind = ((-longest).searchsorted(-instance.duration, side="right") - 1)[instance.operation_job]
    order = order_by(instance.operation_machine, kind)
    kind, first = kind[order], offsets(np.bincount(instance.operation_machine))
    cell, count = np.empty_like(kind), np.zeros(max(len(grid), DEPTH), dtype=np.int64)
    layouts, runs = np.zeros((2, MOST_ITEMS, 2), dtype=np.int64), np.zeros((GLUED, 3), dtype=np.int64)
    if not _choose_cells(TABLE, first, kind, cell, count, layouts, runs):
        return None
    starts = np.empty_like(cell)
    # Rounding the starts down keeps the schedule valid, because durations are whole.
    starts[order] = scaled(cell, 5 * instance.load, 4 * grid[kind])
    return starts


def scaled(values: Ints, numerator: int, denominators: Ints) -> Ints:
    """⌊value × numerator / denominator⌋, for values below their denominators, and those at most the numerator."""
    if numerator >= 2**56:
        return np.array(values.astype(object) * numerator // denominators.astype(object), dtype=np.int64)
    # Floats come within 50 of the answer. Both products may then wrap round in 64 bits, but their difference is at
    # most 50 denominators, and so comes out right.
    near: Ints = (values * (numerator / denominators)).astype(np.int64)
    near += (values * numerator - near * denominators) // denominators
    return near


@bare_kernel
def _choose_cells(table: Ints, first: Ints, kind: Ints, cell: Ints, count: Ints, layouts: Ints, runs: Ints) -> bool:
    """Fill in `cell` for operations that are sorted by machine and then by class. The last three are scratch space."""
    for machine in range(len(first) - 1):
        begin, end = first[machine], first[machine + 1]
        if begin == end:
            continue
        for each in range(max(kind[end - 1] + 1, DEPTH)):
            count[each] = 0
        for operation in range(begin, end):
            count[kind[operation]] += 1
        for each in range(kind[end - 1], GLUED - 1, -1):
            count[each - CHAINS] += count[each] // 2
            count[each] %= 2
        items = place(table, count, layouts[0], layouts[1])
        if not items:
            return False
        _hand_out(table, layouts[1][:items], kind[begin:end], cell[begin:end], runs)
    return True


@inline_kernel
def _hand_out(table: Ints, layout: Ints, kind: Ints, cell: Ints, runs: Ints) -> None:
    """Undo the gluing: each chain's operations, longest first, fill that chain's slots, longest first.

    Sizes in a chain halve, so a slot is full before the next is begun. `runs[chain]` is what is left of the one in
    use: a class, and a range of its cells. For example, slot 3 of class 11 is cells 6 and 7 of class 16. If one
    operation takes cell 6, cells 14 and 15 of class 21 are left.
    """
    for chain in range(GLUED):
        runs[chain, 1] = runs[chain, 2] = 0
    for operation in range(len(kind)):
        chain = _chain(kind[operation])
        level, begin, end = runs[chain, 0], runs[chain, 1], runs[chain, 2]
        if begin == end:
            level, best = DEPTH, 0
            for row in range(len(layout)):
                if _TAKEN < layout[row, KIND] < level and _chain(layout[row, KIND]) == chain:
                    level, best = layout[row, KIND], row
            layout[best, KIND] = _TAKEN
            begin = layout[best, START] // (UNIT if level < LISTED else table[level, 0])
            end = begin + 1
        halvings = (kind[operation] - level) // CHAINS
        cell[operation] = begin << halvings
        runs[chain, 0], runs[chain, 1], runs[chain, 2] = kind[operation], cell[operation] + 1, end << halvings


@inline_kernel
def _chain(kind: int) -> int:
    """The first class of the chain that this one is in. A listed class is alone in its chain."""
    return kind if kind < LISTED else LISTED + (kind - LISTED) % CHAINS


ALGORITHM = Algorithm(
    name="five-fourths", theorem="blockshop's Theorem A", guarantee="makespan ≤ 5/4 × load", build=_build
)
