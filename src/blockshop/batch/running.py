"""`solve_batch`. This process alone touches files, so that workers need not share its file system."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from blockshop.batch.inputs import find_inputs
from blockshop.batch.journal import Journal, digest
from blockshop.batch.rows import BatchRow, write_summary
from blockshop.batch.task import FileTask, Solved, failure, solve_file
from blockshop.executor import Lost, run_tasks
from blockshop.formats.files import read_bytes
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting
from blockshop.model.text import listing
from blockshop.solver import solve


def solve_batch(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    output_dir: str | os.PathLike[str],
    *,
    algorithm: str = "auto",
    time_limit: float | None = 10.0,
    seed: int = 0,
    iterations: int | None = None,
    splitting: Splitting = "free",
    epsilon: float | None = None,
    sheet: str | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[BatchRow | None, int, int], object] | None = None,
) -> list[BatchRow]:
    """Solve each file, and each file in each folder, on one core; write its result and `summary.csv` to `output_dir`.

    A file that cannot be solved gets a row with the status `error`. A result is kept if an earlier run made it from
    the same bytes with the same options. The options of `solve` apply to each instance.

    Args:
        workers: How many instances to solve at once. The default is one for each core.
        cluster: The address of a Dask scheduler, whose workers then do the solving.
        on_progress: Called with each new row, how many rows there are so far, and how many there will be.
            The first call, before any work, has None for the row.

    Returns:
        The rows of the summary, in the order of the inputs.
    """
    options: dict[str, Any] = {
        "algorithm": algorithm,
        "time_limit": time_limit,
        "seed": seed,
        "iterations": iterations,
        "splitting": splitting,
        "epsilon": epsilon,
    }
    solve(Instance([]), workers=1, **options)  # so that a bad option is one error, and not one in every row
    named = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    inputs = find_inputs(named, Path(output_dir))
    if not inputs:
        raise InputError(f"there are no instance files in {listing([str(path) for path in named]) or 'an empty list'}")

    batch = _Batch(inputs, Path(output_dir), sheet, options, on_progress or (lambda *_: None))
    unsolved = [number for number in range(len(inputs)) if not batch.settle_without_solving(number)]
    answers = run_tasks(
        solve_file,
        batch.tasks(unsolved),
        len(unsolved),
        workers=workers,
        cluster=cluster,
        may_crash=True,
    )
    rows_before = len(batch.rows)
    try:
        with closing(answers):
            for task, answer in answers:
                batch.settle(task, answer)
    finally:
        rows = [batch.rows[number] for number in sorted(batch.rows)]
        if len(rows) > rows_before or not unsolved:  # A run that did nothing leaves the last summary true.
            write_summary(rows, Path(output_dir))
    return rows


class _Batch:
    def __init__(
        self,
        inputs: list[Path],
        folder: Path,
        sheet: str | None,
        options: dict[str, Any],
        on_progress: Callable[[BatchRow | None, int, int], object],
    ) -> None:
        self._inputs, self._sheet, self._options, self._on_progress = inputs, sheet, options, on_progress
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._journal = Journal(folder)
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"{folder}: cannot be the output folder: {cause}") from None
        self._names = self._journal.result_names(inputs)
        self._sent: list[tuple[int, str]] = []
        self.rows: dict[int, BatchRow] = {}
        on_progress(None, 0, len(inputs))

    def settle_without_solving(self, number: int) -> bool:
        """Whether the input is unreadable, or has its result already."""
        if (data := self._read(number)) is not None and (
            row := self._journal.finished(self._inputs[number], self._made_from(data))
        ):
            self._add(number, row)
        return number in self.rows

    def tasks(self, numbers: list[int]) -> Iterator[FileTask]:
        """Each file is read again when its turn comes, since all of them together might not fit in memory."""
        for number in numbers:
            if (data := self._read(number)) is not None:
                self._sent.append((number, self._made_from(data)))
                yield FileTask(str(self._inputs[number]), data, self._sheet, self._options)

    def settle(self, task: int, answer: Solved | Lost) -> None:
        number, made_from = self._sent[task]
        path = self._inputs[number]
        if isinstance(answer, Lost):
            answer = Solved(BatchRow(instance=str(path), status="error", error=answer.cause), None, [])
        row = answer.row
        if answer.result is not None:
            row = replace(row, result=self._names[number])
            self._journal.save(path, made_from, row, answer.result)
        self._add(number, row)
        for message in answer.warnings:
            warnings.warn(message if str(path) in message else f"{path}: {message}", BlockshopWarning, stacklevel=3)

    def _read(self, number: int) -> bytes | None:
        try:
            return read_bytes(self._inputs[number])
        except InputError as error:
            self._add(number, failure(str(self._inputs[number]), error))
            return None

    def _made_from(self, data: bytes) -> str:
        limit = self._options["time_limit"]
        options = self._options | {"time_limit": None if limit is None else float(limit), "sheet": self._sheet}
        return digest(f"{digest(data)} {json.dumps(options, sort_keys=True, default=str)}".encode())

    def _add(self, number: int, row: BatchRow) -> None:
        self.rows[number] = row
        self._on_progress(row, len(self.rows), len(self._inputs))
