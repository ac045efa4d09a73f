"""The page's tables of load, heaviest first."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, sum_by
from blockshop.model.text import printable
from blockshop.network.cycle.plans import CyclePlan
from blockshop.report.subject import Subject
from blockshop.report.tiles import percent

MOST_ROWS = 500


class LoadRow(NamedTuple):
    name: str
    note: str
    time: str
    share: str
    work_percent: float
    retuning_percent: float


class LoadTable(NamedTuple):
    noun: str
    note: str
    rows: list[LoadRow]
    bound_percent: float | None


def load_tables(subject: Subject) -> list[LoadTable]:
    """Machines, and transmitters if there are any. Without a schedule, the work that is asked of them."""
    timeline, words = subject.timeline, subject.words
    if subject.streams and not (timeline and timeline.stretch.wraps):
        kinds = ("receiver", "channel") if subject.receivers_tune else ("channel", "sender")
        nouns = zip(kinds, (words.machine, words.transmitter), strict=True)
        return [_share_table(subject, subject.streams, kind, noun) for kind, noun in nouns]
    if timeline:
        charts = [(words.machine, timeline.by_machine), (words.transmitter, timeline.by_transmitter)]
        drawn = charts if timeline.sources else charts[:1]
        return [_table(subject, noun, lanes.names, lanes.busy, lanes.pausing) for noun, lanes in drawn]
    instance = subject.result.instance
    if instance is None or not instance.job_count:
        return []
    tables = [_table(subject, words.machine, instance.machines, instance.machine_loads)]
    if instance.sources:
        work = sum_by(instance.transmitter, instance.duration, instance.transmitter_count)
        tables.append(_table(subject, words.transmitter, instance.sources, work[: len(instance.sources)]))
    return tables


def _table(subject: Subject, noun: str, names: Sequence[str], work: Ints, pauses: Ints | None = None) -> LoadTable:
    words, bound, is_drawn = subject.words, subject.bound, subject.timeline is not None
    pauses = np.zeros_like(work) if pauses is None else pauses
    total = work + pauses
    whole = subject.stretch.length if is_drawn else max(int(total.max()), bound or 0, 1)
    heaviest = (-total).argsort(kind="stable")[:MOST_ROWS]
    rows = [
        LoadRow(
            *_label(subject, noun, names[lane]),
            time=time,
            share=percent(int(total[lane]), whole),
            work_percent=round(100 * int(work[lane]) / whole, 2),
            retuning_percent=round(100 * int(pauses[lane]) / whole, 2),
        )
        for lane, time in zip(heaviest.tolist(), subject.clock.column(total[heaviest].tolist()), strict=True)
    ]
    base = words.makespan if is_drawn else "lower bound" if whole == bound else "heaviest"
    paused = f"Work and {words.switching}" if noun == words.machine else "Sending and retuning"
    note = f"{f'{paused} (hatched)' if pauses.any() else 'Work'}, as a share of the {base}."
    if bound is not None and base != "lower bound":
        note += " The dashed line is the bound."
    return LoadTable(noun, note + _cut(len(names)), rows, None if bound is None else round(100 * bound / whole, 2))


def _share_table(subject: Subject, plan: CyclePlan, kind: str, noun: str) -> LoadTable:
    """For streams whose whole cycle is not laid out."""
    loads = [load for load in plan.loads if load.kind == kind]
    whole = max(loads[0].share, Fraction(1))
    rows = [
        LoadRow(*_label(subject, noun, name), "", percent(share, 1), round(float(100 * share / whole), 2), 0)
        for _, name, share in loads[:MOST_ROWS]
    ]
    note = "Work without retuning, as a share of all time." + " The dashed line is all that there is." * (whole > 1)
    return LoadTable(noun, note + _cut(len(loads)), rows, round(float(100 / whole), 2) if whole > 1 else None)


def _label(subject: Subject, noun: str, name: str) -> tuple[str, str]:
    """A row's name, and for a channel, the nodes that are fixed to it."""
    is_channel = (noun == subject.words.machine) != subject.receivers_tune
    return printable(name), subject.fixed_nodes.get(printable(name), "") if is_channel else ""


def _cut(rows: int) -> str:
    return f" The {MOST_ROWS} heaviest of {rows:,}." if rows > MOST_ROWS else ""
