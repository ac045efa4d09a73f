"""One way to divide the jobs into blocks, and the timetables that packing makes of them."""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, order_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.search.core import Core
from blockshop.search.packing.holes import new_packer, pack

_BLOCKS = 2_000  # between two looks at the clock
_LONGEST_PASS = 10**9  # bookings looked at: to keep within it, a block looks only at the latest holes
_EFFORT_PER_PASS = 3_000


def fewest_blocks(instance: Instance) -> Ints:
    """For each operation, which of its job's blocks it is in when each but the last uses every laser."""
    position: Ints = np.arange(instance.operation_count) - instance.first_operation[instance.operation_job]
    return position // (instance.lasers or len(instance.machines))


class Timetable(NamedTuple):
    cost: tuple[int, int]  # the worst lateness, and the makespan
    starts: Ints  # of the blocks


class Layout:
    """The operations of a job that are level in `starts` form a block."""

    def __init__(self, core: Core, starts: Ints) -> None:
        instance, schedule = core.instance, Schedule.from_starts(core.instance, starts)
        self.duration, self.width = instance.duration[schedule.job], np.diff(schedule.first_operation)
        self.release, self.deadline = instance.release[schedule.job], instance.deadline[schedule.job]
        self.given = self._timetable(schedule.start)
        self.was_cut_short = False  # by the end of the search, which leaves the last pass invalid
        self._incumbent, self._packer = core.incumbent, new_packer(instance, schedule)
        self._block = np.empty_like(starts)
        self._block[order_by(instance.operation_job, starts)] = schedule.operation_block
        self._effort = 3 * _EFFORT_PER_PASS + 20 * len(starts)

    def forwards(self, order: Ints) -> Timetable:
        return self._timetable(self._pack(order, self.release))

    def backwards(self, order: Ints, makespan: int) -> Ints:
        """The blocks' starts when each is put as late as it can go. Releases are left to the next pass forwards."""
        return makespan - self.duration - self._pack(order, np.maximum(0, makespan - self.deadline))

    def operation_starts(self, timetable: Timetable) -> Ints:
        return timetable.starts[self._block]

    def take_effort(self) -> int:
        effort, self._effort = self._effort, 0
        return effort

    def _timetable(self, starts: Ints) -> Timetable:
        ends = starts + self.duration
        return Timetable((max(0, int((ends - self.deadline).max())), int(ends.max())), starts)

    def _pack(self, order: Ints, earliest: Ints) -> Ints:
        starts, packer = earliest.copy(), self._packer
        packer.lanes["last"] = packer.lanes["first"]
        for first in range(0, len(order), _BLOCKS):
            if first and self._incumbent.is_done:
                self.was_cut_short = True
                break
            self._effort += pack(packer, order[first : first + _BLOCKS], _LONGEST_PASS // len(packer.needs), starts)
        self._effort += _EFFORT_PER_PASS
        return starts
