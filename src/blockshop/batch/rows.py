"""The summary of a batch: one row for each input."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Literal

from blockshop.formats.files import replace_atomically
from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.model.result import Status
from blockshop.model.text import printable

SUMMARY = "summary.csv"


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    """What became of one input. `makespan` and `lower_bound` count the instance's `tick`, as its result file does.

    `result` names that file, in the output folder. `kept` is true if an earlier run made it.
    """

    instance: str
    status: Status | Literal["error"]
    makespan: int | None = None
    lower_bound: int | None = None
    gap: float | None = None
    seconds: float | None = None
    error: str | None = None
    algorithm: str | None = None
    tick: str | None = None
    result: str | None = None
    kept: bool = False


def write_summary(rows: Iterable[BatchRow], folder: Path) -> None:
    """`kept` is left out, so that running a finished batch again leaves its summary as it was."""
    header = [field.name for field in fields(BatchRow)][:-1]
    cells = [[printable(value) if isinstance(value, str) else value for value in astuple(row)[:-1]] for row in rows]
    replace_atomically(folder / SUMMARY, csv_bytes(header, cells))
