"""Write anything in the format that a file's ending names."""

import os
from typing import TYPE_CHECKING, TypeAlias

from blockshop.activity import doing
from blockshop.formats.collector import collector_paused
from blockshop.formats.files import PathLike, output_ending, replace_atomically
from blockshop.formats.json.writer import json_bytes
from blockshop.formats.problems import blamed_on, shown
from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.formats.tables.schedule_writer import instance_rows, schedule_rows
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.text import printable

if TYPE_CHECKING:
    from blockshop.comparison import AlgorithmComparison, DesignComparison
    from blockshop.network import Plan
    from blockshop.network.simulation import Study

Writable: TypeAlias = "Instance | Result | Plan | Study | AlgorithmComparison | DesignComparison"

DELIMITERS = {".csv": ",", ".tsv": "\t"}
INSTANCE_ENDINGS = (".json", *DELIMITERS)
RESULT_ENDINGS = (*INSTANCE_ENDINGS, ".html", ".svg", ".png", ".pdf")


def write(item: Writable, path: PathLike, *, by_stream: bool = False) -> None:
    """Write an instance, result, plan, study or comparison atomically. `-` is JSON on standard output.

    The ending picks the format: .json, .csv or .tsv, and for a result or plan also .html, .svg, .png or .pdf.
    With `by_stream`, the table of a plan of streams has a row for each repeating transmission, not for each packet's.
    """
    name = printable(os.fspath(path))
    with blamed_on(name), doing(f"writing {name}"):
        data = render(item, output_ending(path), by_stream=by_stream)
    replace_atomically(path, data)


def render(item: Writable, ending: str, *, by_stream: bool = False) -> bytes:
    """What `write` would put in a file with this ending."""
    ending = "." + ending.lower().removeprefix(".")
    try:
        with collector_paused():
            return _render_by_stream(item, ending) if by_stream else _render_any(item, ending)
    except UnicodeEncodeError as error:
        raise InputError(f"a name holds {shown(error.object[error.start])}, which is not a character") from None


def _render_by_stream(item: Writable, ending: str) -> bytes:
    from blockshop.formats.tables.stream_writer import stream_table
    from blockshop.network.cycle.plans import CyclePlan

    if not isinstance(item, CyclePlan) or ending not in DELIMITERS:
        raise InputError("only a plan of streams can be written by stream, and only as .csv or .tsv")
    return stream_table(item, DELIMITERS[ending])


def _render_any(item: Writable, ending: str) -> bytes:
    """Each kind's module is imported only once the commoner kinds are ruled out."""
    if isinstance(item, Instance | Result):
        return _render(item, ending)
    from blockshop.network import Plan

    if isinstance(item, Plan):
        return _render(item, ending)
    from blockshop.network.simulation import Study

    if isinstance(item, Study):
        from blockshop.formats.study import render_study

        return render_study(item, ending)
    from blockshop.comparison import AlgorithmComparison, DesignComparison

    if isinstance(item, AlgorithmComparison | DesignComparison):
        from blockshop.formats.comparison import render_comparison

        return render_comparison(item, ending)
    raise InputError(f"only an instance, result, plan, study or comparison can be written, not {type(item).__name__}")


def _render(item: "Instance | Result | Plan", ending: str) -> bytes:
    endings = INSTANCE_ENDINGS if isinstance(item, Instance) else RESULT_ENDINGS
    if ending not in endings:
        raise InputError(f"the ending picks the format, and must be one of {' '.join(endings)}")
    if ending == ".json":
        return json_bytes(item)
    delimiter = DELIMITERS.get(ending, "")
    if isinstance(item, Instance):
        return csv_bytes(*instance_rows(item), delimiter=delimiter)
    if ending not in INSTANCE_ENDINGS:
        from blockshop import report

        return report.render(item, ending)
    if isinstance(item, Result):
        return csv_bytes(*schedule_rows(item), delimiter=delimiter)
    from blockshop.formats.tables.plan_writer import plan_table

    return plan_table(item, delimiter)
