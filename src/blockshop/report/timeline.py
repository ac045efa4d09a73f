"""A schedule laid out in lanes: the geometry that the page, the charts and the terminal all draw."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, owners, set_labels, spans, sum_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.text import printable
from blockshop.report.palette import COLOURS

Flags: TypeAlias = NDArray[np.bool_]


class Stretch(NamedTuple):
    """The ticks that a chart spans. If it `wraps`, it is a cycle: what lies past its end is drawn from its start."""

    begin: int
    length: int
    wraps: bool = False


class Lanes(NamedTuple):
    """The rows of one chart. Lane `n` holds the bars `block[first[n] : first[n + 1]]`, in time order.

    `changes` says, for each entry in `block`, whether the lane must first change its setting, which takes `pause`.
    """

    names: Sequence[str]
    first: Ints
    block: Ints
    busy: Ints
    changes: Flags
    pause: int

    @property
    def lane(self) -> Ints:
        """The lane of each entry in `block`."""
        return owners(self.first)

    @property
    def pausing(self) -> Ints:
        """How long each lane spends changing its setting."""
        return np.diff(offsets(self.changes)[self.first]) * self.pause


class Timeline:
    """A schedule's bars in time order, and what its instance adds if it is at hand. All names are made printable.

    A bar is a block, timed from the beginning of the stretch. A block that crosses the join of a cycle is two bars: one
    that `runs_on` past the end, and one that is `resumed` at the start.

    A job without a source has a transmitter of its own. Without the instance no source is known, so every job has.
    """

    def __init__(self, schedule: Schedule, instance: Instance | None, stretch: Stretch | None = None) -> None:
        self.schedule, self.instance = schedule, instance
        self.stretch = stretch or Stretch(0, schedule.makespan)
        self.tuning, self.switching = (instance.tuning, instance.switching) if instance else (0, 0)
        self.sources = instance.sources if instance else ()
        if instance:
            job, machine = schedule.numbered_as(instance)
            machines: Sequence[str] = instance.machines
        else:  # a schedule file lists machines in order of first use, which means nothing to a reader
            order = _natural_order(schedule.machines)
            job, machine = schedule.job, order.argsort()[schedule.operation_machine]
            machines = [schedule.machines[machine] for machine in order.tolist()]
        self.job_ids, self.machine_names = all_printable((instance or schedule).job_ids), all_printable(machines)
        self.block_counts = np.bincount(job, minlength=len(self.job_ids))

        self.block, start, end = _placed(schedule, self.stretch)
        self.resumed, self.runs_on = start < 0, end > self.stretch.length
        self.start, self.end = np.maximum(start, 0, out=start), np.minimum(end, self.stretch.length, out=end)
        self.job, self.width = job[self.block], np.diff(schedule.first_operation)[self.block]
        self.machine = machine[spans(schedule.first_operation[self.block], self.width)]

    @cached_property
    def by_machine(self) -> Lanes:
        """A machine switches when it goes from one transmitter to another."""
        bar = np.arange(len(self.job)).repeat(self.width)
        return self._lanes(self.machine_names, self.machine, bar, self.job_lane[self.job], self.switching)

    @cached_property
    def by_transmitter(self) -> Lanes:
        """A transmitter retunes when it goes from one set of machines to another."""
        bar, machines = np.arange(len(self.job)), set_labels(self.machine, offsets(self.width))
        return self._lanes(self._transmitters[0], self.job_lane[self.job], bar, machines, self.tuning)

    @property
    def job_lane(self) -> Ints:
        """Each job's lane in `by_transmitter`."""
        return self._transmitters[1]

    @cached_property
    def coloured_by_transmitter(self) -> bool:
        """Colours tell transmitters apart, unless there is only one."""
        return len(self._transmitters[0]) > 1

    @cached_property
    def colour(self) -> Ints:
        """Each bar's place in the palette."""
        return (self.job_lane[self.job] if self.coloured_by_transmitter else self.job) % len(COLOURS)

    @cached_property
    def is_split(self) -> Flags:
        """For each bar, whether its job has other blocks."""
        return self.block_counts[self.job] > 1

    @cached_property
    def retunes(self) -> Flags:
        """For each bar, whether its transmitter's previous block ran on other machines."""
        retunes = np.zeros(len(self.job), dtype=bool)
        retunes[self.by_transmitter.block] = self.by_transmitter.changes
        return retunes

    def pauses(self, lanes: Lanes) -> tuple[Ints, Ints, Ints]:
        """The lane, start and end of each pause, which lies just before the bar that needs it, or across the join."""
        lane, end = lanes.lane[lanes.changes], self.start[lanes.block[lanes.changes]]
        early = end < lanes.pause
        lane, end = np.append(lane, lane[early]), np.append(end, end[early] + self.stretch.length)
        return lane, np.maximum(end - lanes.pause, 0), np.minimum(end, self.stretch.length)

    @cached_property
    def _transmitters(self) -> tuple[list[str], Ints]:
        """Their names, and each job's lane: sources by name, then the jobs without one by their first start."""
        source = self.instance.source if self.instance else np.full(len(self.job_ids), -1)
        order, alone = _natural_order(self.sources), (source < 0).nonzero()[0]
        lane = np.append(order.argsort(), 0)[source]
        if len(alone):
            first_start = np.full(len(source), self.stretch.length)
            np.minimum.at(first_start, self.job, self.start)
            alone = alone[first_start[alone].argsort(kind="stable")]
            lane[alone] = len(order) + np.arange(len(alone))
        names = [printable(self.sources[number]) for number in order.tolist()]
        return names + [self.job_ids[job] for job in alone.tolist()], lane

    def _lanes(self, names: Sequence[str], lane: Ints, bar: Ints, setting: Ints, pause: int) -> Lanes:
        first = offsets(np.bincount(lane, minlength=len(names)))
        busy = sum_by(lane, (self.end - self.start)[bar], len(names))
        bar = bar[lane.astype(np.min_scalar_type(len(names))).argsort(kind="stable")]  # narrow keys sort in linear time
        setting, used = setting[bar], np.diff(first) > 0
        changes = setting != np.roll(setting, 1)
        opening, closing = first[:-1][used], first[1:][used] - 1
        changes[opening] = self.stretch.wraps & (setting[opening] != setting[closing])
        return Lanes(names, first, bar, busy, changes, pause)


def all_printable(names: Sequence[str]) -> Sequence[str]:
    return names if all(map(str.isprintable, names)) else [printable(name) for name in names]


def _placed(schedule: Schedule, stretch: Stretch) -> tuple[Ints, Ints, Ints]:
    """The block, start and end of each bar, before it is cut at the edges of the stretch."""
    start, duration = schedule.start - stretch.begin, schedule.end - schedule.start
    if stretch.wraps:
        start %= stretch.length
    block = np.flatnonzero(start < stretch.length)
    block = block[start[block].argsort(kind="stable")]
    again = np.flatnonzero(stretch.wraps & (start + duration > stretch.length))
    block, start = np.append(again, block), np.append(start[again] - stretch.length, start[block])
    return block, start, start + duration[block]


def _natural_order(names: Sequence[str]) -> Ints:
    """The order that puts N2 before N10."""
    keys = [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()) for name in names]
    return np.array(sorted(range(len(names)), key=keys.__getitem__), dtype=np.int64)
