"""Find the header among a table's first rows."""

from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest

from blockshop.formats.request import Kind, Request
from blockshop.formats.tables.headers.choices import check_choices, with_choices
from blockshop.formats.tables.headers.context import MarkedColumns, in_context
from blockshop.formats.tables.headers.header import Candidates, Header, Row
from blockshop.formats.tables.headers.headings import is_known, recognised
from blockshop.formats.tables.headers.layouts import (
    JOBS,
    LAYOUT_OF,
    LAYOUTS,
    NODE_TABLES,
    SCHEDULE,
    TIMETABLE,
    TRAFFIC,
    VAGUE_DURATIONS,
    Layout,
)

ROWS_SEARCHED = 100


def find_header(rows: Iterable[Row], request: Request, *, only: Kind | None = None) -> Header | None:
    """The likeliest header, complete or not, and maybe of `only` one kind. Of equally good rows the first wins."""
    check_choices({} if request.columns is None else request.columns)
    top = [(number, [cell.strip() for cell in cells]) for number, cells in islice(rows, ROWS_SEARCHED)]
    marks = MarkedColumns(top)
    headers = (
        header
        for row, below in zip_longest(top, top[1:])
        if request.columns or any(map(is_known, row[1]))
        for header in _readings(row, below, request, marks)
        if only in (None, header.layout.kind)
    )
    return max(headers, key=lambda header: header.merit(request.kind), default=None)


def header_of(cells: list[str], kind: Kind) -> Header:
    """The header of a table that was made from another form."""
    return _reading((0, cells), LAYOUT_OF[kind])


def _reading(row: Row, layout: Layout) -> Header:
    number, cells = row
    width = max((column + 1 for column, cell in enumerate(cells) if cell), default=0)
    candidates: Candidates = {}
    for column, cell in enumerate(cells):
        if found := recognised(cell, column, layout.kind):
            candidates.setdefault(found[0], []).append(found[1])
    return Header(number, cells[:width], layout, {field: sorted(headings) for field, headings in candidates.items()})


def _readings(row: Row, below: Row | None, request: Request, marks: MarkedColumns) -> Iterator[Header]:
    """The row as a header of each layout that knows one of its headings."""
    headers = {layout.kind: _reading(row, layout) for layout in LAYOUTS}
    traffic = in_context(with_choices(headers["traffic"], len(row[1]), request.columns or {}))
    duration = headers["jobs"].candidates.get("duration")
    is_plan = any(not headers[layout.kind].missing for layout in (SCHEDULE, TIMETABLE))
    for header in headers.values():
        if header.layout is TRAFFIC:
            header = marks.completed(traffic, below, is_wanted=request.kind == "traffic")
        # Beside a source, destinations and a size, a column called `time` or `length` is no duration.
        if header.layout is JOBS and not traffic.missing and duration and duration[0].key in VAGUE_DURATIONS:
            continue
        # Nearly any table has a column that could name a node, and one that could be a channel or a length. In a
        # plan, they list those of one transmission.
        if header.layout in NODE_TABLES and (
            is_plan or (header.layout.kind != request.kind and len(header.cells) != 2)
        ):
            continue
        if header.candidates:
            yield header
