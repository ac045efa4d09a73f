"""The plan of a cycle, told stream by stream."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from blockshop.model.arrays import order_by, set_labels
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.ticks import Tick
from blockshop.network.cycle import listing
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.result import CycleResult
from blockshop.network.cycle.timetable import Timetable
from blockshop.network.cycle.verifier import verify_cycle
from blockshop.network.details import Notes
from blockshop.network.messages import Messages
from blockshop.network.plans import Plan
from blockshop.network.records import Channel
from blockshop.network.streams import Stream


class Repeat(NamedTuple):
    """A transmission that is made again every `period`, for ever. Times are seconds at the coupler.

    It first carries packet number `packet`. Its period is the stream's, unless the stream has jitter.
    """

    sender: str
    stream: str
    packet: int
    start: Fraction
    end: Fraction
    period: Fraction
    channels: tuple[str, ...]
    receivers: tuple[str, ...]


class StreamTiming(NamedTuple):
    """How one stream fares, in seconds, beside its limits. `latency` and `jitter` are the worst at any destination."""

    stream: Stream
    period: Fraction
    offset: Fraction
    latency: Fraction
    deadline: Fraction
    jitter: Fraction
    jitter_limit: Fraction | None
    splits: int  # in a cycle


class Load(NamedTuple):
    """The share of all time for which a `channel`, a `sender` or a tunable `receiver` is busy, without retuning."""

    kind: str
    name: str
    share: Fraction


class _UnlistedNotes(Notes):
    def __init__(self, stated: dict[str, Any], result: CycleResult) -> None:
        self.stated, self._result = stated, result

    @cached_property
    def messages(self) -> Messages:  # type: ignore[override]
        return self._result.packets


@dataclass(frozen=True, kw_only=True, repr=False)
class CyclePlan(Plan):
    """A plan that repeats every `cycle`. There is no `timetable` unless the streams fit.

    What every `Plan` has lists one cycle's packets, when first used, and raises InputError if they are too many.
    What is added here never lists them.
    """

    request: Request
    timetable: Timetable | None

    def __post_init__(self) -> None:
        if (
            isinstance(self.result, CycleResult)
            and not isinstance(self.notes, _UnlistedNotes)
            and not self.notes.messages
        ):
            vars(self)["_notes"] = _UnlistedNotes(self.notes.stated, self.result)

    def with_details(self, **more: object) -> Self:
        if isinstance(self.notes, _UnlistedNotes):
            return replace(self, details=self.notes.stated | more)
        return super().with_details(**more)

    @property
    def streams(self) -> tuple[Stream, ...]:
        return self.request.streams

    @property
    def cycle(self) -> Fraction:
        return self.request.cycle

    @property
    def fits(self) -> bool:
        return self.timetable is not None

    @property
    def packet_count(self) -> int:
        """In one cycle."""
        return sum(self.request.packet_counts)

    @property
    def is_listable(self) -> bool:
        """Whether the cycle is short enough for `instance`, `transmissions` and the files that list packets."""
        return listing.obstacle(self.request, self.tick) is None

    @cached_property
    def tick(self) -> Fraction:
        return Tick.parse(str(self.result.tick)).seconds

    @cached_property
    def repeats(self) -> tuple[Repeat, ...]:
        """Every repeating transmission, in order of first start."""
        request, found = self.request, []
        for slot in () if self.timetable is None else sorted(self.timetable.slots, key=lambda slot: slot.start):
            stream = request.streams[slot.stream]
            times = slot.start * self.tick, slot.end * self.tick, slot.stride * request.periods[slot.stream]
            channels = slot.machines if self.tunable == "senders" else (request.transmitter(stream),)
            reached = tuple(node for node in stream.destinations if request.machine_of[node] in slot.machines)
            found.append(Repeat(stream.source, stream.id, slot.packet, *times, channels, reached))
        return tuple(found)

    @cached_property
    def timings(self) -> tuple[StreamTiming, ...]:
        """One for each stream, if they fit."""
        return (
            ()
            if self.timetable is None
            else tuple(_timing(self.request, self.timetable, n) for n in range(len(self.streams)))
        )

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        """The fullest first. Without a timetable, each packet counts as sent whole."""
        request, work = self.request, defaultdict[tuple[str, str], list[Fraction]](list)
        hears, sends = ("channel", "sender") if self.tunable == "senders" else ("receiver", "channel")
        for number, stream in enumerate(self.streams):
            share = request.durations[number] / request.periods[number]
            slots = self.timetable.by_stream[number] if self.timetable is not None else []
            work[sends, request.transmitter(stream)].append(
                share * len(slots) / slots[0].stride if len(slots) > 1 else share
            )
            for machine in dict.fromkeys(map(request.machine_of.__getitem__, stream.destinations)):
                work[hears, machine].append(share)
        loads = (Load(*place, sum(shares, Fraction(0))) for place, shares in work.items())
        return tuple(sorted(loads, key=lambda load: -load.share))

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        """Loads are for one cycle."""
        share = {load.name: load.share for load in self.loads if load.kind == "channel"}
        ids = self.request.messages.ids
        outline = Instance.from_arrays(
            job_ids=ids, duration=[1] * len(ids), tick="1 s", **self.request.routes._asdict()
        )
        result = Result(
            status="unknown", schedule=None, lower_bound=0, algorithm="", proof="", seconds=0, instance=outline
        )
        channels = Plan(receivers=self.receivers, result=result, details=self.notes.stated).channels
        return tuple(channel._replace(load=share.get(channel.name, 0) * self.cycle) for channel in channels)

    @property
    def utilisation(self) -> float:
        """The share of the cycle for which the average channel is busy."""
        return (
            float(sum(channel.load for channel in self.channels) / (len(self.channels) * self.cycle))
            if self.fits
            else 0.0
        )

    @property
    def splits(self) -> int:
        """How many more transmissions than packets a cycle has."""
        counts, slots = self.request.packet_counts, () if self.timetable is None else self.timetable.slots
        return sum(counts[slot.stream] // slot.stride for slot in slots) - sum(counts) if slots else 0

    @cached_property
    def retunings(self) -> int:
        """How often in a cycle the tunable end of a link changes its channels, across the join too."""
        schedule = self.result.schedule
        if schedule is None or self.tunable == "receivers":
            return super().retunings
        transmitter = self.instance.transmitter[self.numbered_blocks()[0]]
        order = order_by(transmitter, schedule.start % int(self.cycle / self.tick))
        label = set_labels(schedule.operation_machine, schedule.first_operation)[order]
        rounds = np.split(label, np.flatnonzero(np.diff(transmitter[order])) + 1)
        return sum(int(np.count_nonzero(labels != np.roll(labels, 1))) for labels in rounds)

    def faults(self) -> list[tuple[str, str]]:
        """The kind and the message of each fault of the repeating plan, as judged by its streams."""
        return [] if self.timetable is None else verify_cycle(self.request, self.timetable)

    def facts(self) -> dict[str, str]:
        from blockshop.network.cycle.summary import facts

        return self.notes.typed.rate_facts() | facts(self)

    def __repr__(self) -> str:
        return f"<CyclePlan: {self.result.status}, cycle {self.facts()['cycle']}>"


def _timing(request: Request, timetable: Timetable, number: int) -> StreamTiming:
    stream, period, offset = request.streams[number], request.periods[number], timetable.offsets[number]
    slots, ends = timetable.by_stream[number], defaultdict(list)
    for slot in slots:
        end = slot.end * timetable.tick - slot.packet * period if slot.packet else slot.end * timetable.tick
        for machine in slot.machines:
            ends[machine].append(end)
    arrivals = [
        max(ends[request.machine_of[node]], default=offset) + request.hardware.delay(node)
        for node in stream.destinations
    ]
    stride, count = slots[0].stride if slots else 1, request.packet_counts[number]
    jitter = max(max(times) - min(times) for times in ends.values() if times) if stride > 1 else Fraction(0)
    splits = max(len(slots) * (count // stride) - count, 0)
    return StreamTiming(
        stream, period, offset, max(arrivals) - offset, request.deadlines[number], jitter, stream.jitter, splits
    )
