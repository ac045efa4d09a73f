"""A schedule laid out in lanes: the geometry that the page, the charts and the terminal all draw."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, order_by, owners, set_labels, sum_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.text import printable
from blockshop.report.palette import COLOURS


class Lanes(NamedTuple):
    """The rows of one chart. Lane `n` holds the blocks `block[first[n] : first[n + 1]]`, in time order."""

    names: list[str]
    first: Ints
    block: Ints
    busy: Ints

    @property
    def lane(self) -> Ints:
        """The lane of each entry in `block`."""
        return owners(self.first)


class Timeline:
    """A schedule, and what its instance adds if it is at hand. All names are made printable.

    A job without a source has a transmitter of its own. Without the instance no source is known, so every job has.
    """

    def __init__(self, schedule: Schedule, instance: Instance | None) -> None:
        self.schedule, self.instance = schedule, instance
        self.start, self.end = schedule.start, schedule.end
        self.tuning = instance.tuning if instance else 0
        self.sources = instance.sources if instance else ()
        if instance:
            self.job, self.machine = schedule.numbered_as(instance)
            machines = instance.machines
        else:  # a schedule file lists machines in order of first use, which means nothing to a reader
            order = _natural_order(schedule.machines)
            self.job, self.machine = schedule.job, order.argsort()[schedule.operation_machine]
            machines = tuple(schedule.machines[machine] for machine in order.tolist())
        self.job_ids = [printable(name) for name in (instance or schedule).job_ids]
        self.machine_names = [printable(name) for name in machines]

    @cached_property
    def by_machine(self) -> Lanes:
        return self._lanes(self.machine_names, self.machine, self.schedule.operation_block)

    @cached_property
    def by_transmitter(self) -> Lanes:
        names, job_lane = self._transmitters
        return self._lanes(names, job_lane[self.job], np.arange(len(self.job)))

    @cached_property
    def coloured_by_transmitter(self) -> bool:
        """Colours tell transmitters apart, unless there is only one."""
        return len(self.by_transmitter.names) > 1

    @cached_property
    def colour(self) -> Ints:
        """Each block's place in the palette."""
        return (self._transmitters[1][self.job] if self.coloured_by_transmitter else self.job) % len(COLOURS)

    @cached_property
    def is_split(self) -> NDArray[np.bool_]:
        """For each block, whether its job has others."""
        return np.bincount(self.job)[self.job] > 1

    @cached_property
    def retunes(self) -> NDArray[np.bool_]:
        """For each block, whether its transmitter's previous block ran on other machines."""
        lanes = self.by_transmitter
        lane = lanes.lane
        label = set_labels(self.schedule.operation_machine, self.schedule.first_operation)[lanes.block]
        retunes = np.zeros(len(self.job), dtype=bool)
        retunes[lanes.block[1:]] = (lane[1:] == lane[:-1]) & (label[1:] != label[:-1])
        return retunes

    @cached_property
    def retuning_time(self) -> Ints:
        """How long each transmitter spends retuning."""
        lanes = self.by_transmitter
        return sum_by(lanes.lane, self.retunes[lanes.block] * self.tuning, len(lanes.names))

    @cached_property
    def _transmitters(self) -> tuple[list[str], Ints]:
        """Their names, and each job's lane: sources by name, then the jobs without one by their first start."""
        source = self.instance.source if self.instance else np.full(len(self.job_ids), -1)
        order = _natural_order(self.sources)
        first_start = np.full(len(source), self.schedule.makespan)
        np.minimum.at(first_start, self.job, self.start)
        alone = (source < 0).nonzero()[0]
        alone = alone[first_start[alone].argsort(kind="stable")]
        lane = np.empty(len(source), dtype=np.int64)
        lane[source >= 0] = order.argsort()[source[source >= 0]]
        lane[alone] = len(order) + np.arange(len(alone))
        names = [printable(self.sources[number]) for number in order.tolist()]
        return names + [self.job_ids[job] for job in alone.tolist()], lane

    def _lanes(self, names: list[str], lane: Ints, block: Ints) -> Lanes:
        first = offsets(np.bincount(lane, minlength=len(names)))
        busy = sum_by(lane, (self.end - self.start)[block], len(names))
        return Lanes(names, first, block[order_by(lane, self.start[block])], busy)


def _natural_order(names: Sequence[str]) -> Ints:
    """The order that puts N2 before N10."""
    keys = [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()) for name in names]
    return np.array(sorted(range(len(names)), key=keys.__getitem__), dtype=np.int64)
