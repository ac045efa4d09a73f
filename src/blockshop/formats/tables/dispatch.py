"""From text, a workbook or records to a table, and from the table to what it describes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from blockshop.formats.foreign.open_shop import is_open_shop, read_open_shop
from blockshop.formats.problems import refuse_sheet, shown, warn
from blockshop.formats.request import Request
from blockshop.formats.tables.blocks import read_blocks
from blockshop.formats.tables.frames import record_rows
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.layouts import DISTANCES, JOBS, LAYOUT_OF, NODE_TABLES, SCHEDULE, TRAFFIC
from blockshop.formats.tables.headers.refusal import fits, refusal
from blockshop.formats.tables.headers.search import ROWS_SEARCHED, find_header
from blockshop.formats.tables.jobs import read_jobs
from blockshop.formats.tables.json_records import lists_of_records
from blockshop.formats.tables.nodes import read_channels, read_delays
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.text.aligned import Aligned
from blockshop.formats.tables.text.delimited import Delimited
from blockshop.formats.tables.traffic.square import Square, find_square, square_table
from blockshop.model.errors import InputError
from blockshop.model.text import listing

if TYPE_CHECKING:
    from blockshop.formats.detect import Content


class _Grid(NamedTuple):
    """A sheet or a list of records, with the header or the square matrix that its `top` rows hold."""

    name: str
    top: list[Row]
    rows: Callable[[], Iterable[Row]]
    header: Header | None
    square: Square | None

    @classmethod
    def of(cls, name: str, rows: Iterable[Row], request: Request) -> "_Grid":
        rest = iter(rows)
        top = list(islice(rest, ROWS_SEARCHED))
        header = find_header(top, request)
        return cls(name, top, lambda: chain(top, rest), header, _square(top, header, request))

    def suits(self, request: Request) -> bool:
        return self.square is not None or fits(self.header, request)

    def content(self, request: Request) -> "Content":
        if self.square:
            return table_content(square_table(self.name, self.square, self.rows(), ""), request)
        if self.header is None or not fits(self.header, request):
            raise refusal(self.name, [self.top], request)
        return table_content(Table(self.name, self.header, self.rows()), request)


def text_content(text: str, name: str, request: Request) -> "Content":
    """A table with delimiters, an open shop, a table with spaces or a square matrix: the first of these that fits."""

    def content(table: Table) -> "Content":
        refuse_sheet(name, request.sheet)
        return table_content(table, request)

    text = text.replace("\u200b", "").replace("\ufeff", "")
    readers = Delimited.each(text, name)
    headers = [(header, reader) for reader in readers if (header := find_header(reader.top(), request))]
    header, reader = max(headers, key=lambda pair: pair[0].merit(request.kind), default=(None, readers[0]))
    if header and not header.missing and fits(header, request):
        return content(reader.table(header))
    failure = None
    if is_open_shop(text) and request.kind in (None, "jobs"):
        try:
            return read_open_shop(text, name, request.sheet)
        except InputError as error:
            failure = error
    aligned = Aligned(text, name)
    if (spaced := aligned.header(request)) and not spaced.missing and fits(spaced, request):
        return content(aligned.table(spaced))
    every: list[Delimited | Aligned] = [*readers, aligned]
    for each in every:
        if square := _square(each.top(), header, request):
            return content(square_table(name, square, each.rows(), each.delimiter))
    if failure:
        raise failure
    if header and fits(header, request):  # a jobs table with a column for each machine
        return content(reader.table(header))
    if is_open_shop(text):
        with suppress(InputError):
            return read_open_shop(text, name, request.sheet)  # which the caller names for what it is
    raise refusal(name, [each.top() for each in every], request)


def workbook_content(data: bytes, name: str, request: Request) -> "Content":
    """The chosen sheet, or else the first that holds the wanted kind of table."""
    from blockshop.formats.tables.workbooks.sheets import read_sheets

    sheets, failure = read_sheets(data, name, request.sheet)
    grids = {each.title: _Grid.of(f"{name}, sheet {shown(each.title)}", each.rows(), request) for each in sheets}
    if failure is not None and not any(grid.suits(request) for grid in grids.values()):
        raise failure
    title = _chosen(grids, name, "sheet", request)
    if failure is not None:
        warn(name, f"read the sheet {shown(title)}, but could not look at all the others: {failure}")
    return grids[title].content(request)


def object_content(document: dict[str, Any], name: str, request: Request) -> "Content | None":
    """The list of records that a JSON object holds, if any. `sheet` picks one of several by its key."""
    found = {each.key: each for each in lists_of_records(document)}
    if not found:
        return None
    if request.sheet is not None and request.sheet not in found:
        raise InputError(
            f"{name}: there is no list {shown(request.sheet)}; the lists are {listing(list(map(shown, found)))}"
        )
    grids = {
        key: _Grid.of(place := f"{name}, list {shown(key)}" if key else name, record_rows(each.records, place), request)
        for key, each in found.items()
        if request.sheet in (None, key)
    }
    key = _chosen(grids, name, "list", request)
    content = grids[key].content(request)
    if beside := found[key].beside:
        warn(name, f"only the records were read, so the result takes no account of {listing(list(map(shown, beside)))}")
    return content


def records_content(source: Any, name: str, request: Request) -> "Content":
    grid = _Grid.of(name, record_rows(source, name), request)
    if grid.top == [(0, [])]:  # no records at all, and so no keys to serve as a header
        grid = _Grid.of(name, [(0, list(LAYOUT_OF[request.kind or "jobs"].required))], Request(request.kind))
    return grid.content(request)


def table_content(table: Table, request: Request) -> "Content":
    layout = table.header.layout
    if layout is JOBS:
        return read_jobs(table)
    if layout is SCHEDULE:
        return read_blocks(table)
    if layout in NODE_TABLES:
        return read_delays(table) if layout is DISTANCES else read_channels(table)
    from blockshop.formats.tables.traffic.reader import origins, read_messages

    traffic = read_messages(table)
    request.understood.update(table.origin or origins(table))
    return traffic


def _square(top: Sequence[Row], header: Header | None, request: Request) -> Square | None:
    is_settled = header is not None and not header.missing
    return None if is_settled or request.columns or request.kind not in (None, TRAFFIC.kind) else find_square(top)


def _chosen(grids: dict[str, _Grid], name: str, noun: str, request: Request) -> str:
    """The title of the first grid that suits, or else of the one that comes nearest."""
    fitting = [title for title, grid in grids.items() if grid.suits(request)]
    fitting.sort(key=lambda title: bool((header := grids[title].header) and header.missing and not grids[title].square))
    if len(fitting) > 1:
        others = listing(list(map(shown, fitting[1:])))
        warn(name, f"read the {noun} {shown(fitting[0])} and not {others}; choose one with --sheet")
    if fitting:
        return fitting[0]
    if not grids:
        raise refusal(name, [], request)
    merits = {title: grid.header.merit(request.kind) for title, grid in grids.items() if grid.header}
    return max(merits, key=merits.__getitem__, default=next(iter(grids)))
