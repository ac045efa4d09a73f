"""Gluing (section 2.4) on bare arrays: which jobs go together, and the operations that result."""

from itertools import count
from typing import NamedTuple

import numpy as np

from blockshop.algorithms.no_idle import packed
from blockshop.jit import kernel
from blockshop.model.arrays import Ints, offsets, owners, spans, sum_by
from blockshop.model.instance import Instance
from blockshop.model.joining import join_operations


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
    """The first procedure: one aggregate for each set of machines."""
    machine, fanout = instance.operation_machine, instance.fanout
    # The operations are already in job order, and a stable sort takes linear time on what is so nearly sorted.
    order = (instance.operation_job * len(instance.machines) + machine).argsort(kind="stable")
    for attempt in count():
        of_job = _classes(instance, attempt)
        example = np.empty(int(of_job.max(initial=-1)) + 1, dtype=np.int64)
        example[of_job] = np.arange(instance.job_count)
        first = offsets(fanout[example])
        holder = np.empty_like(order)
        holder[order] = spans(first[of_job], fanout)
        glued_machine = machine[order[instance.operations_of(example)]]
        if np.array_equal(fanout[example][of_job], fanout) and np.array_equal(glued_machine[holder], machine):
            break
    aggregate = owners(first)
    duration = sum_by(of_job, instance.duration, len(example))[aggregate]
    delay = packed(of_job, instance.duration)[instance.operation_job]
    return Aggregates(of_job, aggregate, glued_machine, duration, holder, delay)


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


def _classes(instance: Instance, attempt: int) -> Ints:
    """A number for each job's set of machines, which is known by the sum of its machines' labels.

    A label is one bit while there are enough bits. Otherwise it is random, and two sets very rarely share a sum.
    """
    machines = len(instance.machines)
    label = 1 << np.arange(machines) if machines < 64 else _random_labels(machines, attempt)
    total = np.diff(offsets(label[instance.operation_machine])[instance.first_operation])
    if machines <= 16:  # few enough sets to number them from a table, without sorting
        return offsets(np.bincount(total) > 0)[total]
    return np.unique(total, return_inverse=True)[1]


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
    return Aggregates(of_job, *join_operations(instance, of_job[instance.operation_job]))
