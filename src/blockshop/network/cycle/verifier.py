"""Check a timetable against the streams' true times, for ever. Nothing here is shared with the planner."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice, product
from typing import NamedTuple, TypeAlias

from blockshop.activity import doing
from blockshop.model.text import counted, listing, printable
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.timetable import Slot, Timetable
from blockshop.network.units import format_seconds

Fault: TypeAlias = tuple[str, str]
"""A kind, and a message."""

_MOST_OF_A_GROUP = 1000


class _Use(NamedTuple):
    """A slot on one machine or transmitter. Two with different `settings` need a pause between them."""

    start: int
    length: int
    setting: object
    slot: Slot


def verify_cycle(request: Request, timetable: Timetable) -> list[Fault]:
    """The ways in which a timetable fails its streams: an empty list if it is valid."""
    audit = _Audit(request, timetable)
    groups = chain.from_iterable(map(audit.stream, range(len(request.streams)))), audit.sharing()
    with doing("verifying"):
        return [fault for group in groups for fault in islice(group, _MOST_OF_A_GROUP)]


class _Audit:
    """Times are whole parts of a second, fine enough for the ticks and the true times alike."""

    def __init__(self, request: Request, timetable: Timetable) -> None:
        self.request, self.timetable, hardware = request, timetable, request.hardware
        times = chain(
            [timetable.tick, hardware.tuning, *(hardware.delays or {}).values()],
            *(timetable.offsets, request.periods, request.deadlines, request.durations),
            (stream.jitter for stream in request.streams if stream.jitter),
        )
        self.scale = math.lcm(*{time.denominator for time in times})
        self.tick, self.periods = self._whole(timetable.tick), list(map(self._whole, request.periods))

    def stream(self, number: int) -> Iterator[Fault]:
        stream, offset = self.request.streams[number], self.timetable.offsets[number]
        if not (
            0 <= offset < self.request.periods[number] if stream.offset == "free" else offset == stream.first_release
        ):
            yield "offset", f"{printable(stream.id)} cannot have an offset of {format_seconds(offset)}"
        wanted = {self.request.machine_of[node] for node in stream.destinations}
        slots = self.timetable.by_stream[number]
        yield from self._blocks(number, slots, len(wanted))
        faults = list(self._coverage(number, slots, wanted))
        yield from faults or self._regularity(number, slots)

    def _blocks(self, number: int, slots: list[Slot], fanout: int) -> Iterator[Fault]:
        request, stream = self.request, self.request.streams[number]
        offset, duration = self._whole(self.timetable.offsets[number]), self._whole(request.durations[number])
        earliest = self._whole(request.hardware.delay(stream.source))
        latest = self._whole(request.deadlines[number]) - self._whole(request.farthest(stream))
        for slot in slots:
            release = offset + slot.packet * self.periods[number]
            start, end, width = slot.start * self.tick, slot.end * self.tick, len(slot.machines)
            if end - start < duration:
                yield "duration", f"{self._name(slot)} lasts {self._time(end - start)}, not {self._time(duration)}"
            if start < release + earliest:
                yield "release", f"{self._name(slot)} starts before its release at {self._time(release + earliest)}"
            if end > release + latest:
                late = f"ends at {self._time(end)}, after its deadline at {self._time(release + latest)}"
                yield "deadline", f"{self._name(slot)} {late}"
            if width > (request.hardware.lasers or width):
                yield "lasers", f"{self._name(slot)} needs {counted(width, 'laser')}, not {request.hardware.lasers}"
            if width != {"none": fanout, "full": 1}.get(request.splitting, width):
                cause = f"is on {width} of its {fanout} machines, and splitting is {request.splitting}"
                yield "splitting", f"{self._name(slot)} {cause}"

    def _coverage(self, number: int, slots: list[Slot], wanted: set[str]) -> Iterator[Fault]:
        name, stride = printable(self.request.streams[number].id), slots[0].stride if slots else 1
        if self.request.packet_counts[number] % stride or any(slot.stride != stride for slot in slots):
            yield "cycle", f"the transmissions of {name} do not repeat with the cycle"
            return
        sent = Counter((slot.packet, machine) for slot in slots for machine in slot.machines)
        for packet, machine in product(range(stride), sorted(wanted)):
            if (times := sent.pop((packet, machine), 0)) != 1:
                kind, cause = (
                    ("extra-operation", "sent more than once") if times else ("missing-operation", "never sent")
                )
                yield kind, f"{name}.{packet} is {cause} on {printable(machine)}"
        for packet, machine in sent:
            yield "extra-operation", f"{name}.{packet} has no destination on {printable(machine)}"

    def _regularity(self, number: int, slots: list[Slot]) -> Iterator[Fault]:
        stream, period, latencies = self.request.streams[number], self.periods[number], defaultdict(list)
        for slot in sorted(slots) if slots[0].stride > 1 else ():
            for machine in slot.machines:
                latencies[machine].append(slot.end * self.tick - slot.packet * period)
        for machine, times in latencies.items():
            name, place, spread = printable(stream.id), printable(machine), max(times) - min(times)
            if stream.jitter is not None and spread > self._whole(stream.jitter):
                limit = format_seconds(stream.jitter)
                yield "jitter", f"{name} has a jitter of {self._time(spread)} on {place}, above its limit of {limit}"
            for packet, (time, following) in enumerate(zip(times, [*times[1:], times[0]], strict=True)):
                if time >= following + period:
                    yield "order", f"{name}.{packet} arrives on {place} no sooner than the packet after it"

    def sharing(self) -> Iterator[Fault]:
        uses: dict[tuple[str, str], dict[int, list[_Use]]] = defaultdict(lambda: defaultdict(list))
        for slot in self.timetable.slots:
            transmitter = self.request.transmitter(self.request.streams[slot.stream])
            times, every = (
                (slot.start * self.tick, (slot.end - slot.start) * self.tick),
                slot.stride * self.periods[slot.stream],
            )
            uses["transmitter", transmitter][every].append(_Use(*times, frozenset(slot.machines), slot))
            for machine in set(slot.machines):
                uses["machine", machine][every].append(_Use(*times, transmitter, slot))
        tunes = "transmitter" if self.request.hardware.tunable == "senders" else "machine"
        nouns = (
            {"machine": "channel", "transmitter": "sender"}
            if tunes == "transmitter"
            else {"machine": "receiver", "transmitter": "channel"}
        )
        for (kind, name), by_period in uses.items():
            pause = self._whole(self.request.hardware.tuning) if kind == tunes else 0
            for (period, earlier), (other, later) in product(by_period.items(), repeat=2):
                for one, following, gap in _too_close(earlier, later, math.gcd(period, other), pause):
                    who, place = (
                        listing([self._name(one.slot), self._name(following.slot)]),
                        f"{nouns[kind]} {printable(name)}",
                    )
                    if following.start - one.start != one.length + gap:
                        who += ", as they repeat,"
                    if gap < 0:
                        yield f"{kind}-overlap", f"{who} overlap on {place}"
                    else:
                        cause = f"are {self._time(gap)} apart on {place}, but retuning takes {self._time(pause)}"
                        yield "tuning" if kind == "transmitter" else "switching", f"{who} {cause}"

    def _whole(self, time: Fraction) -> int:
        return time.numerator * (self.scale // time.denominator)

    def _time(self, parts: int) -> str:
        return format_seconds(Fraction(parts, self.scale))

    def _name(self, slot: Slot) -> str:
        stream = self.request.streams[slot.stream]
        return f"{printable(stream.id)}.{slot.packet} at {self._time(slot.start * self.tick)}"


def _too_close(earlier: list[_Use], later: list[_Use], lap: int, pause: int) -> Iterator[tuple[_Use, _Use, int]]:
    """Each use, one that starts too soon after it, and the gap. The two lists pass each other at every `lap`."""
    ring = sorted(later, key=lambda use: use.start % lap)
    phases = [use.start % lap for use in ring]
    for one in earlier:
        phase = one.start % lap
        first = bisect_left(phases, phase)
        for place in range(first, first + len(ring) + 1):
            laps, following = divmod(place, len(ring))
            gap = phases[following] + laps * lap - phase - one.length
            if gap >= pause:
                break
            is_itself = ring[following] is one and not laps
            is_told = earlier is later and gap == -one.length and ring[following].slot < one.slot
            if not (is_itself or is_told) and (gap < 0 or ring[following].setting != one.setting):
                yield one, ring[following], gap
                break
