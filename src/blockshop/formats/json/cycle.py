"""The `cycle` and the `streams` of a plan file. When the streams repeat is read from the blocks, which say it all."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any

import msgspec

from blockshop.formats.json.writer import spaced
from blockshop.model.errors import InputError
from blockshop.model.text import counted, printable
from blockshop.network import Plan
from blockshop.network.cycle.listing import slots_in
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.timetable import Timetable
from blockshop.network.hardware import Hardware
from blockshop.network.streams import Stream, cycle_of
from blockshop.network.units import as_rate, as_seconds, format_seconds, is_decimal
from blockshop.network.wiring import Wiring

_FRACTION = "[0-9]{1,400}/[1-9][0-9]{0,400}"


class _StreamRecord(msgspec.Struct, omit_defaults=True):
    """Times are text with a unit, as they were asked for. `chosen_offset` stands beside an `offset` of `free`."""

    id: str
    source: str
    destinations: Annotated[tuple[str, ...], msgspec.Meta(min_length=1)]
    bytes: Annotated[int, msgspec.Meta(ge=1)]
    period: str | None = None
    offset: str | None = None
    chosen_offset: str | None = None
    deadline: str | None = None
    jitter: str | None = None


class _Members(msgspec.Struct):
    """`exact` has, as fractions, those of the network's details that no decimal number holds."""

    cycle: int
    streams: list[_StreamRecord]
    exact: dict[str, Annotated[str, msgspec.Meta(pattern=f"^{_FRACTION}$")]] = {}


def cycle_pieces(plan: Plan) -> dict[str, Iterator[bytes]]:
    """The cycle in ticks, and a line for each stream."""
    assert isinstance(plan, CyclePlan)
    _ = plan.instance  # so that a cycle too long to list is refused before its length is spelt out
    offsets = [None] * len(plan.streams) if plan.timetable is None else plan.timetable.offsets
    lines = b",\n    ".join(map(spaced, map(_record, plan.streams, offsets)))
    pieces = {"cycle": spaced(plan.cycle // plan.tick), "streams": b"[\n    %s\n  ]" % lines}
    if exact := {key: str(value) for key, value in _numbers(plan.request.hardware).items() if not is_decimal(value)}:
        pieces["exact"] = spaced(exact)
    return {key: iter([piece]) for key, piece in pieces.items()}


def with_cycle(plan: Plan, members: dict[str, Any]) -> CyclePlan:
    """The plan of a cycle, given what the file holds of any plan, and its other members."""
    try:
        found = msgspec.convert(members, _Members)
    except msgspec.ValidationError as error:
        raise InputError(f"the plan's cycle or streams are malformed: {error}") from None
    streams, hardware = tuple(map(_stream, found.streams)), _hardware(plan, found.exact)
    cycle = cycle_of(streams)
    if cycle is None or cycle != found.cycle * plan.tick:
        stated = format_seconds(found.cycle * plan.tick)
        raise InputError(f"the cycle is given as {stated}, which is not the least common multiple of the periods")
    if len({stream.id for stream in streams}) < len(streams):
        raise InputError("two of the streams have one id")
    channel_of = plan.receivers if plan.tunable == "senders" else plan.senders
    request = Request(streams, cycle, hardware, Wiring(plan.tunable, channel_of), plan.result.splitting)
    hardware.check_reaches(request.messages)
    _ = request.routes  # which refuses a node that has no wavelength
    if sum(request.packet_counts) != plan.instance.job_count:
        raise InputError(
            f"the instance has {counted(plan.instance.job_count, 'job')}, not one for each packet of a cycle"
        )
    timetable = None
    if plan.result.schedule is not None:
        offsets = [_offset(record, stream) for record, stream in zip(found.streams, streams, strict=True)]
        timetable = Timetable(plan.tick, offsets, slots_in(request, plan.result.schedule, plan.tick))
    return CyclePlan(
        receivers=plan.receivers, result=plan.result, details=plan.notes, request=request, timetable=timetable
    )


def _record(stream: Stream, chosen: Fraction | None) -> _StreamRecord:
    offset = ("free", _text(chosen)) if stream.offset == "free" else (_text(stream.offset), None)
    times = _text(stream.period), *offset, _text(stream.deadline), _text(stream.jitter)
    return _StreamRecord(stream.id, stream.source, stream.destinations, stream.bytes, *times)


def _stream(record: _StreamRecord) -> Stream:
    times = (_time(text) for text in (record.period, record.offset, record.deadline, record.jitter))
    return Stream(record.id, record.source, record.destinations, record.bytes, *times)


def _offset(record: _StreamRecord, stream: Stream) -> Fraction:
    if stream.offset != "free":
        return stream.first_release
    chosen, name = _time(record.chosen_offset), f"stream {printable(stream.id)}"
    if chosen is None:
        raise InputError(f"{name} has a free offset, but no chosen_offset")
    return as_seconds(chosen, f"the chosen_offset of {name}")


def _text(time: Fraction | None) -> str | None:
    return None if time is None else format_seconds(time) if is_decimal(time) else f"{time} s"


def _time(text: str | None) -> Fraction | str | None:
    """Text that is not a fraction of a second is left to whoever takes times."""
    return Fraction(text[:-2]) if text and re.fullmatch(f"{_FRACTION} s", text) else text


def _numbers(hardware: Hardware) -> dict[str, Fraction]:
    delays = {f"delay of {node}": delay for node, delay in (hardware.delays or {}).items()}
    return {"rate": hardware.rate, "guard": hardware.guard, **delays}


def _hardware(plan: Plan, texts: dict[str, str]) -> Hardware:
    details, instance, exact = plan.notes.typed, plan.instance, {key: Fraction(text) for key, text in texts.items()}
    if details.rate is None:
        raise InputError("a plan of streams needs the line rate in its network details")
    return Hardware(
        rate=as_rate(exact.get("rate", details.rate)),
        tuning=(instance.tuning if plan.tunable == "senders" else instance.switching) * plan.tick,
        guard=as_seconds(exact.get("guard", details.guard or 0), "guard"),
        overhead=details.overhead,
        lasers=instance.lasers,
        tunable=plan.tunable,
        delays={node: exact.get(f"delay of {node}", delay) for node, delay in plan.delays.items()} or None,
    )
