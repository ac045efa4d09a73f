"""The layouts in which open shop instances are published: a plain matrix, Taillard's own, and MiniZinc data.

A row of the matrix is a source, and each of its times above 0 is a job on one machine.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

import numpy as np

from blockshop.formats.limits import check_count
from blockshop.formats.problems import blamed_on, shown, warn
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.text import counted
from blockshop.model.validation import MAX_HORIZON, MAX_OPERATIONS

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|$)")
_COMMENT = re.compile(r"#|%|//")
_TIME = re.compile(r"[0-9]{1,30}(?:\.[0-9]{0,12})?")
_SIZES = re.compile(r"[0-9]+(?:\s+[0-9]+)+")
_MINIZINC_MATRIX = re.compile(r"=\s*+(?:array2d\s*\([^\[;]{0,200})?\[([^\[\]]*+)\]")
_MINIZINC_SIZE = re.compile(r"\b(\w{1,40})\s*=\s*([0-9]{1,9})\s*;")
_MINIZINC_INDICES = re.compile(r"array2d\s*\(([^,\[;]{1,100}),([^,\[;]{1,100}),")
_JOB_SHOP_TITLE = re.compile(r"^\W*Nb of jobs\W+Nb of machines", re.IGNORECASE | re.MULTILINE)
_TAILLARD_NUMBERS = 6  # jobs, machines, two seeds, an upper and a lower bound
_FIRST_LINES = 100

_Matrix = list[list[int | Decimal]]


class _Line(NamedTuple):
    place: str
    words: list[str]

    @property
    def is_heading(self) -> bool:
        return not re.match(r"[-+.]?[0-9]", self.words[0])


def is_open_shop(text: str) -> bool:
    top = text[: 2**16]
    if re.search(r"=\s*+(?:array2d|\[\s*\|)", top):
        return True
    first = next((line for line in islice(_lines(top, ""), _FIRST_LINES) if not line.is_heading), None)
    return first is not None and _SIZES.fullmatch(" ".join(first.words)) is not None


def read_open_shop(text: str, name: str, sheet: str | int | None) -> Instance:
    """The instance numbered `sheet`, from 1, or else the first."""
    matrices = [_minizinc(text, name)] if re.search(r"=\s*+(?:array2d|\[)", text) else list(_matrices(text, name))
    number = "1" if sheet is None else str(sheet).strip()
    if number not in map(str, range(1, len(matrices) + 1)):
        raise InputError(
            f"{name}: there is no instance {shown(sheet)}; the file holds {len(matrices)}, numbered from 1"
        )
    if sheet is None and len(matrices) > 1:
        warn(name, f"read the first of {len(matrices)} instances; choose one with --sheet")
    if _JOB_SHOP_TITLE.search(text, endpos=2**16):
        warn(
            name,
            "these are the headings of Taillard's job shops; it is solved as an open shop, "
            "so the order of each job's operations is ignored",
        )
    with blamed_on(name):
        return _instance(matrices[int(number) - 1])


def _lines(text: str, name: str) -> Iterator[_Line]:
    for number, match in enumerate(_LINE.finditer(text), 1):
        if words := _COMMENT.split(match[1], maxsplit=1)[0].split():
            yield _Line(f"{name}, line {number}", words)


def _matrices(text: str, name: str) -> Iterator[_Matrix]:
    lines = _lines(text, name)
    may_end, cells = False, 0
    for line in lines:
        if line.is_heading:
            continue
        if may_end and len(line.words) == 1:  # some copies close an instance with its best known makespan
            may_end = False
            continue
        if len(line.words) not in (2, _TAILLARD_NUMBERS) or not all(map(_is_count, line.words[:2])):
            raise InputError(
                f"{line.place}: expected the numbers of jobs and machines, alone or with Taillard's seeds and bounds, "
                f"not {shown(' '.join(line.words))}"
            )
        jobs, machines = map(int, line.words[:2])
        check_count(line.place, cells := cells + jobs * machines, MAX_OPERATIONS, "operations")
        times = [_times(row) for row in _rows(lines, line, jobs, machines, "times")]
        if len(line.words) == _TAILLARD_NUMBERS:
            times = list(map(_by_machine, times, list(_rows(lines, line, jobs, machines, "machine numbers"))))
        may_end = machines > 1 or len(line.words) == _TAILLARD_NUMBERS
        yield times


def _is_count(word: str) -> bool:
    return re.fullmatch(r"[0-9]{1,18}", word) is not None and int(word) > 0


def _rows(lines: Iterator[_Line], sizes: _Line, jobs: int, machines: int, what: str) -> Iterator[_Line]:
    """One matrix. Headings may come before it, but not inside it."""
    found = 0
    for line in lines:
        if line.is_heading and not found:
            continue
        if len(line.words) != machines:
            is_job_shop = len(line.words) == 2 * machines and not line.is_heading
            advice = "; pairs of machine and time describe a job shop, not an open shop" if is_job_shop else ""
            raise InputError(
                f"{line.place}: expected {what} for {counted(machines, 'machine')}, but found {len(line.words)} "
                f"in {shown(' '.join(line.words))}{advice}"
            )
        yield line
        if (found := found + 1) == jobs:
            return
    raise InputError(
        f"{sizes.place}: announces {counted(jobs, 'job')}, but the {what} end after {counted(found, 'row')}"
    )


def _times(line: _Line) -> list[int | Decimal]:
    for column, word in enumerate(line.words, 1):
        if not _TIME.fullmatch(word):
            raise InputError(f"{line.place}, column {column}: {shown(word)} is not a time of 0 or more")
    return [Decimal(word) if "." in word else int(word) for word in line.words]


def _by_machine(times: list[int | Decimal], line: _Line) -> list[int | Decimal]:
    machines = [int(word) if _is_count(word) else 0 for word in line.words]
    if sorted(machines) != list(range(1, len(times) + 1)):
        raise InputError(
            f"{line.place}: expected each machine from 1 to {len(times)} once, not {shown(' '.join(line.words))}"
        )
    return [time for _, time in sorted(zip(machines, times, strict=True))]


def _minizinc(text: str, name: str) -> _Matrix:
    text = re.sub(r"%[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z)", "", text)
    found = _MINIZINC_MATRIX.findall(text) if "]" in text else []
    if len(found) != 1:
        raise InputError(f"{name}: expected one matrix of times in this MiniZinc data, but found {len(found)}")
    check_count(name, found[0].count(","), MAX_OPERATIONS, "operations")
    rows = [words for row in found[0].split("|") if (words := row.replace(",", " ").split())]
    sizes = {key.lower(): int(value) for key, value in _MINIZINC_SIZE.findall(text)}
    jobs = next((size for key, size in sizes.items() if "job" in key or key == "n"), None)
    machines = next((size for key, size in sizes.items() if "mach" in key or key == "m"), None)
    is_turned = _rows_are_machines(text, jobs, machines)
    height, width = (machines, jobs) if is_turned else (jobs, machines)
    if "|" in found[0] and rows:
        height, width = height or len(rows), width or len(rows[0])
    elif not height or not width:
        raise InputError(f"{name}: expected n_jobs and n_machines, both above 0, beside the matrix of times")
    elif rows:
        rows = [rows[0][begin : begin + width] for begin in range(0, len(rows[0]), width)]
    if len(rows) != height or any(len(row) != width for row in rows):
        raise InputError(f"{name}: expected {height} rows of {width} times, but found {sum(map(len, rows))} times")
    matrix = [_times(_Line(f"{name}, row {number}", row)) for number, row in enumerate(rows, 1)]
    return list(map(list, zip(*matrix, strict=True))) if is_turned else matrix


def _rows_are_machines(text: str, jobs: int | None, machines: int | None) -> bool:
    """What the index sets of `array2d` say, by their names or else by their sizes."""
    if not (indices := _MINIZINC_INDICES.search(text)):
        return False
    down, across = (index.lower() for index in indices.groups())
    if re.search(r"mach|\bm\b", down) or re.search(r"job|\bn\b", across):
        return not re.search(r"job|\bn\b", down)
    ends = re.fullmatch(r"\s*([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})\s*", down)
    return ends is not None and jobs != machines == int(ends[2]) - int(ends[1]) + 1


def _instance(matrix: _Matrix) -> Instance:
    decimals = (time for row in matrix for time in row if isinstance(time, Decimal))
    places = max((len(f"{time:f}".partition(".")[2].rstrip("0")) for time in decimals), default=0)
    if max(map(max, matrix)) > MAX_HORIZON // 10**places:
        raise InputError("a time is past the limit of 2^60 ticks")
    ticks = np.array([[int(time * 10**places) for time in row] for row in matrix], dtype=np.int64)
    row, column = ticks.nonzero()
    senders, source = np.unique(row, return_inverse=True)
    return Instance.from_arrays(
        job_ids=[f"J{job + 1}-M{machine + 1}" for job, machine in zip(row.tolist(), column.tolist(), strict=True)],
        machines=[f"M{machine + 1}" for machine in range(ticks.shape[1])],
        duration=ticks[row, column],
        first_operation=np.arange(len(row) + 1),
        operation_machine=column,
        sources=[f"J{job + 1}" for job in senders.tolist()],
        source=source,
        tick=f"{Decimal(10) ** -places:f}" if places else None,
    )
