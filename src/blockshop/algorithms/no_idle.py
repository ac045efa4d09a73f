"""No-idle schedules (section 2.2), with LNIS and RNIS (Theorem 3.3), on bare arrays of operations."""

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by


def packed(machine: Ints, duration: Ints, rank: Ints | None = None) -> Ints:
    """The starts when each machine runs its operations from 0 without a pause, by `rank` and then as listed."""
    count = np.bincount(machine)
    order = order_by(machine, np.zeros_like(machine) if rank is None else rank)
    elapsed = offsets(duration[order])
    starts = np.empty_like(duration)
    starts[order] = elapsed[:-1] - elapsed[offsets(count)[:-1]].repeat(count)
    return starts


def left_no_idle(machine: Ints, duration: Ints) -> Ints:
    """LNIS: longest first, from time 0.

    If each duration divides the next larger, every operation starts at a multiple of its own duration. Two
    operations of one job then either coincide or do not overlap.
    """
    return packed(machine, duration, rank=duration.max(initial=0) - duration)


def right_no_idle(machine: Ints, duration: Ints, finish: int) -> Ints:
    """RNIS: the mirror image of LNIS, in which every machine ends at `finish`."""
    return finish - duration - left_no_idle(machine, duration)
