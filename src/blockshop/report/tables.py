"""The page's sortable tables: how each stream fares, and when each tunable receiver changes its wavelength."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import spans
from blockshop.model.text import printable
from blockshop.network import Plan
from blockshop.network.cycle.plans import CyclePlan, StreamTiming
from blockshop.report.clock import brief_text, exact_text
from blockshop.report.subject import Subject
from blockshop.report.tiles import percent
from blockshop.report.timeline import Timeline

MOST_STREAMS, MOST_TUNINGS = 5000, 2000


class Cell(NamedTuple):
    """A cell with a `value` is a number, and is sorted by it. `gauge` is a percentage to draw."""

    text: str
    value: float | None = None
    title: str = ""
    gauge: float | None = None


class Table(NamedTuple):
    """The first cell of a row is a name that the timeline's search finds."""

    id: str
    title: str
    note: str
    headings: tuple[str, ...]
    rows: list[list[Cell]]


_NONE = Cell("–", -1)


def sortable_tables(subject: Subject) -> list[Table]:
    tables = [_streams(subject.streams)] if subject.streams and subject.streams.fits else []
    if subject.plan and subject.timeline and subject.receivers_tune:
        tables.append(_tunings(subject, subject.plan, subject.timeline))
    return tables


def _streams(plan: CyclePlan) -> Table:
    timings = sorted(plan.timings, key=_share_of_limits, reverse=True)
    rows = [
        [
            *(Cell(printable(name)) for name in (one.stream.id, one.stream.source)),
            *map(_time, (one.period, one.offset)),
            *_against(one.latency, one.deadline),
            *_against(one.jitter, one.jitter_limit),
            Cell("yes" if one.splits else "no"),
        ]
        for one in timings[:MOST_STREAMS]
    ]
    note = "The worst at any destination, from release to arrival. Those closest to a limit come first."
    if len(timings) > MOST_STREAMS:
        note += f" The first {MOST_STREAMS:,} of {len(timings):,}."
    limits = "Latency", "Deadline", "Of the deadline", "Jitter", "Jitter limit", "Of the limit"
    headings = "Stream", "Sender", "Period", "Offset", *limits, "Split"
    return Table("streams", "Latency and jitter", note, headings, rows)


def _share_of_limits(timing: StreamTiming) -> Fraction:
    return max(timing.latency / timing.deadline, timing.jitter / (timing.jitter_limit or 1) * bool(timing.jitter_limit))


def _against(time: Fraction, limit: Fraction | None) -> list[Cell]:
    if not limit:
        return [_time(time), _NONE if limit is None else _time(limit), _NONE]
    share = float(time / limit)
    return [_time(time), _time(limit), Cell(percent(time, limit), share, gauge=round(100 * share, 1))]


def _time(seconds: Fraction) -> Cell:
    brief, exact = brief_text(seconds), exact_text(seconds)
    return Cell(brief, float(seconds), "" if brief == exact else exact)


def _tunings(subject: Subject, plan: Plan, timeline: Timeline) -> Table:
    """The rows of `Plan.tunings`, on the chart's clock. If they are too many, each receiver's first few."""
    lanes, wraps = timeline.by_machine, timeline.stretch.wraps
    listed, used = lanes.changes.copy(), np.flatnonzero(np.diff(lanes.first))
    is_steady = ~np.logical_or.reduceat(listed, lanes.first[used])
    listed[lanes.first[used[is_steady] if wraps else used]] = True
    slots = np.flatnonzero(listed)
    first = slots.searchsorted(lanes.first)
    most = len(slots) if len(slots) <= MOST_TUNINGS else max(MOST_TUNINGS // len(used), 1)
    sizes = np.minimum(np.diff(first), most)
    delays = {printable(node): delay for node, delay in plan.delays.items()}
    rows = []
    for receiver, slot in zip(np.repeat(lanes.names, sizes).tolist(), slots[spans(first[:-1], sizes)], strict=True):
        bar = lanes.block[slot]
        name = timeline.by_transmitter.names[timeline.job_lane[timeline.job[bar]]]
        ready = int(timeline.start[bar]) * plan.tick + delays.get(receiver, 0)
        edges = (
            time % plan.cycle if plan.cycle and wraps else time for time in (ready - lanes.pause * plan.tick, ready)
        )
        times = [Cell(exact_text(time), float(time)) for time in edges]
        if wraps and not lanes.changes[slot]:
            times = [Cell("never retunes", -1), _NONE]
        where = Cell(name), Cell(subject.wavelengths.get(name, ""))
        rows.append([Cell(receiver), *where, *times, Cell(timeline.job_ids[timeline.job[bar]])])
    note = "By the clock at each receiver. " + (
        "The same again in every cycle." if wraps else "A receiver tunes for its first packet before the plan begins."
    )
    if len(rows) < len(slots) or (subject.streams and not wraps):
        output = "a .csv output with --by-stream" if subject.streams else "a .csv output"
        note += f" These are the first of each receiver; {output} has them all."
    headings = "Receiver", "Tunes to", "Wavelength", "Begins", "Ready by", "For packet"
    return Table("tunings", "When each receiver tunes", note, headings, rows)
