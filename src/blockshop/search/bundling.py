"""Bundles: what a transmitter sends to the same machines goes out back to back, so that it retunes only once for them.

A schedule of the bundles is a schedule of the jobs. The reverse does not hold, so bundles prove nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, set_labels, sum_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting


class Bundles(NamedTuple):
    instance: Instance  # each job is a bundle
    carrier: Ints  # for each original operation, the bundle's operation that it is part of
    offset: Ints  # and how far into that it starts

    def unbundled(self, starts: Ints) -> Ints:
        return starts[self.carrier] + self.offset


def bundle(instance: Instance, splitting: Splitting, bound: int) -> Bundles:
    """Join the operations that share a transmitter, a release, a deadline and a set of machines.

    A transmitter sends to one machine at a time if that is quicker, or still ends by `bound`: it then has few
    bundles, which fit in anywhere.
    """
    whole = set_labels(instance.operation_machine, instance.first_operation)[instance.operation_job]
    single = set_labels(instance.operation_machine, np.arange(instance.operation_count + 1))
    if splitting != "free":
        return _bundles(instance, whole if splitting == "none" else single)
    time_whole, time_single = (_sending_times(_bundles(instance, label).instance) for label in (whole, single))
    goes_singly = time_single <= np.maximum(time_whole, bound)
    return _bundles(instance, np.where(goes_singly[instance.transmitter[instance.operation_job]], single, whole))


def _sending_times(bundles: Instance) -> Ints:
    return sum_by(bundles.source, bundles.duration + bundles.tuning, len(bundles.sources)) - bundles.tuning


def _bundles(instance: Instance, label: Ints) -> Bundles:
    job = instance.operation_job
    keys = label, instance.deadline[job], instance.release[job], instance.transmitter[job]
    order = np.lexsort((instance.operation_machine, *keys))  # stable, so each machine has a bundle's jobs in one order
    job, machine, elapsed = job[order], instance.operation_machine[order], offsets(instance.duration[job[order]])
    opens_bundle = np.logical_or.reduce([_changes(key[order]) for key in keys])
    opens_carrier = opens_bundle | _changes(machine)
    first, numbers = np.flatnonzero(opens_carrier), opens_carrier.cumsum() - 1
    leaders = np.flatnonzero(opens_bundle[first])
    jobs = job[first[leaders]]

    carrier, offset = np.empty_like(order), np.empty_like(order)
    carrier[order], offset[order] = numbers, elapsed[:-1] - elapsed[first[numbers]]
    bundles = Instance.from_arrays(
        job_ids=list(map(str, range(len(jobs)))),
        machines=instance.machines,
        duration=np.diff(elapsed[first], append=elapsed[-1])[leaders],
        first_operation=np.append(leaders, len(first)),
        operation_machine=machine[first],
        release=instance.release[jobs],
        deadline=instance.deadline[jobs],
        sources=list(map(str, range(instance.transmitter_count))),
        source=instance.transmitter[jobs],
        tuning=instance.tuning,
    )
    return Bundles(bundles, carrier, offset)


def _changes(values: Ints) -> NDArray[np.bool_]:
    return np.append(True, values[1:] != values[:-1])
