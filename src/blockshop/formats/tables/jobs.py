"""A jobs table to an instance."""

import re
from itertools import compress
from typing import Any

import numpy as np

from blockshop.formats.numbering import Numbering
from blockshop.formats.problems import blamed_on, shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.flags import read_flags
from blockshop.formats.tables.lists import Lists, read_lists
from blockshop.formats.tables.name_columns import first_rows, note_lookalikes, read_ids, read_names
from blockshop.formats.tables.names import MISSING
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.scaling import in_ticks, setting
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.times import read_times
from blockshop.formats.tables.unread import note_unread
from blockshop.model.arrays import offsets
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.text import counted, listing

_JOB_TIMES = ("duration", "release", "deadline")
_PAUSES = ("tuning", "switching")
_SETTINGS = (*_PAUSES, "lasers", "resolution", "machine_order")


def read_jobs(table: Table) -> Instance:
    # An instance without jobs is written as one row of settings.
    has_jobs = any(any(table.cells(field).values) for field in table.fields if field not in _SETTINGS)
    has_jobs = has_jobs or not table.fields.keys() & _SETTINGS
    times = read_times(table, Numbers(table), (*_JOB_TIMES, *_PAUSES, "resolution"), required=["duration"] * has_jobs)
    order = read_lists(table, "machine_order").names
    lists = read_lists(table, "machines", known=order) if "machines" in table.fields else read_flags(table)
    ids = read_ids(table, "job", "J") if has_jobs else Column.of(map(str, range(len(table))))
    sources = read_names(table, "source", optional=True)
    lasers = table.read("lasers", _laser_count)
    table.problems.check()

    for pause in _PAUSES:
        setting(table, pause, times.columns.get(pause))
    laser_count = setting(table, "lasers", lasers)
    ticks, tick = in_ticks(table, times)
    shared: dict[str, Column[Any]] = {field: column for field, column in times.columns.items() if field in _JOB_TIMES}
    if "release" in shared:
        shared["release"] = shared["release"].replaced(value or 0 for value in shared["release"].values)
    table.problems.check()
    rows = first_rows(
        table, "job", ids, {field: column.codes for field, column in (shared | {"source": sources}).items()}
    )
    _demand_machines(table, ids, lists, ticks["duration"] > 0)
    lists = lists.gathered(table, "machines" if "machines" in table.fields else "job", ids)

    kept = ticks["duration"][rows] > 0
    if has_jobs and not kept.all():
        skipped = [shown(job) for job in compress(ids.values, ~kept)]
        table.notes["zero"] = f"skipped {counted(len(skipped), 'job')} of duration 0: {listing(skipped, most=5)}"
    note_lookalikes(table, "machine", [*order, *lists.names])
    note_lookalikes(table, "source", sources.values)
    note_unread(table)
    table.finish()

    rows = rows[kept]
    machines, senders = Numbering[str](), Numbering[str]({"": 0})
    machines.numbers(order)
    used = lists.items[kept.repeat(lists.sizes)]
    if "machines" in table.fields:  # in order of appearance, and without those of skipped jobs
        present, first_use = np.unique(used, return_index=True)
        machines.numbers(lists.names[machine] for machine in present[first_use.argsort()].tolist())
    else:
        machines.numbers(lists.names)
    source = senders.numbers(sources.at(rows)) - 1
    with blamed_on(table.name):
        return Instance.from_arrays(
            job_ids=list(compress(ids.values, kept.tolist())),
            machines=list(machines),
            duration=ticks["duration"][rows],
            first_operation=offsets(lists.sizes[kept]),
            operation_machine=np.array([machines.get(name, -1) for name in lists.names], dtype=np.int64)[used],
            release=ticks["release"][rows] if "release" in ticks else None,
            deadline=ticks["deadline"][rows] if "deadline" in ticks else None,
            sources=list(senders)[1:],
            source=source,
            tuning=int(ticks["tuning"].max(initial=0)) if "tuning" in ticks else 0,
            lasers=laser_count,
            switching=int(ticks["switching"].max(initial=0)) if "switching" in ticks else 0,
            tick=tick,
        )


def _laser_count(cell: str) -> int | None:
    if not cell or cell.lower() in MISSING:
        return None
    if not (match := re.fullmatch(r"([1-9][0-9]{0,17})(?:[.,]0{1,2})?", cell)):
        raise InputError(f"{shown(cell)} is not a whole number of lasers, 1 or more")
    return int(match[1])


def _demand_machines(table: Table, ids: Column[str], lists: Lists, takes_time: np.ndarray) -> None:
    field = "machines" if "machines" in table.fields else "duration"
    idle = (lists.sizes == 0) & takes_time
    table.blame(field, idle, lambda row: f"job {shown(ids.values[ids.codes[row]])} has no machines")
