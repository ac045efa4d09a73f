"""What a worker does: the bytes of an instance file in, the bytes of its result file out."""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from blockshop import formats
from blockshop.batch.rows import BatchRow
from blockshop.instances import generate
from blockshop.model.errors import BlockshopWarning, PreconditionError, cause_of
from blockshop.model.schedule import Splitting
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
            warm_up(task.options["algorithm"], task.options["splitting"])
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


@cache
def warm_up(algorithm: str, splitting: Splitting) -> None:
    """Load, or compile, what the algorithm needs, so that a worker's first instance has its whole time limit."""
    hard = generate("tight", 40, 8)
    for stage in ("search", "exact") if algorithm == "auto" else (algorithm,):
        with suppress(PreconditionError):
            solve(hard, algorithm=stage, splitting=splitting, time_limit=5, iterations=1000, workers=1)
