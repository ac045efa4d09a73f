"""Between a timetable and the list of one cycle's packets and blocks, which is an ordinary instance and schedule."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, owners, set_labels, spans
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.ticks import Tick
from blockshop.model.validation import MAX_HORIZON, MAX_OPERATIONS, NO_DEADLINE
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.timetable import Slot, Timetable
from blockshop.network.messages import Messages
from blockshop.network.streams import MAX_UNROLLED_PACKETS, unroll

_INSTEAD = "a .csv or .tsv file written with --by-stream holds the whole plan, as does `repeats` in Python"


def obstacle(request: Request, tick: Fraction) -> str | None:
    """Why the cycle's packets cannot be listed, if they cannot."""
    counts = request.packet_counts
    copies = sum(count * len(stream.destinations) for count, stream in zip(counts, request.streams, strict=True))
    last = max(stream.first_release for stream in request.streams) + 2 * request.cycle
    if sum(counts) > MAX_UNROLLED_PACKETS or copies > MAX_OPERATIONS:
        return f"the cycle is past the limit of {MAX_UNROLLED_PACKETS:,} packets and {MAX_OPERATIONS:,} copies"
    return "the cycle ends past the limit of 2^60 ticks" if last / tick > MAX_HORIZON else None


def packets_of(request: Request, tick: Fraction) -> Messages:
    """Stream by stream."""
    if cause := obstacle(request, tick):
        raise InputError(f"{cause}, so they cannot be listed one by one; {_INSTEAD}")
    return unroll(request.streams, request.messages, request.cycle)[0]


def instance_of(request: Request, packets: Messages, tick: str, first_releases: Sequence[Fraction]) -> Instance:
    """Times that are not whole ticks are rounded on the safe side."""
    step, hardware, routes, rows = Tick.parse(tick).seconds, request.hardware, request.routes, []
    for stream, offset, duration, period, deadline in zip(
        request.streams, first_releases, request.durations, request.periods, request.deadlines, strict=True
    ):
        release, due = offset + hardware.delay(stream.source), (offset + deadline - request.farthest(stream)) // step
        length = min(math.ceil(duration / step), NO_DEADLINE)
        rows.append((length, period // step, math.ceil(release / step), min(due, NO_DEADLINE)))
    counts = np.array(request.packet_counts, np.int64)
    row, number = np.arange(len(counts)).repeat(counts), spans(np.zeros_like(counts), counts)
    lengths, periods, releases, dues = np.array(rows, np.int64).T[:, row]
    dues = dues + number * periods
    fanout, pause = np.diff(routes.first_operation)[row], math.ceil(hardware.tuning / step)
    return Instance.from_arrays(
        job_ids=packets.ids,
        machines=routes.machines,
        duration=lengths,
        first_operation=offsets(fanout),
        operation_machine=routes.operation_machine[spans(routes.first_operation[row], fanout)],
        release=releases + number * periods,
        deadline=np.where(dues > MAX_HORIZON, NO_DEADLINE, np.maximum(dues, 0)),
        sources=routes.sources,
        source=routes.source[row],
        tuning=pause if hardware.tunable == "senders" else 0,
        switching=0 if hardware.tunable == "senders" else pause,
        lasers=hardware.lasers,
        tick=tick,
    )


def schedule_of(request: Request, instance: Instance, timetable: Timetable) -> Schedule:
    slots, number = timetable.slots, {name: place for place, name in enumerate(instance.machines)}
    stream, packet, stride, start, end = np.array([slot[:5] for slot in slots], np.int64).T
    first = offsets([len(slot.machines) for slot in slots])
    machine = np.array([number[name] for slot in slots for name in slot.machines], np.int64)
    periods = np.array([period // timetable.tick for period in request.periods], np.int64)
    times = np.array(request.packet_counts, np.int64)[stream] // stride
    slot = owners(offsets(times))
    later = spans(np.zeros_like(times), times) * stride[slot]
    width, shift = np.diff(first)[slot], later * periods[stream[slot]]
    return Schedule.from_arrays(
        job_ids=instance.job_ids,
        machines=instance.machines,
        job=(offsets(request.packet_counts)[stream] + packet)[slot] + later,
        start=start[slot] + shift,
        end=end[slot] + shift,
        first_operation=offsets(width),
        operation_machine=machine[spans(first[slot], width)],
    )


def slots_in(request: Request, schedule: Schedule, tick: Fraction) -> list[Slot]:
    """The fewest slots that repeat to make exactly these blocks. Those of no stream's packet are passed over."""
    number, counts = {stream.id: place for place, stream in enumerate(request.streams)}, request.packet_counts

    def packet_named(name: str) -> tuple[int, int]:
        stream, _, digits = name.rpartition(".")
        is_known = stream in number and digits.isdecimal() and len(digits) < 18 and str(int(digits)) == digits
        return (number[stream], int(digits)) if is_known and int(digits) < counts[number[stream]] else (-1, 0)

    stream, packet = np.array(list(map(packet_named, schedule.job_ids)), np.int64).reshape(-1, 2)[schedule.job].T
    order = order_by(packet, schedule.start)
    order = order[stream[order].argsort(kind="stable")]
    first, slots = schedule.first_operation, []
    shapes = np.column_stack(
        [schedule.end - schedule.start, np.diff(first), set_labels(schedule.operation_machine, first)]
    )
    for place, (begin, end) in enumerate(pairwise(stream[order].searchsorted(np.arange(len(counts) + 1)).tolist())):
        blocks, period = order[begin:end], request.periods[place] / tick
        stride = _stride(packet[blocks], schedule.start[blocks], shapes[blocks], counts[place], period)
        for block in blocks[packet[blocks] < stride].tolist():
            machines = tuple(
                schedule.machines[m] for m in schedule.operation_machine[first[block] : first[block + 1]].tolist()
            )
            slots.append(
                Slot(place, int(packet[block]), stride, int(schedule.start[block]), int(schedule.end[block]), machines)
            )
    return slots


def _stride(packet: Ints, start: Ints, shape: Ints, count: int, period: Fraction) -> int:
    """After how few of its `count` packets a stream's blocks repeat."""
    for laps in range(math.gcd(count, len(packet)) if len(packet) else 0, 1, -1):
        if count % laps == 0 and len(packet) % laps == 0:
            stride, size = count // laps, len(packet) // laps
            shift = stride * period
            if (
                shift.denominator == 1
                and (packet[size:] - packet[:-size] == stride).all()
                and (start[size:] - start[:-size] == shift.numerator).all()
                and (shape[size:] == shape[:-size]).all()
            ):
                return stride
    return count
