"""The schedule as the page's script reads it: columns of numbers, with every name stored once."""

from typing import Any, NamedTuple

import msgspec

from blockshop.model.arrays import Ints
from blockshop.model.text import printable
from blockshop.model.validation import NO_DEADLINE
from blockshop.network import Plan
from blockshop.report.clock import UNITS
from blockshop.report.palette import COLOURS, INK
from blockshop.report.subject import Subject
from blockshop.report.timeline import Lanes, Timeline

_EXACT_IN_JAVASCRIPT = 2**53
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


def chart_sizes(timeline: Timeline) -> tuple[ChartSize, ChartSize]:
    return ChartSize.of(timeline.by_machine, 34), ChartSize.of(timeline.by_transmitter, 24)


def page_data(subject: Subject, timeline: Timeline) -> str:
    """JSON that is safe inside a script element."""
    _, digits, exponent = subject.clock.size.as_tuple()
    machine_size, transmitter_size = chart_sizes(timeline)
    data: dict[str, Any] = {
        "words": subject.words._asdict(),
        "clock": {
            "digits": "".join(map(str, digits)),
            "exponent": exponent,
            "units": UNITS if subject.clock.has_unit else (),
        },
        "extent": str(subject.extent),
        "bound": str(subject.result.lower_bound),
        "tuning": str(timeline.tuning),
        "colours": COLOURS,
        "ink": INK,
        "colouredByTransmitter": timeline.coloured_by_transmitter,
        "sourceCount": len(timeline.sources),
        "machines": _chart(timeline.by_machine, machine_size) | {"notes": subject.wavelengths},
        "transmitters": _chart(timeline.by_transmitter, transmitter_size),
        "jobs": {"ids": timeline.job_ids},
        "blocks": {
            "job": timeline.job.tolist(),
            "start": _times(timeline.start),
            "end": _times(timeline.end),
            "colour": timeline.colour.tolist(),
            "retuning": timeline.retunes.nonzero()[0].tolist() if timeline.tuning else [],
        },
    }
    if instance := timeline.instance:
        if instance.has_releases:
            data["jobs"]["release"] = _times(instance.release)
        if (due := instance.deadline != NO_DEADLINE).any():
            data["jobs"]["deadline"] = [time or None for time in _times(instance.deadline * due)]
    if subject.plan:
        _add_packets(data, subject.plan)
    return msgspec.json.encode(data).decode().replace("<", "\\u003c")


def _chart(lanes: Lanes, size: ChartSize) -> dict[str, Any]:
    return {
        "names": lanes.names,
        "first": lanes.first.tolist(),
        "block": lanes.block.tolist(),
        "laneHeight": size.lane_height,
        "height": size.height,
    }


def _times(times: Ints) -> list[int | str]:
    """Numbers, or strings where JavaScript would round them."""
    return [time if time < _EXACT_IN_JAVASCRIPT else str(time) for time in times.tolist()]


def _add_packets(data: dict[str, Any], plan: Plan) -> None:
    """Each packet's size and destinations, as far as the plan knows them."""
    instance = plan.instance
    lane = {name: number for number, name in enumerate(instance.machines)}
    node = {name: number for number, name in enumerate(plan.receivers)}
    data["receivers"] = {
        "names": [printable(name) for name in plan.receivers],
        "lane": [lane.get(channel) for channel in plan.receivers.values()],
    }
    data["jobs"]["destinations"] = [
        [node[name] for name in plan.reached(job.id, job.machines)] for job in instance.jobs
    ]
    if sizes := plan.details.get("bytes"):
        data["jobs"]["bytes"] = [sizes.get(packet) for packet in instance.job_ids]
