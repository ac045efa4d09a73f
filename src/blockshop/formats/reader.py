"""The public readers. Each asks for one kind of content, and says what it found if that is another."""

import os
from typing import TYPE_CHECKING, Any, cast

from blockshop.formats.detect import Content, answer, parse
from blockshop.formats.files import PathLike, input_name, read_bytes
from blockshop.formats.problems import refuse_sheet
from blockshop.formats.request import Columns, Request, Sheet
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result

if TYPE_CHECKING:
    from fractions import Fraction

    from blockshop.network import Plan, Traffic

_DESCRIPTIONS = {
    "Instance": "an instance",
    "Result": "a schedule",
    "Plan": "a plan",
    "Traffic": "a traffic table",
}


def read(path: PathLike, *, sheet: Sheet = None) -> Instance:
    """The instance in a JSON file, jobs table, open shop file or plan. `-` is standard input.

    `sheet` picks a workbook's sheet, by name or from 1, or one of several open shop instances.
    """
    _check_path(path)
    return parse_instance(read_bytes(path), input_name(path), sheet=sheet)


def parse_instance(data: bytes, name: str, *, sheet: Sheet = None) -> Instance:
    """Like `read`, for a file's bytes. Messages call it `name`."""
    return as_instance(parse(data, name, "jobs", sheet), name)


def as_instance(content: Content, name: str) -> Instance:
    """An instance itself, or that of a plan."""
    if isinstance(content, Instance):
        return content
    return _as_plan(content, name, "an instance").instance


def read_result(path: PathLike) -> Result:
    """The result in a JSON schedule, a plan or a table of blocks. Reading does not verify it."""
    _check_path(path)
    content = parse(read_bytes(path), input_name(path), "schedule", None)
    return content if isinstance(content, Result) else _as_plan(content, input_name(path), "a schedule").result


def read_plan(path: PathLike) -> "Plan":
    """The plan in a JSON file."""
    _check_path(path)
    return _as_plan(parse(read_bytes(path), input_name(path), None, None), input_name(path), "a plan in JSON")


def read_traffic(source: Any, *, sheet: Sheet = None, columns: Columns | None = None) -> "Traffic":
    """The packets or streams of a table, a matrix, a DBC file or a packet list.

    Args:
        source: A path, records or a data frame.
        sheet: A workbook's sheet, by name or from 1, or the key of one of several lists in JSON.
        columns: Which column holds a field, by heading or from 1, as in `{"bytes": "Groesse"}`. The field may carry a
            unit, as `period_ms` does. With None for its column, a field is not read.
    """
    from blockshop.network import Traffic

    content, name = _load(source, Request("traffic", sheet, columns))
    if not isinstance(content, Traffic):
        raise _mismatch(content, name, "a traffic table")
    return content


def read_receivers(source: Any, *, sheet: Sheet = None) -> dict[str, str]:
    """Each node's channel, from a receivers table or a plan, given as a path, records or a data frame."""
    content, name = _load(source, Request("receivers", sheet))
    if isinstance(content, dict):
        return cast("dict[str, str]", content)
    return dict(_as_plan(content, name, "a receivers table").receivers)


def read_senders(source: Any, *, sheet: Sheet = None) -> dict[str, str]:
    """The channel to which each sender is fixed, from a table given as a path, records or a data frame."""
    content, name = _load(source, Request("senders", sheet))
    if not isinstance(content, dict):
        raise _mismatch(content, name, "a senders table")
    return cast("dict[str, str]", content)


def read_distances(source: Any, *, sheet: Sheet = None) -> "dict[str, Fraction]":
    """The seconds that light takes between each node and the coupler, from a table of fibre lengths or delays."""
    content, name = _load(source, Request("distances", sheet))
    if not isinstance(content, dict):
        raise _mismatch(content, name, "a distances table")
    return cast("dict[str, Fraction]", content)


def from_table(table: Any) -> Instance:
    """The instance of a jobs table: records, a dictionary of columns, or a pandas or Polars frame."""
    content, name = _load(table, Request("jobs"))
    if not isinstance(content, Instance):
        raise _mismatch(content, name, "a jobs table")
    return content


def from_matrix(durations: Any, matrix: Any) -> Instance:
    """The instance in which job `j` lasts `durations[j]`, and runs on machine `m` if `matrix[j][m]` is 1.

    Jobs are J1, J2, ... and machines M1, M2, ..., unless the matrix is a data frame that names them.
    """
    from blockshop.formats.matrix import instance_from_matrix

    return instance_from_matrix(durations, matrix)


def _load(source: Any, request: Request) -> tuple[Content, str]:
    if isinstance(source, str | os.PathLike):
        return answer(read_bytes(source), input_name(source), request), input_name(source)
    from blockshop.formats.tables.dispatch import records_content

    refuse_sheet("the table", request.sheet)
    return records_content(source, "the table", request), "the table"


def _check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}; from_table takes records and data frames")


def _as_plan(content: Content, name: str, wanted: str) -> "Plan":
    from blockshop.network import Plan

    if not isinstance(content, Plan):
        raise _mismatch(content, name, wanted)
    return content


def _mismatch(content: Content, name: str, wanted: str) -> InputError:
    found = type(content).__name__
    advice = "; `plan` turns traffic into a schedule" if found == "Traffic" else ""
    return InputError(f"{name}: this is {_DESCRIPTIONS[found]}, not {wanted}{advice}")
