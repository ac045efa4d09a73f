"""From text, a workbook or records to a table, and from the table to what it describes."""

from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from blockshop.formats.foreign.open_shop import is_open_shop, read_open_shop
from blockshop.formats.problems import refuse_sheet, shown, warn
from blockshop.formats.tables.blocks import read_blocks
from blockshop.formats.tables.delimited import Delimited
from blockshop.formats.tables.frames import record_rows
from blockshop.formats.tables.headers import ROWS_SEARCHED, Header, find_header
from blockshop.formats.tables.jobs import read_jobs
from blockshop.formats.tables.layouts import JOBS, LAYOUTS, RECEIVERS, SCHEDULE, STREAMS, Kind
from blockshop.formats.tables.receivers import read_channels
from blockshop.formats.tables.table import Table
from blockshop.model.errors import InputError
from blockshop.model.text import listing

if TYPE_CHECKING:
    from blockshop.formats.detect import Content, Sheet


def parse_text(text: str, name: str, wanted: Kind | None, sheet: "Sheet") -> "Content":
    delimited = Delimited(text, name, wanted)
    if (delimited.header is None or delimited.header.missing) and is_open_shop(text):
        return read_open_shop(text, name, sheet)
    refuse_sheet(name, sheet)
    return _content(delimited.table(_usable(delimited.header, name, wanted)))


def parse_workbook(data: bytes, name: str, wanted: Kind | None, sheet: "Sheet") -> "Content":
    """The chosen sheet, or else the first that holds the wanted kind of table."""
    from blockshop.formats.tables.workbook import read_sheets

    sheets, failure = read_sheets(data, name, sheet)
    found = [(each, header) for each in sheets if (header := find_header(each.rows(), wanted))]
    fitting = [pair for pair in found if _is_usable(pair[1]) and _is_kind(pair[1], wanted)]
    if failure is not None and not fitting:
        raise failure
    if not found:
        raise _no_header(name, wanted)
    chosen, header = fitting[0] if fitting else max(found, key=lambda pair: pair[1].merit(wanted))
    if len(fitting) > 1:
        others = listing([shown(each.title) for each, _ in fitting[1:]])
        warn(name, f"read the sheet {shown(chosen.title)} and not {others}; choose one with --sheet")
    if failure is not None:
        warn(name, f"read the sheet {shown(chosen.title)}, but could not look at all the others: {failure}")
    name = f"{name}, sheet {shown(chosen.title)}"
    return _content(Table(name, _usable(header, name, wanted), chosen.rows()))


def parse_records(source: Any, name: str, wanted: Kind | None) -> "Content":
    rows = record_rows(source, name)
    top = list(islice(rows, ROWS_SEARCHED))
    if top == [(0, [])]:  # no records at all, and so no keys to serve as a header
        layout = next(layout for layout in LAYOUTS if layout.kind == (wanted or "jobs") and layout is not STREAMS)
        top = [(0, list(layout.required))]
    return _content(Table(name, _usable(find_header(top, wanted), name, wanted), chain(top, rows)))


def _content(table: Table) -> "Content":
    layout = table.header.layout
    if layout is JOBS:
        return read_jobs(table)
    if layout is SCHEDULE:
        return read_blocks(table)
    if layout is RECEIVERS:
        return read_channels(table)
    from blockshop.formats.tables.traffic import read_packets, read_streams

    return read_streams(table) if layout is STREAMS else read_packets(table)


def _is_kind(header: Header, wanted: Kind | None) -> bool:
    return header.layout.kind == wanted if wanted else header.layout is not RECEIVERS


def _is_usable(header: Header) -> bool:
    return not header.missing or header.may_be_matrix


def _usable(header: Header | None, name: str, wanted: Kind | None) -> Header:
    if header is None:
        raise _no_header(name, wanted)
    if not _is_usable(header):
        raise header.refusal(name)
    return header


def _no_header(name: str, wanted: Kind | None) -> InputError:
    kinds = [wanted] if wanted else ["jobs", "traffic"]
    needs = "; ".join(
        f"a {layout.kind} table needs the columns {listing(layout.required)}"
        for layout in LAYOUTS
        if layout.kind in kinds and layout is not STREAMS
    )
    return InputError(f"{name}: found no header in the first {ROWS_SEARCHED} rows; {needs}")
