"""An instance as a list of choices. Each says that `second` starts `lag` after `first`, or `first` `back_lag` after it.

Two operations on one machine or transmitter need one choice: which goes first. Two of one job need two,
"a is done before b, or starts no earlier" and the reverse; taking the second option of both makes them a block.

Two rules depend on whole blocks, which pairs cannot express: no retuning is needed between blocks on the same several
machines, and a block has only so many lasers. *Strict* choices err towards the rules, so that what they admit is
valid. *Lenient* ones err away from them, so that what they rule out is impossible. Most often the two are the same.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, owners, spans
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting
from blockshop.search.packing.layout import fewest_blocks

MOST_CHOICES = 100_000  # that a learner is made for


class Choices(NamedTuple):
    """Choices between tasks. A task is an operation, or under splitting `none` a whole job."""

    task: Ints  # of each operation
    job: Ints  # of each task
    first: Ints
    second: Ints
    lag: Ints
    back_lag: Ints
    resource: Ints  # tasks whose choices name the same resource cannot overlap each other; -1 for none

    def keeping(self, wanted: NDArray[np.bool_]) -> "Choices":
        return Choices(self.task, self.job, *(column[wanted] for column in self[2:]))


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
    """Whether the strict choices admit every valid schedule. If not, finding none among them proves nothing."""
    if splitting != "free":
        return True
    return not instance.lacks_lasers and not (instance.tuning and _could_stay_tuned(instance))


def choices_of(instance: Instance, splitting: Splitting, *, lenient: bool = False) -> Choices:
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

    width = np.bincount(task)
    stays_tuned = (repeats - 1 == width[first]) & (repeats - 1 == width[second])
    may_join = (job[first] == job[second]) & (splitting == "free")
    if splitting == "free" and lenient:
        stays_tuned |= _runs_on_machine_of(instance, first, second) & _runs_on_machine_of(instance, second, first)
        stays_tuned &= ~may_join
    elif splitting == "free":
        block = fewest_blocks(instance)
        may_join &= block[first] == block[second]
    pause = np.where(transmitter[first] == transmitter[second], instance.tuning * ~stays_tuned, instance.switching)
    lag, back_lag = duration[first] + pause, duration[second] + pause

    joins = np.flatnonzero(may_join)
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


def _could_stay_tuned(instance: Instance) -> bool:
    """Whether a transmitter could send two jobs, one after the other, to the same two machines."""
    job = instance.operation_job
    one, other = _pairs(instance, instance.transmitter[job] * len(instance.machines) + instance.operation_machine, job)
    job_pairs = job[one] * instance.job_count + job[other]
    return len(np.unique(job_pairs)) < len(job_pairs)


def _runs_on_machine_of(instance: Instance, one: Ints, other: Ints) -> NDArray[np.bool_]:
    """Whether the job of the operation `one` also runs on the machine of the operation `other`."""
    row = instance.operation_job * len(instance.machines)
    return np.isin(row[one] + instance.operation_machine[other], row + instance.operation_machine)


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
        for times in (instance.release, instance.deadline + max(instance.tuning, instance.switching))
    )
    order = opens.argsort(kind="stable")
    return order, np.maximum(0, opens[order].searchsorted(closes[order]) - np.arange(len(order)) - 1)
