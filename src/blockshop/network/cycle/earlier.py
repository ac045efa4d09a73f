"""What an earlier plan has to say: streams to `keep` where they are, or an `initial` place to search from."""

import warnings
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.schedule import Schedule
from blockshop.model.text import listing, printable
from blockshop.network.cycle.listing import slots_in
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.cycle.problem import LONGEST, Flow, Lags, Problem
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.ticks import Starts, lags_from
from blockshop.network.cycle.timetable import Slot, Timetable, timetable_of
from blockshop.network.cycle.verifier import verify_cycle
from blockshop.network.plans import Plan
from blockshop.network.streams import Stream
from blockshop.network.traffic import Traffic
from blockshop.network.units import format_seconds


def with_kept(traffic: Traffic, keep: object) -> Traffic:
    """The traffic, after those streams of the kept plan that it does not list itself."""
    if not isinstance(keep, CyclePlan):
        raise InputError("keep needs a plan of streams that records its cycle, and this is none; plan them again first")
    if not keep.fits:
        raise InputError(f"the kept plan holds no cycle, as its status is {keep.result.status}")
    listed = {stream.id: stream for stream in traffic.streams}
    if changed := [old.id for old in keep.streams if _shape(listed.get(old.id, old)) != _shape(old)]:
        message = (
            f"Planned afresh, as the sender, destinations, size or period differs in the kept plan: {listing(changed)}"
        )
        warnings.warn(message, BlockshopWarning, stacklevel=4)
    others = [stream for stream in keep.streams if stream.id not in listed]
    return Traffic([*others, *traffic.streams]) if others else traffic


def kept_starts(request: Request, keep: CyclePlan) -> dict[int, Starts]:
    """By their numbers in the request, where the streams are that have not changed."""
    assert keep.timetable is not None
    earlier, kept = {stream.id: number for number, stream in enumerate(keep.streams)}, {}
    for number, stream in enumerate(request.streams):
        if stream.id in earlier and _shape(old := keep.streams[earlier[stream.id]]) == _shape(stream):
            slots, name = keep.timetable.by_stream[earlier[stream.id]], printable(stream.id)
            starts = _starts(request, number, slots, keep.tick)
            if starts is None or keep.request.transmitter(old) != request.transmitter(stream):
                raise InputError(f"stream {name} cannot be kept, as the kept plan has it on other wavelengths")
            if request.packet_counts[number] % len(starts):
                cycle = format_seconds(request.cycle)
                raise InputError(
                    f"stream {name} cannot be kept, as its jitter does not repeat in the new cycle of {cycle}"
                )
            kept[number] = starts
    return kept


def kept_fault(request: Request, problem: Problem) -> str | None:
    """Why the kept streams, even alone, cannot stay where they are with this hardware and these limits."""
    pinned = {number: flow.pinned for number, flow in enumerate(problem.flows) if flow.pinned is not None}
    if not pinned:
        return None
    alone = replace(request, streams=tuple(request.streams[number] for number in pinned))
    timetable = timetable_of(alone, replace(problem, flows=[problem.flows[n] for n in pinned]), list(pinned.values()))
    faults = verify_cycle(alone, timetable)
    return f"the kept streams cannot stay where they are: {faults[0][1]}" if faults else None


def initial_lags(request: Request, problem: Problem, initial: Plan | Schedule | None) -> list[Lags | None]:
    """The lags of each flow that is pinned, or that `initial` has within its limits."""
    lags = [flow.pinned for flow in problem.flows]
    if initial is None:
        return lags
    slots, tick = _initial_slots(request, problem, initial)
    if not any(slots):
        raise InputError("the initial schedule is not valid: it has no packet of these streams")
    for number, flow in enumerate(problem.flows):
        starts = _starts(request, number, slots[number], tick)
        if flow.pinned is None and starts is not None and request.packet_counts[number] % len(starts) == 0:
            rows = lags_from(starts, flow, problem.tick)
            lags[number] = np.array(rows, np.int64) if _keeps_limits(problem, flow, rows) else None
    return lags


def _initial_slots(request: Request, problem: Problem, initial: Plan | Schedule) -> tuple[list[list[Slot]], Fraction]:
    if isinstance(initial, CyclePlan) and initial.timetable is not None:
        by_name = {stream.id: slots for stream, slots in zip(initial.streams, initial.timetable.by_stream, strict=True)}
        return [by_name.get(stream.id, []) for stream in request.streams], initial.tick
    if isinstance(initial, Plan):
        schedule, tick = initial.result.schedule, initial.tick
        if schedule is None:
            raise InputError(f"the initial plan holds no schedule, as its status is {initial.result.status}")
    else:  # a bare schedule states no tick, but the length of a block shows it
        schedule, length = initial, {f"{flow.name}.0": flow.duration * problem.tick for flow in problem.flows}
        known = (block for block in schedule.blocks if block.job in length and block.end > block.start)
        tick = next((length[block.job] / (block.end - block.start) for block in known), problem.tick)
    return Timetable(tick, request.periods, slots_in(request, schedule, tick)).by_stream, tick


def _starts(request: Request, number: int, slots: list[Slot], tick: Fraction) -> Starts | None:
    """None unless the slots serve each of the stream's machines exactly once."""
    routes, found = request.routes, defaultdict(list)
    used = routes.operation_machine[routes.first_operation[number] : routes.first_operation[number + 1]].tolist()
    for slot in slots:
        for machine in slot.machines:
            found[slot.packet, machine].append(slot.start * tick)
    if not slots or sum(map(len, found.values())) != slots[0].stride * len(used):
        return None
    rows = [[found[packet, routes.machines[machine]] for machine in used] for packet in range(slots[0].stride)]
    return [[times[0] for times in row] for row in rows] if all(map(all, rows)) else None


def _keeps_limits(problem: Problem, flow: Flow, rows: list[list[int]]) -> bool:
    """The search mends clashes, but takes it for granted that a stream keeps its own limits."""
    least, most, columns = min(map(min, rows)), max(map(max, rows)), list(zip(*rows, strict=True))
    earliest = least if flow.release is None else 0
    return (
        least >= 0
        and most <= min(earliest + flow.slack, LONGEST)
        and len(rows) * flow.period <= LONGEST
        and all(max(lags) - min(lags) <= flow.jitter for lags in columns)
        and all(a + flow.duration <= b + flow.period for lags in columns for a, b in pairwise([*lags, lags[0]]))
        and not (problem.whole and any(len(set(row)) > 1 for row in rows))
    )


def _shape(stream: Stream) -> tuple[object, ...]:
    return stream.source, set(stream.destinations), stream.bytes, stream.period
