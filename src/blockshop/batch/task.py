"""What a worker does: the bytes of an instance file in, the bytes of its result file out."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

from blockshop import formats
from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.batch.rows import BatchRow
from blockshop.jit import load_numba
from blockshop.model.errors import BlockshopWarning, cause_of
from blockshop.solver import solve


@dataclass(frozen=True)
class FileTask:
    name: str
    data: bytes
    sheet: str | None
    options: dict[str, Any]


class Solved(NamedTuple):
    row: BatchRow
    result: bytes | None
    warnings: list[str]


def solve_file(task: FileTask) -> Solved:
    """Whatever goes wrong becomes the row's error."""
    document = None
    with warnings.catch_warnings(record=True, action="always", category=BlockshopWarning) as caught:
        try:
            instance = formats.parse_instance(task.data, task.name, sheet=task.sheet)
            if task.options["algorithm"] not in ALGORITHMS:  # a search, whose first instance needs its whole time too
                load_numba()
            result = solve(instance, workers=1, **task.options)
            document = formats.render(result, ".json")
        except Exception as error:
            row = failure(task.name, error)
        else:
            row = BatchRow(
                instance=task.name,
                status=result.status,
                makespan=result.makespan,
                lower_bound=result.lower_bound,
                gap=result.gap,
                seconds=round(result.seconds, 6),
                algorithm=result.algorithm,
                tick=result.tick,
            )
    return Solved(row, document, [str(warning.message) for warning in caught if warning.category is BlockshopWarning])


def failure(name: str, error: Exception) -> BatchRow:
    return BatchRow(instance=name, status="error", error=" ".join(map(str.strip, cause_of(error).splitlines())))
