"""Gluing (section 2.4) on bare arrays: which jobs go together, and the operations that result."""

from itertools import count
from typing import NamedTuple

import numpy as np

from blockshop.jit import kernel
from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.instance import Instance


class Aggregates(NamedTuple):
    """Aggregated jobs, numbered from 0. Each of their operations runs its members back to back, in job order."""

    of_job: Ints
    # For each glued operation, sorted by aggregate and then by machine:
    aggregate: Ints
    machine: Ints
    duration: Ints
    # For each original operation, the glued operation that holds it and how far into that it starts:
    holder: Ints
    delay: Ints

    @property
    def size(self) -> int:
        """The number of aggregated jobs."""
        return int(self.aggregate[-1]) + 1 if len(self.aggregate) else 0

    def unglued(self, starts: Ints) -> Ints:
        """The starts of the original operations, given those of the glued ones."""
        return starts[self.holder] + self.delay


def by_machine_set(instance: Instance) -> Aggregates:
    """The first procedure: one aggregate for each set of machines.

    A set is known by the sum of its machines' labels: a bit each while there are enough bits, and otherwise random
    numbers, which are drawn again in the rare event that two sets share a sum.
    """
    machines = len(instance.machines)
    for attempt in count():
        label = 1 << np.arange(machines) if machines < 64 else _random_labels(machines, attempt)
        total = np.diff(offsets(label[instance.operation_machine])[instance.first_operation])
        # Few machines have few enough sets to number them from a table, without sorting.
        of_job = offsets(np.bincount(total) > 0)[total] if machines <= 16 else np.unique(total, return_inverse=True)[1]
        glued = _glue(instance, of_job)
        if np.array_equal(np.bincount(glued.aggregate)[of_job], instance.fanout):
            break
    return glued


def by_longest_operation(instance: Instance, threshold: int) -> Aggregates:
    """The second procedure: glue jobs for as long as none of their operations exceeds half of `threshold`."""
    machines = len(instance.machines)
    of_job = _scan(instance.duration, instance.first_operation, instance.operation_machine, machines, threshold // 2)
    return _glue(instance, of_job)


def by_length(instance: Instance, threshold: int, exempt: Ints | None = None) -> Aggregates:
    """The third procedure: glue jobs, except the `exempt`, for as long as their length is at most half `threshold`."""
    length = instance.duration * instance.fanout
    if exempt is not None:
        length[exempt] = threshold + 1
    # This is the second procedure with all the work of each job on one imaginary machine.
    first, machine = np.arange(instance.job_count + 1), np.zeros_like(length)
    for array in (length, first, machine):
        array.flags.writeable = False  # like an instance's arrays, so that the kernel is compiled only once
    return _glue(instance, _scan(length, first, machine, 1, threshold // 2))


def _random_labels(machines: int, seed: int) -> Ints:
    return np.random.default_rng(seed).integers(2**63, size=machines)


@kernel
def _scan(duration: Ints, first: Ints, machine: Ints, machines: int, half: int) -> Ints:
    """Each job's aggregate. One aggregate at a time is open, and closes when a machine has more than `half` of it."""
    of_job = np.empty(len(duration), np.int64)
    work = np.zeros(machines, np.int64)
    work_of = np.full(machines, -1, np.int64)
    made, current = 0, -1
    for job in range(len(duration)):
        if duration[job] > half:
            of_job[job] = made
            made += 1
            continue
        if current < 0:
            current = made
            made += 1
        of_job[job] = current
        for operation in range(first[job], first[job + 1]):
            used = machine[operation]
            work[used] = duration[job] + (work[used] if work_of[used] == of_job[job] else 0)
            work_of[used] = of_job[job]
            if work[used] > half:
                current = -1
    return of_job


def _glue(instance: Instance, of_job: Ints) -> Aggregates:
    aggregate = of_job[instance.operation_job]
    order = order_by(aggregate, instance.operation_machine)
    aggregate, machine = aggregate[order], instance.operation_machine[order]
    opens = np.ones(len(order) + 1, dtype=bool)
    opens[1:-1] = (aggregate[1:] != aggregate[:-1]) | (machine[1:] != machine[:-1])
    first = opens.nonzero()[0]
    begin, members = first[:-1], np.diff(first)
    elapsed = offsets(instance.operation_duration[order])
    holder, delay = np.empty_like(order), np.empty_like(order)
    holder[order] = np.arange(len(begin)).repeat(members)
    delay[order] = elapsed[:-1] - elapsed[begin].repeat(members)
    return Aggregates(of_job, aggregate[begin], machine[begin], np.diff(elapsed[first]), holder, delay)
