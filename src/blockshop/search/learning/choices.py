"""An instance as a list of choices. Each says that `second` starts `lag` after `first`, or `first` `back_lag` after it.

Two operations on one machine or transmitter need one choice: which goes first. Two of one job need two,
"a is done before b, or starts no earlier" and the reverse; taking the second option of both makes them a block.
"""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, owners, spans
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting


class Choices(NamedTuple):
    """Choices between tasks. A task is an operation, or under splitting `none` a whole job."""

    task: Ints  # of each operation
    job: Ints  # of each task
    first: Ints
    second: Ints
    lag: Ints
    back_lag: Ints
    resource: Ints  # tasks whose choices name the same resource cannot overlap each other; -1 for none


def count_choices(instance: Instance, splitting: Splitting) -> int:
    """About how many choices there are, or if it is larger, a measure of the work of listing them."""
    job = instance.operation_job
    sender = np.arange(instance.job_count) if splitting == "none" else job
    groups = (instance.operation_machine, job), (instance.transmitter[sender], sender)
    pairs = sum(int(_later_rivals(instance, group, jobs)[1].sum()) for group, jobs in groups)
    if splitting == "none":
        return min(pairs, max(instance.job_count**2 // 2, pairs // 50))
    return pairs + (int(instance.fanout @ (instance.fanout - 1)) // 2 if splitting == "free" else 0)


def is_exact(instance: Instance, splitting: Splitting) -> bool:
    """Whether the choices admit every valid schedule. If not, finding none proves nothing.

    They put a retuning between any two blocks of a transmitter that involve different machines. That is too much
    only if two of its jobs could be sent one after the other to the same two machines.
    """
    if not instance.tuning or splitting != "free":
        return True
    job = instance.operation_job
    one, other = _pairs(instance, instance.transmitter[job] * len(instance.machines) + instance.operation_machine, job)
    job_pairs = job[one] * instance.job_count + job[other]
    return len(np.unique(job_pairs)) == len(job_pairs)


def choices_of(instance: Instance, splitting: Splitting) -> Choices:
    task = instance.operation_job if splitting == "none" else np.arange(instance.operation_count)
    job = np.arange(instance.job_count) if splitting == "none" else instance.operation_job
    transmitter, duration, count = instance.transmitter[job], instance.duration[job], len(job)

    one, other = _pairs(instance, instance.operation_machine, instance.operation_job)
    mate, other_mate = _pairs(instance, transmitter, job)
    # A job's other operations may overlap its first one, so only first ones count towards a transmitter's work.
    leads = (np.diff(job, prepend=-1) > 0) | (splitting == "full")
    sender = np.where(leads[mate] & leads[other_mate], len(instance.machines) + transmitter[mate], -1)
    keys = np.concatenate([task[one] * count + task[other], mate * count + other_mate])
    keys, index, repeats = np.unique(keys, return_index=True, return_counts=True)
    first, second = np.divmod(keys, count)
    resource = np.concatenate([instance.operation_machine[one], sender])[index]

    same_transmitter = transmitter[first] == transmitter[second]
    width = np.bincount(task)
    same_machines = (repeats - 1 == width[first]) & (repeats - 1 == width[second])
    retuning = instance.tuning * (same_transmitter & ~same_machines)
    lag, back_lag = duration[first] + retuning, duration[second] + retuning

    joins = np.flatnonzero((job[first] == job[second]) & (splitting == "free"))
    back_lag[joins] = 0
    return Choices(
        task,
        job,
        np.concatenate([first, second[joins]]),
        np.concatenate([second, first[joins]]),
        np.concatenate([lag, lag[joins]]),
        np.concatenate([back_lag, back_lag[joins]]),
        np.concatenate([resource, resource[joins]]),
    )


def _pairs(instance: Instance, group: Ints, job: Ints) -> tuple[Ints, Ints]:
    """Every two indices, the lower first, that have the same group and whose jobs' windows do not keep them apart."""
    order, count = _later_rivals(instance, group, job)
    one, other = order[owners(offsets(count))], order[spans(np.arange(len(order)) + 1, count)]
    return np.minimum(one, other), np.maximum(one, other)


def _later_rivals(instance: Instance, group: Ints, job: Ints) -> tuple[Ints, Ints]:
    """The indices by group and release, and for each, how many of the next are released before it is out of the way."""
    releases = np.unique(instance.release)
    opens, closes = (
        group * (len(releases) + 1) + releases.searchsorted(times[job])
        for times in (instance.release, instance.deadline + instance.tuning)
    )
    order = opens.argsort(kind="stable")
    return order, np.maximum(0, opens[order].searchsorted(closes[order]) - np.arange(len(order)) - 1)
