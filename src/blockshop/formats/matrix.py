"""A vector of durations and a job-by-machine matrix of zeros and ones, to an instance."""

from typing import Any

import numpy as np

from blockshop.formats.limits import check_count
from blockshop.formats.problems import Problems, blamed_on, first_few, shown
from blockshop.formats.tables.cells import cell_text
from blockshop.formats.tables.headers.search import header_of
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.scaling import in_ticks
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.times import read_times
from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.validation import MAX_OPERATIONS

_NAME = "the matrix"


def instance_from_matrix(durations: Any, matrix: Any) -> Instance:
    """A duration of 0 is no operation, so its job is left out."""
    (jobs, machines), row, column = _ones(matrix)
    index = matrix.index if hasattr(matrix, "iloc") else None
    duration, tick = _durations(durations, index)
    if len(duration) != jobs:
        raise InputError(
            f"there are {len(duration)} durations, but the matrix has {jobs} rows; it needs one row for each job"
        )
    ids = _labels(index, "J", jobs)
    kept = duration > 0
    with blamed_on(_NAME):
        return Instance.from_arrays(
            job_ids=[ids[job] for job in kept.nonzero()[0].tolist()],
            machines=_labels(getattr(matrix, "columns", None), "M", machines),
            duration=duration[kept],
            first_operation=offsets(np.bincount(row, minlength=jobs)[kept]),
            operation_machine=column[kept[row]],
            tick=tick,
        )


def _ones(matrix: Any) -> tuple[tuple[int, int], Ints, Ints]:
    """The shape, and where the ones are, row by row. A sparse matrix is never made dense."""
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo()
        shape, row, column, values = sparse.shape, sparse.row, sparse.col, sparse.data
    else:
        try:
            dense = np.asarray(matrix)
            dense = dense.reshape(0, 0) if dense.shape == (0,) else dense
            shape, (row, column) = dense.shape, (dense != 0).nonzero()
        except (ValueError, TypeError):
            raise InputError(f"{_NAME} must have rows of equal length, with a 0 or 1 for each machine") from None
        values = dense[row, column]
    check_count(_NAME, len(values), MAX_OPERATIONS, "operations")
    problems = Problems(_NAME)
    for at in first_few(((values != 0) & (values != 1)).nonzero()[0]):
        problems.add(f"row {row[at] + 1}, column {column[at] + 1}", f"{shown(values[at])} is not the number 0 or 1")
    problems.check()
    row, column = row[values == 1].astype(np.int64), column[values == 1].astype(np.int64)
    order = order_by(row, column)
    return shape, row[order], column[order]


def _durations(durations: Any, index: Any) -> tuple[Ints, str | None]:
    """Read as a table's column is, so that decimals and units mean the same."""
    if isinstance(durations, str) or not hasattr(durations, "__iter__"):
        raise InputError(f"the durations must be a list or an array, not {type(durations).__name__}")
    is_labelled = hasattr(durations, "iloc") and index is not None and durations.index.is_unique
    if is_labelled and set(index) == set(durations.index):  # the same jobs, but maybe in another order
        durations = durations.loc[index]
    values = durations.to_numpy() if hasattr(durations, "to_numpy") else durations
    header = header_of(["job", "duration"], "jobs")
    table = Table("the durations", header, ((row, ["J", cell_text(value)]) for row, value in enumerate(values, 1)))
    times = read_times(table, Numbers(table), ["duration"], required=["duration"])
    table.problems.check()
    ticks, tick = in_ticks(table, times)
    table.finish()
    return ticks["duration"], tick


def _labels(labels: Any, prefix: str, count: int) -> list[str]:
    """A frame's own labels, unless they merely count from 0."""
    if labels is None or list(labels) == list(range(count)):
        return [f"{prefix}{number}" for number in range(1, count + 1)]
    return [cell_text(label) for label in labels]
