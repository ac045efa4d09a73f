"""The schedule as the page's script reads it: packed columns of numbers, with every name stored once."""

import base64
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from blockshop.model.text import printable
from blockshop.model.validation import NO_DEADLINE
from blockshop.network import Plan
from blockshop.network.messages import Messages
from blockshop.report.palette import COLOURS, INK
from blockshop.report.subject import Subject
from blockshop.report.timeline import Lanes, Timeline

_PREFERRED_HEIGHT, _THINNEST_LANE = 400, 18
_MOST_LANES_UNSCROLLED, _LANES_IN_SIGHT = 32, 22


class ChartSize(NamedTuple):
    """In CSS pixels. A chart whose lanes need more than its height scrolls."""

    lane_height: int
    height: int

    @classmethod
    def of(cls, lanes: Lanes, tallest_lane: int) -> "ChartSize":
        count = len(lanes.names)
        lane_height = min(max(_PREFERRED_HEIGHT // count, _THINNEST_LANE), tallest_lane)
        if count <= _MOST_LANES_UNSCROLLED:
            return cls(lane_height, count * lane_height)
        # Cutting the last visible lane in half shows that there are more, even where scroll bars are hidden.
        return cls(lane_height, _LANES_IN_SIGHT * lane_height + lane_height // 2)


def chart_sizes(subject: Subject, timeline: Timeline) -> tuple[ChartSize, ChartSize]:
    """The lanes of channels have room for their wavelengths."""
    tallest = (24, 34) if subject.receivers_tune else (34, 24)
    return ChartSize.of(timeline.by_machine, tallest[0]), ChartSize.of(timeline.by_transmitter, tallest[1])


def page_data(subject: Subject, timeline: Timeline) -> bytes:
    """JSON that is safe inside a script element. Times count from the beginning of the chart."""
    stretch, sizes = timeline.stretch, chart_sizes(subject, timeline)
    notes = ({}, subject.wavelengths) if subject.receivers_tune else (subject.wavelengths, {})
    data: dict[str, Any] = {
        "words": subject.words._asdict(),
        "clock": subject.clock.for_script(),
        "epoch": subject.clock.grains(subject.epoch),
        "extent": str(stretch.length),
        "bound": subject.bound and str(subject.bound),
        "wraps": stretch.wraps,
        "hasStreams": subject.streams is not None,
        "receiversTune": subject.receivers_tune,
        "colours": COLOURS,
        "ink": INK,
        "colouredByTransmitter": timeline.coloured_by_transmitter,
        "sourceCount": len(timeline.sources),
        "machines": _chart(timeline.by_machine, sizes[0], notes[0]),
        "transmitters": _chart(timeline.by_transmitter, sizes[1], notes[1]),
        "jobs": _jobs(timeline),
        "blocks": {
            "job": _packed(timeline.job),
            "start": _packed(timeline.start),
            "length": _packed(timeline.end - timeline.start),
            "width": _packed(timeline.width),
            "machine": _packed(timeline.machine),
            "retunes": _packed(timeline.retunes) if timeline.tuning else None,
        },
    }
    if subject.streams:  # its bars may be cut, or drawn whole cycles before their time
        true = (times[timeline.block] - stretch.begin for times in (timeline.schedule.start, timeline.schedule.end))
        data["blocks"] |= dict(zip(("trueStart", "trueEnd"), map(_packed, true), strict=True))
        data["blocks"] |= {"resumed": _packed(timeline.resumed), "runsOn": _packed(timeline.runs_on)}
    if subject.plan and subject.messages:
        _add_packets(data, subject, subject.plan, subject.messages, timeline.machine_names)
    return msgspec.json.encode(data).replace(b"<", b"\\u003c")


def _packed(values: NDArray[Any]) -> dict[str, Any]:
    """Whole numbers in Base64, each in as few bytes as all of them allow, least significant first."""
    size = np.min_scalar_type(int(values.max(initial=0))).itemsize
    kind = "i8" if values.min(initial=0) < 0 else f"u{size}"
    return {"kind": kind, "packed": base64.b64encode(values.astype(f"<{kind}").data).decode()}


def _lines(names: Sequence[str]) -> dict[str, str]:
    """Printable names hold no line break."""
    return {"lines": "\n".join(names)}


def _chart(lanes: Lanes, size: ChartSize, notes: dict[str, str]) -> dict[str, Any]:
    return {
        "names": _lines(lanes.names),
        "notes": [notes.get(name, "") for name in lanes.names] if notes else None,
        "pause": str(lanes.pause),
        "laneHeight": size.lane_height,
        "height": size.height,
    }


def _jobs(timeline: Timeline) -> dict[str, Any]:
    """A deadline of 0 stands for none."""
    instance, begin = timeline.instance, timeline.stretch.begin
    jobs = {
        "ids": _lines(timeline.job_ids),
        "transmitter": _packed(timeline.job_lane),
        "isSplit": _packed(timeline.block_counts > 1),
    }
    if instance and instance.has_releases:
        jobs["release"] = _packed(instance.release - begin)
    if instance and (due := instance.deadline != NO_DEADLINE).any():
        jobs["deadline"] = _packed((instance.deadline - begin) * due)
    return jobs


def _add_packets(data: dict[str, Any], subject: Subject, plan: Plan, messages: Messages, lanes: Sequence[str]) -> None:
    """Each packet's sender, size and destinations, as far as the plan knows them."""
    lane = {name: number for number, name in enumerate(lanes)}
    delays = [subject.clock.grains(plan.delays.get(node, Fraction(0))) for node in messages.nodes]
    data["nodes"] = {
        "names": [printable(node) for node in messages.nodes],
        "lane": [lane.get(printable(plan.receivers.get(node, ""))) for node in messages.nodes],
        "delay": delays if plan.delays else None,
    }
    sizes = messages.bytes
    data["jobs"] |= {
        "sender": _packed(messages.source),
        "fanout": _packed(messages.fanout),
        "destination": _packed(messages.destination),
        "bytes": _packed(sizes) if sizes.dtype != object else _lines([f"{size:,}" for size in sizes]),
    }
