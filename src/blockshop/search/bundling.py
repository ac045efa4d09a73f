"""Bundles: what a transmitter sends to the same machines goes out back to back, so that it retunes only once for them.

A schedule of the bundles is a schedule of the jobs. The reverse does not hold, so bundles prove nothing.
"""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, set_labels, sum_by
from blockshop.model.bounds import sending_times
from blockshop.model.instance import Instance
from blockshop.model.joining import Joined, join_operations
from blockshop.model.schedule import Splitting


class Bundles(NamedTuple):
    instance: Instance  # each job is a bundle
    joined: Joined  # its operations

    def unbundled(self, starts: Ints) -> Ints:
        return starts[self.joined.holder] + self.joined.delay


def bundle(instance: Instance, splitting: Splitting, bound: int) -> Bundles:
    """Join the operations that share a transmitter, a release, a deadline and a set of machines.

    A transmitter sends to one machine at a time if that is quicker, or still ends by `bound`: it then has few
    bundles, which fit in anywhere.
    """
    group, jobs = _groups(instance, _labels(instance, splitting, bound))
    joined = join_operations(instance, group)
    first = offsets(np.bincount(joined.group))
    bundles = Instance.from_arrays(
        job_ids=list(map(str, range(len(jobs)))),
        machines=instance.machines,
        duration=joined.duration[first[:-1]],
        first_operation=first,
        operation_machine=joined.machine,
        release=instance.release[jobs],
        deadline=instance.deadline[jobs],
        sources=list(map(str, range(instance.transmitter_count))),
        source=instance.transmitter[jobs],
        tuning=instance.tuning,
    )
    return Bundles(bundles, joined)


def _labels(instance: Instance, splitting: Splitting, bound: int) -> Ints:
    """For each operation, the set of machines that it goes out on: its job's, or just its own."""
    whole = set_labels(instance.operation_machine, instance.first_operation)[instance.operation_job]
    single = set_labels(instance.operation_machine, np.arange(instance.operation_count + 1))
    if splitting != "free":
        return whole if splitting == "none" else single
    time_whole = _transmitter_times(instance, whole, sending_times(instance, "none"))
    time_single = _transmitter_times(instance, single, sending_times(instance, "full"))
    goes_singly = time_single <= np.maximum(time_whole, bound)
    return np.where(goes_singly[instance.transmitter[instance.operation_job]], single, whole)


def _transmitter_times(instance: Instance, label: Ints, sending: Ints) -> Ints:
    """Each transmitter's work, and a retuning between each of its bundles and the next."""
    bundles = np.bincount(instance.transmitter[_groups(instance, label)[1]], minlength=instance.transmitter_count)
    return sum_by(instance.transmitter, sending, instance.transmitter_count) + (bundles - 1) * instance.tuning


def _groups(instance: Instance, label: Ints) -> tuple[Ints, Ints]:
    """Each operation's bundle, and one job of each bundle."""
    job = instance.operation_job
    keys = np.stack([label, instance.deadline[job], instance.release[job], instance.transmitter[job]])
    order = np.lexsort(keys)
    opens = np.append(True, np.diff(keys[:, order]).any(axis=0))
    group = np.empty_like(order)
    group[order] = opens.cumsum() - 1
    return group, job[order[opens]]
