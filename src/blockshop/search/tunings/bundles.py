"""Bundles: what a transmitter sends to the same machines goes out back to back, so that it retunes only once for them.

A schedule of the bundles is a schedule of the jobs. The reverse does not hold, so bundles prove nothing.
An operation's **label** stands for the set of machines that it goes out on, among those of its transmitter.
"""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, set_labels, sum_by
from blockshop.model.instance import Instance
from blockshop.model.joining import Joined, join_operations


class Bundles(NamedTuple):
    instance: Instance  # each job is a bundle
    joined: Joined  # its operations

    def unbundled(self, starts: Ints) -> Ints:
        return starts[self.joined.holder] + self.joined.delay


def bundle(instance: Instance, label: Ints) -> Bundles:
    """Join the operations that share a transmitter, a release, a deadline and a label."""
    group, jobs = _groups(instance, label, by_window=True)
    joined = join_operations(instance, group)
    first = offsets(np.bincount(joined.group))
    bundles = instance.replace(
        job_ids=list(map(str, range(len(jobs)))),
        duration=joined.duration[first[:-1]],
        first_operation=first,
        operation_machine=joined.machine,
        release=instance.release[jobs],
        deadline=instance.deadline[jobs],
        sources=list(map(str, range(instance.transmitter_count))),
        source=instance.transmitter[jobs],
    )
    return Bundles(bundles, joined)


def whole_labels(instance: Instance) -> Ints:
    """Every job goes out on all of its machines at once."""
    return set_labels(instance.operation_machine, instance.first_operation)[instance.operation_job]


def single_labels(instance: Instance) -> Ints:
    """Every job goes out on one machine at a time."""
    return instance.operation_machine


def busy_times(instance: Instance, label: Ints, *, by_window: bool = True) -> Ints:
    """How long each transmitter takes over its bundles and the retunings between them, if it never waits."""
    group, jobs = _groups(instance, label, by_window=by_window)
    width = np.bincount(group[instance.operation_job == jobs[group]])
    duration = sum_by(group, instance.operation_duration, len(jobs)) // width
    blocks = -(-width // (instance.lasers or width))
    busy = sum_by(instance.transmitter[jobs], blocks * (duration + instance.tuning), instance.transmitter_count)
    return busy - instance.tuning


def _groups(instance: Instance, label: Ints, *, by_window: bool) -> tuple[Ints, Ints]:
    """Each operation's bundle, and one job of each bundle."""
    job = instance.operation_job
    window = [times[job] for times in (instance.deadline, instance.release) if by_window and np.ptp(times)]
    keys = np.stack([label, *window, instance.transmitter[job]])
    order = np.lexsort(keys)
    opens = np.append(True, np.diff(keys[:, order]).any(axis=0))
    group = np.empty_like(order)
    group[order] = opens.cumsum() - 1
    return group, job[order[opens]]
