"""One pass of packing: each block in turn takes the earliest hole that its machines and its transmitter share.

Taken in the order of a valid schedule's starts, no block ends later than it did there.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel
from blockshop.model.arrays import Ints, offsets, set_labels
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.search.problem import Record, Records, record

_BLOCK = record("first last duration label")
_NEED = record("lane tuning cursor")
_LANE = record("first last")
_BOOKING = record("start end label")


class Packer(NamedTuple):
    blocks: Records  # each has a range in `needs`, and a `label` that blocks on the same machines share
    needs: Records  # a block's machines, and then its transmitter
    lanes: Records  # for each machine and then each transmitter, its range in `bookings`
    bookings: Records  # in time order


def new_packer(instance: Instance, schedule: Schedule) -> Packer:
    """A packer for the blocks of `schedule`, whose times it ignores."""
    ends = schedule.first_operation[1:]
    lane = np.insert(schedule.operation_machine, ends, len(instance.machines) + instance.transmitter[schedule.job])
    first_need, first_booking = offsets(np.diff(schedule.first_operation) + 1), offsets(np.bincount(lane))

    blocks, needs = np.zeros(len(schedule), _BLOCK), np.zeros(len(lane), _NEED)
    blocks["first"], blocks["last"] = first_need[:-1], first_need[1:]
    blocks["duration"] = instance.duration[schedule.job]
    blocks["label"] = set_labels(schedule.operation_machine, schedule.first_operation)
    needs["lane"], needs["tuning"] = lane, instance.tuning * (lane >= len(instance.machines))
    lanes = np.zeros(len(first_booking) - 1, _LANE)
    lanes["first"] = lanes["last"] = first_booking[:-1]
    return Packer(blocks, needs, lanes, np.zeros(len(lane), _BOOKING))


@bare_kernel
def pack(state: Packer, order: Ints, reach: int, starts: Ints) -> int:
    """Raise `starts` to where the blocks fit, and return the effort. A block passes at most `reach` on each lane."""
    effort = 0
    for number in order:
        block = state.blocks[number]
        start = starts[number] = _earliest(state, block, starts[number], reach)
        for index in range(block.first, block.last):
            need = state.needs[index]
            lane = state.lanes[need.lane]
            for place in range(lane.last, need.cursor, -1):
                state.bookings[place] = state.bookings[place - 1]
            booking = state.bookings[need.cursor]
            booking.start, booking.end, booking.label = start, start + block.duration, block.label
            lane.last += 1
            effort += 2 + min(reach, lane.last - lane.first) // 4
    return effort


@inline_kernel
def _earliest(state: Packer, block: Record, start: int, reach: int) -> int:
    """Go round the block's lanes until all agree on a start. Each cursor is left where the booking belongs."""
    for index in range(block.first, block.last):
        need = state.needs[index]
        lane = state.lanes[need.lane]
        need.cursor = max(lane.first, lane.last - reach)
        if need.cursor > lane.first:
            booking = state.bookings[need.cursor - 1]
            start = max(start, booking.end + need.tuning * (booking.label != block.label))
    index, agreed = block.first, 0
    while agreed < block.last - block.first:
        need = state.needs[index]
        cursor, last, agreed = need.cursor, state.lanes[need.lane].last, agreed + 1
        while cursor < last:
            booking = state.bookings[cursor]
            pause = need.tuning * (booking.label != block.label)
            if start + block.duration + pause <= booking.start:
                break
            if start < booking.end + pause:
                start, agreed = booking.end + pause, 1
            cursor += 1
        need.cursor = cursor
        index = index + 1 if index + 1 < block.last else block.first
    return start
