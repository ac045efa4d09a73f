"""The page's tables of load, heaviest first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, sum_by
from blockshop.model.text import printable
from blockshop.report.subject import Subject
from blockshop.report.summary import percent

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
    """Machines, and transmitters if there are any. Without a schedule, the work that the instance asks of them."""
    instance, timeline, noun = subject.result.instance, subject.timeline, subject.words.machine
    if timeline:
        machines, senders = timeline.by_machine, timeline.by_transmitter
        tables = [_table(subject, noun, machines.names, machines.busy, notes=subject.listeners)]
        if timeline.sources:
            tables.append(_table(subject, "transmitter", senders.names, senders.busy, timeline.retuning_time))
        return tables
    if instance is None or not instance.job_count:
        return []
    tables = [_table(subject, noun, instance.machines, instance.machine_loads, notes=subject.listeners)]
    if instance.sources:
        work = sum_by(instance.transmitter, instance.duration, instance.transmitter_count)
        tables.append(_table(subject, "transmitter", instance.sources, work[: len(instance.sources)]))
    return tables


def _table(
    subject: Subject,
    noun: str,
    names: Sequence[str],
    work: Ints,
    retuning: Ints | None = None,
    notes: list[str] | None = None,
) -> LoadTable:
    result = subject.result
    retuning = np.zeros_like(work) if retuning is None else retuning
    total = work + retuning
    bound = None if result.status == "infeasible" else result.lower_bound
    whole = subject.extent if result.makespan else max(int(total.max()), bound or 0, 1)
    heaviest = (-total).argsort(kind="stable")[:MOST_ROWS]
    rows = [
        LoadRow(
            name=printable(names[lane]),
            note=notes[lane] if notes else "",
            time=time,
            share=percent(int(total[lane]), whole),
            work_percent=round(100 * int(work[lane]) / whole, 2),
            retuning_percent=round(100 * int(retuning[lane]) / whole, 2),
        )
        for lane, time in zip(heaviest.tolist(), subject.clock.column(total[heaviest].tolist()), strict=True)
    ]
    base = subject.words.makespan if result.makespan else "lower bound" if whole == bound else "heaviest"
    note = f"{'Sending and retuning (hatched)' if retuning.any() else 'Work'}, as a share of the {base}."
    if bound is not None and base != "lower bound":
        note += " The dashed line is the bound."
    if len(names) > MOST_ROWS:
        note += f" The {MOST_ROWS} heaviest of {len(names):,}."
    return LoadTable(noun, note, rows, None if bound is None else round(100 * bound / whole, 2))
