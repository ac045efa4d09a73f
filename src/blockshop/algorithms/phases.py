"""Theorem 3.2 under condition (6): two sets of jobs take turns, in phases that hold at most one operation of a job."""

from fractions import Fraction
from functools import cache
from math import ceil, log2

import numpy as np

from blockshop.algorithms.aggregates import Aggregates, by_longest_operation
from blockshop.algorithms.balancing import even_split
from blockshop.algorithms.no_idle import packed
from blockshop.jit import kernel
from blockshop.model.arrays import Ints, order_by
from blockshop.model.instance import Instance


@cache
def phases_factor(machines: int) -> Fraction:
    """Condition (6) asks for a load of this many times the longest duration."""
    return machines * (Fraction(16, 3) * Fraction(log2(machines)) + Fraction(61, 9)) - Fraction(37, 5)


def phases(instance: Instance) -> Ints | None:
    """The starts of a normal schedule, or None if two operations of a glued job would overlap."""
    factor = max(ceil(phases_factor(int(np.count_nonzero(instance.machine_loads)))), 1)
    glued = by_longest_operation(instance, max(int(instance.duration.max()), instance.load // factor))
    side = _two_sets(instance, glued)[glued.aggregate]

    # Each round halves every job's operations and every machine's work within each phase.
    by_job, by_machine = np.arange(len(side)), order_by(glued.machine, glued.duration.max() - glued.duration)
    phase, phase_count = side, 2
    for _ in range((int(np.bincount(glued.aggregate).max()) - 1).bit_length()):
        job_mate = _mates(by_job, glued.aggregate, phase, phase_count)
        machine_mate = _mates(by_machine, glued.machine, phase, phase_count)
        phase, phase_count = 2 * phase + _colours(job_mate, machine_mate), 2 * phase_count

    # The sets alternate, so a phase of one set keeps two phases of the other apart. Spare time is spread evenly.
    turn = 2 * (phase % (phase_count // 2)) + side
    pause, remainder = np.divmod((instance.load - instance.machine_loads)[glued.machine], phase_count)
    starts = packed(glued.machine, glued.duration, rank=turn) + pause * turn + remainder * turn // phase_count

    order = order_by(glued.aggregate, starts)
    same_job = glued.aggregate[1:] == glued.aggregate[:-1]
    if (same_job & (np.diff(starts[order]) < glued.duration[order[:-1]])).any():
        return None
    return glued.unglued(starts)


def _two_sets(instance: Instance, glued: Aggregates) -> Ints:
    """Each glued job's set, such that the sets about halve the machines' loads.

    The cost is cubic in the machines, so those that are nearly always idle, and thus keep in step anyway, are left out.
    """
    busy = instance.machine_loads > instance.load // 16
    counted = busy[glued.machine]
    entry = (busy.cumsum() - 1)[glued.machine[counted]]
    work = glued.duration[counted].astype(np.float64)
    return even_split(glued.aggregate[counted], entry, work, glued.size, int(busy.sum()))


@kernel
def _mates(order: Ints, owner: Ints, phase: Ints, phase_count: int) -> Ints:
    """Pair off, in this order, the operations that share an owner and a phase. One left over has the mate -1."""
    mate = np.full(len(order), -1, np.int64)
    single = np.full(phase_count, -1, np.int64)
    for operation in order:
        other = single[phase[operation]]
        if other >= 0 and owner[other] == owner[operation]:
            mate[operation], mate[other] = other, operation
            single[phase[operation]] = -1
        else:
            single[phase[operation]] = operation
    return mate


@kernel
def _colours(job_mate: Ints, machine_mate: Ints) -> Ints:
    """Colours 0 and 1, with mates always different. That is possible because the pairs form paths and even cycles."""
    colour = np.full(len(job_mate), -1, np.int64)
    for origin in range(len(colour)):
        if colour[origin] >= 0:
            continue
        colour[origin] = origin % 2
        for direction in range(2):
            operation, by_job = origin, direction == 0
            while True:
                mate = job_mate[operation] if by_job else machine_mate[operation]
                if mate < 0 or colour[mate] >= 0:
                    break
                colour[mate] = 1 - colour[operation]
                operation, by_job = mate, not by_job
    return colour
