"""A table of blocks to a result. A table proves nothing, so the result claims nothing."""

import numpy as np

from blockshop.formats.tables.lists import read_lists
from blockshop.formats.tables.name_columns import read_names
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.scaling import in_ticks
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.times import read_times
from blockshop.model.arrays import offsets, spans
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule


def read_blocks(table: Table) -> Result:
    jobs = read_names(table, "job")
    lists = read_lists(table, "machines")
    times = read_times(table, Numbers(table), ("start", "end", "resolution"), required=("start", "end"))
    table.problems.check()
    ticks, tick = in_ticks(table, times)
    table.finish()

    # Rows of one job with the same times are one block, as where each operation has a row of its own.
    order = np.lexsort((ticks["end"], ticks["start"], jobs.codes))
    job, start, end = keys = np.stack([jobs.codes, ticks["start"], ticks["end"]])[:, order]
    opens = np.ones(len(table) + 1, dtype=bool)
    opens[1:-1] = np.diff(keys).any(axis=0)
    schedule = Schedule.from_arrays(
        job_ids=jobs.values,
        machines=lists.names,
        job=job[opens[:-1]],
        start=start[opens[:-1]],
        end=end[opens[:-1]],
        first_operation=offsets(lists.sizes[order])[opens],
        operation_machine=lists.items[spans(lists.first[order], lists.sizes[order])],
    )
    return Result(
        status="feasible", schedule=schedule, lower_bound=0, algorithm="unknown", proof="", seconds=0.0, tick=tick
    )
