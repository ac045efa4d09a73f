"""Instances and schedules as rows, with times in the user's unit."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import TypeAlias

import numpy as np

from blockshop.formats.records import block_columns, job_columns
from blockshop.formats.tables.names import list_cell, name_cell, spaces_suffice
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.ticks import Tick
from blockshop.model.validation import NO_DEADLINE

Rows: TypeAlias = tuple[list[str], Iterator[Sequence[object]]]


def instance_rows(instance: Instance) -> Rows:
    """A jobs table. What holds for the whole instance stands in further columns of the first row."""
    suffix, times = _time_style(instance.tick)
    machines = _list_style(instance.machines)
    wanted = {
        "job": True,
        f"duration{suffix}": True,
        "machines": True,
        f"release{suffix}": instance.has_releases,
        f"deadline{suffix}": bool((instance.deadline != NO_DEADLINE).any()),
        "source": bool((instance.source >= 0).any()),
    }
    header = [column for column, present in wanted.items() if present]
    settings: dict[str, object] = {}
    if instance.tuning:
        settings[f"tuning{suffix}"] = times([instance.tuning])[0]
    if instance.lasers is not None:
        settings["lasers"] = instance.lasers
    if instance.switching:
        settings[f"switching{suffix}"] = times([instance.switching])[0]
    if instance.tick is not None:
        settings["resolution"] = instance.tick
    first_use = np.unique(instance.operation_machine, return_index=True)[1]
    if len(first_use) < len(instance.machines) or (first_use[1:] < first_use[:-1]).any():
        settings["machine_order"] = machines(instance.machines)

    def rows() -> Iterator[Sequence[object]]:
        for jobs in job_columns(instance):
            columns = (
                map(name_cell, jobs.id),
                times(jobs.duration),
                map(machines, jobs.machines),
                times(jobs.release),
                times(jobs.deadline),
                (source and name_cell(source) for source in jobs.source),
            )
            yield from zip(*(cells for cells, kept in zip(columns, wanted.values(), strict=True) if kept), strict=True)

    return _with_settings(header, rows(), settings)


def schedule_rows(result: Result) -> Rows:
    """One row for each block, in time order."""
    suffix, times = _time_style(result.tick)

    def rows() -> Iterator[Sequence[object]]:
        if result.schedule is not None:
            machines = _list_style(result.schedule.machines)
            for job, start, end, used in block_columns(result.schedule):
                yield from zip(map(name_cell, job), times(start), times(end), map(machines, used), strict=True)

    settings: dict[str, object] = {"resolution": result.tick} if result.tick and result.makespan else {}
    return _with_settings(["job", f"start{suffix}", f"end{suffix}", "machines"], rows(), settings)


def _with_settings(header: list[str], rows: Iterator[Sequence[object]], settings: dict[str, object]) -> Rows:
    def extended() -> Iterator[Sequence[object]]:
        yield (*next(rows, [None] * len(header)), *settings.values())
        blank = (None,) * len(settings)
        yield from ((*row, *blank) for row in rows)

    return [*header, *settings], extended() if settings else rows


def _time_style(tick: str | None) -> tuple[str, Callable[[Sequence[int | None]], Sequence[object]]]:
    """The unit as a header's suffix, and what turns ticks into that unit."""
    parsed = Tick.parse(tick or "1")
    if not parsed.is_decimal:
        raise InputError(f"times in ticks of {tick} have no exact decimals for a table; write it as JSON")
    suffix = f"_{parsed.unit}" if parsed.unit else ""
    if parsed.size == 1:
        return suffix, lambda ticks: ticks
    return suffix, lambda ticks: [None if time is None else Decimal(parsed.number(time)) for time in ticks]


def _list_style(machines: Sequence[str]) -> Callable[[Sequence[str]], str]:
    """One style for the whole column, since a reader weighs each cell's spaces against the other cells."""
    return " ".join if spaces_suffice(machines) else cache(partial(list_cell, bracketed=True))
