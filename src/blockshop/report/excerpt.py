"""What there is to draw: a frame from its first packet on, a whole cycle, or the opening of one that is too long."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.network.cycle import listing
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.cycle.request import Request
from blockshop.network.messages import Messages
from blockshop.report.timeline import Stretch

MOST_IN_A_CYCLE = 200_000  # packets' destinations; more, and only the opening is drawn
_IN_AN_OPENING = 3000  # few enough to be drawn as bars, unless the streams are more than that


class Excerpt(NamedTuple):
    """`messages` has a row for each job, where the plan's own would list a long cycle."""

    schedule: Schedule
    instance: Instance | None
    stretch: Stretch
    messages: Messages | None = None


def frame_stretch(result: Result, *, has_origin: bool) -> Stretch:
    """From 0, unless most of that would be the wait for the first release, as with the times of a capture."""
    end, first = max(result.makespan or 0, result.lower_bound), 0
    if result.instance:
        first = int(result.instance.release.min(initial=end)) if result.instance.job_count else 0
    elif result.schedule:
        first = int(result.schedule.start.min(initial=end))
    begin = first if has_origin or first > 3 * (end - first) else 0
    return Stretch(begin, max(end - begin, 1))


def cycle_excerpt(plan: CyclePlan) -> Excerpt:
    """Of a plan that fits. The cost does not grow with the cycle."""
    request, timetable = plan.request, plan.timetable
    assert timetable is not None
    copies = sum(map(math.prod, zip(request.packet_counts, request.messages.fanout.tolist(), strict=True)))
    if copies <= MOST_IN_A_CYCLE and plan.is_listable:
        assert plan.result.schedule is not None
        return Excerpt(plan.result.schedule, plan.instance, Stretch(0, plan.cycle // plan.tick, wraps=True))

    wanted = max(_IN_AN_OPENING, 3 * len(request.messages.destination))
    length = _round_time(plan.cycle * Fraction(min(wanted, copies), copies))
    first = min(slot.start for slot in timetable.slots)
    stretch = Stretch(first if first * plan.tick > length / 2 else 0, math.ceil(length / plan.tick))
    counts = [
        slots[0].stride * math.ceil((length + stretch.begin * plan.tick - offset) / (slots[0].stride * period))
        for slots, offset, period in zip(timetable.by_stream, timetable.offsets, request.periods, strict=True)
    ]
    counts = [max(count, slots[0].stride) for count, slots in zip(counts, timetable.by_stream, strict=True)]
    opening = _Opening(request.streams, request.cycle, request.hardware, request.wiring, request.splitting, counts)
    ids = [f"{stream.id}.{k}" for stream, count in zip(request.streams, counts, strict=True) for k in range(count)]
    packets = request.messages.at(np.arange(len(counts)).repeat(counts), ids)
    instance = listing.instance_of(opening, packets, str(plan.result.tick), timetable.offsets)
    return Excerpt(listing.schedule_of(opening, instance, timetable), instance, stretch, packets)


@dataclass(frozen=True)
class _Opening(Request):
    """The same streams, with only the first `counts` packets of each."""

    counts: list[int]

    @cached_property
    def packet_counts(self) -> list[int]:
        return self.counts


def _round_time(most: Fraction) -> Fraction:
    """The longest of 1, 2 and 5 times a power of ten."""
    power = Fraction(10) ** (math.floor(math.log10(most)) - 1)
    return max(power * factor for factor in (1, 2, 5, 10, 20, 50) if power * factor <= most)
