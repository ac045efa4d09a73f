"""One pass of packing: each block in turn takes the earliest hole that its machines and its transmitter share.

A *lane* is a machine or a transmitter. Invariant: each lane's bookings are in time order, and two neighbours with
different labels are a pause apart: a retuning on a transmitter, and a switching on a machine. So a new booking need
only be checked against its two neighbours. Taken in the order of a valid schedule's starts, no block ends later than
it did there.

Say `a` holds X from 0 to 2, `b` holds Y from 3 to 5, and `c` needs both for 2. X pushes `c` from 0 to 2, where Y
pushes it on to 5. X agrees, so `c` starts at 5, and the hole on Y before 3 is left for a later block.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel, record
from blockshop.model.arrays import Ints, offsets, set_labels
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.search.problem import Record, Records

_BLOCK = record("first last duration")
_NEED = record("lane pause label cursor")
_LANE = record("first last")
_BOOKING = record("start end label")


class Packer(NamedTuple):
    blocks: Records  # each has a range in `needs`
    needs: Records  # a block's machines, labelled by its transmitter, and then that, labelled by its machines
    lanes: Records  # for each machine and then each transmitter, its range in `bookings`
    bookings: Records  # in time order


def new_packer(instance: Instance, schedule: Schedule) -> Packer:
    """A packer for the blocks of `schedule`, whose times it ignores."""
    ends, transmitter = schedule.first_operation[1:], instance.transmitter[schedule.job]
    machine_set = set_labels(schedule.operation_machine, schedule.first_operation)
    lane = np.insert(schedule.operation_machine, ends, len(instance.machines) + transmitter)
    first_need, first_booking = offsets(np.diff(schedule.first_operation) + 1), offsets(np.bincount(lane))

    blocks, needs = np.zeros(len(schedule), _BLOCK), np.zeros(len(lane), _NEED)
    blocks["first"], blocks["last"] = first_need[:-1], first_need[1:]
    blocks["duration"] = instance.duration[schedule.job]
    needs["lane"], needs["pause"] = lane, np.where(lane < len(instance.machines), instance.switching, instance.tuning)
    needs["label"] = np.insert(transmitter[schedule.operation_block], ends, machine_set)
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
            booking.start, booking.end, booking.label = start, start + block.duration, need.label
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
            start = max(start, booking.end + need.pause * (booking.label != need.label))
    index, agreed = block.first, 0
    while agreed < block.last - block.first:
        need = state.needs[index]
        cursor, last, agreed = need.cursor, state.lanes[need.lane].last, agreed + 1
        while cursor < last:
            booking = state.bookings[cursor]
            pause = need.pause * (booking.label != need.label)
            if start + block.duration + pause <= booking.start:
                break
            if start < booking.end + pause:
                start, agreed = booking.end + pause, 1
            cursor += 1
        need.cursor = cursor
        index = index + 1 if index + 1 < block.last else block.first
    return start
