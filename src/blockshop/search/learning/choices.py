"""An instance as a list of choices. Each says that `second` starts `lag` after `first`, or `first` `back_lag` after it.

Two operations on one machine or transmitter need one choice: which goes first. Two of one job need two,
"a is done before b, or starts no earlier" and the reverse; taking the second option of both makes them a block.
"""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, owners, spans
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
    on_machine = np.bincount(instance.operation_machine)
    jobs = np.arange(instance.job_count) if splitting == "none" else instance.operation_job
    on_transmitter = np.bincount(instance.transmitter[jobs])
    pairs = int(on_machine @ (on_machine - 1) + on_transmitter @ (on_transmitter - 1)) // 2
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
    one, other = _pairs(instance.transmitter[job] * len(instance.machines) + instance.operation_machine)
    job_pairs = job[one] * instance.job_count + job[other]
    return len(np.unique(job_pairs)) == len(job_pairs)


def choices_of(instance: Instance, splitting: Splitting) -> Choices:
    task = instance.operation_job if splitting == "none" else np.arange(instance.operation_count)
    job = np.arange(instance.job_count) if splitting == "none" else instance.operation_job
    transmitter, duration, count = instance.transmitter[job], instance.duration[job], len(job)

    one, other = _pairs(instance.operation_machine)
    mate, other_mate = _pairs(transmitter)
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


def _pairs(group: Ints) -> tuple[Ints, Ints]:
    """Every two indices, the lower first, that have the same group."""
    index = np.arange(len(group))
    order = order_by(group, index)
    later = group[order].searchsorted(group[order], side="right") - index - 1
    return order[owners(offsets(later))], order[spans(index + 1, later)]
