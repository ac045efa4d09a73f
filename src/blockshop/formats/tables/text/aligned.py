"""A table that is aligned, or just separated, with spaces, to rows."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

from blockshop.formats.limits import check_lines
from blockshop.formats.problems import shown
from blockshop.formats.request import Request
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.layouts import LISTS, QUANTITIES
from blockshop.formats.tables.headers.search import ROWS_SEARCHED, find_header
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.text.delimited import SAMPLE, lines_of
from blockshop.formats.tables.units import is_size_unit, is_unit
from blockshop.model.errors import InputError
from blockshop.model.text import counted

# Quoted text is one word, and so is a list with brackets or commas. A heading keeps a note such as `(ms)`.
_WORD = re.compile(r'"[^"]*"(?!\S)|\[[^\[\]]{0,2000}\](?!\S)|\S+(?:(?<=[,;]) \S+)*')
_HEADING = re.compile(rf"(?:{_WORD.pattern})(?: [(\[][^\s()\[\]\d]{{1,12}}[)\]](?!\S))?")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_COMMENT_MARK = re.compile(r"^\s*[#%](?= *[^\W\d])")


class Aligned:
    """Text in which a header was sought, with two spaces or more between its headings, or else with one."""

    delimiter = " "

    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name
        self._top = list(islice(_lines(text[:SAMPLE]), ROWS_SEARCHED))

    def header(self, request: Request) -> Header | None:
        found = []
        for pattern in _PHRASE, _HEADING:
            rows = [(number, _cells(pattern, _uncommented(line))) for number, line in self._top]
            if (header := find_header(rows, request)) and not _is_sentence(header.cells):
                found.append(header)
        if not found:
            return None
        best = max(found, key=lambda header: header.merit(request.kind))
        return self._with_marks(best, request) if best.missing else best

    def top(self) -> list[Row]:
        return [(number, _cells(_WORD, line)) for number, line in self._top]

    def rows(self) -> Iterator[Row]:
        return ((number, _cells(_WORD, line)) for number, line in _lines(self._text))

    def table(self, header: Header) -> Table:
        check_lines(self._text, self._name, "rows")
        return Table(self._name, header, self._body(header, _lines(self._text)), self.delimiter)

    def _with_marks(self, header: Header, request: Request) -> Header:
        """Marks lie under the right nodes only once the rows are cut where the headings are."""
        try:
            return find_header([(header.row, header.cells), *self._body(header, iter(self._top))], request) or header
        except InputError:
            return header

    def _body(self, header: Header, lines: Iterator[tuple[int, str]]) -> Iterator[Row]:
        places = _places(_uncommented(dict(self._top).get(header.row, "")), header.cells)
        width = len(header.cells)
        fields = {headings[0].column: field for field, headings in header.candidates.items()}
        last_takes_rest = fields.get(width - 1, "machines") in LISTS  # a list, or text that is not read
        quantities = {column: field for column, field in fields.items() if field in QUANTITIES}
        needed = [column for column, field in fields.items() if field in header.layout.required]
        for number, line in lines:
            if number <= header.row or line.lstrip().startswith("#"):
                continue
            words = _with_units(_cells(_WORD, line), width, quantities)
            cells = _by_position(line, places) or _cells(_PHRASE, line)
            if len(cells) != width or (len(words) == width and not all(cells[column] for column in needed)):
                cells = [*words[: width - 1], " ".join(words[width - 1 :])] if last_takes_rest else words
            if len(cells) > width:
                raise InputError(
                    f"{self._name}, row {number}: cannot tell how {shown(line.strip())} falls into "
                    f"{counted(width, 'column')}; align it under the headings, or write a list as A,B"
                )
            yield number, cells


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return ((number, line.rstrip().expandtabs()) for number, line in enumerate(lines_of(text), 1) if line.strip())


def _is_sentence(words: list[str]) -> bool:
    """Any word of one might pass for a heading, as in the title of Taillard's files."""
    return len(set(words)) < len(words) or len(words) < 2 or any(", " in word or word == ":" for word in words)


def _uncommented(line: str) -> str:
    """NumPy and gnuplot put a header behind a comment's mark."""
    return _COMMENT_MARK.sub(lambda match: " " * len(match[0]), line)


def _cells(pattern: re.Pattern[str], line: str) -> list[str]:
    return list(map(_unquoted, pattern.findall(line)))


def _unquoted(cell: str) -> str:
    return cell[1:-1] if cell.count('"') == 2 and cell[0] == cell[-1] == '"' else cell


def _with_units(words: list[str], width: int, quantities: dict[int, str]) -> list[str]:
    """`10 ms` is one cell, unless the next column needs a name and `ms` could be it."""
    cells: list[str] = []
    for word in words:
        field = quantities.get(len(cells) - 1) if cells and cells[-1][-1:].isdigit() else None
        is_its_unit = field is not None and is_unit(word) and (field == "bytes") == is_size_unit(word)
        if is_its_unit and (len(cells) in quantities or len(cells) == width or (len(words) > width and len(word) > 1)):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _places(line: str, headings: list[str]) -> list[tuple[int, int]]:
    """Where each heading begins and ends, or nothing if the line does not have them."""
    places, end = [], 0
    for heading in headings:
        if (begin := line.find(heading, end)) < 0:
            return []
        places.append((begin, end := begin + len(heading)))
    return places


def _by_position(line: str, places: list[tuple[int, int]]) -> list[str] | None:
    """The cells under the headings, if each but the first is flush with its own on one side, or within its width."""
    if not places:
        return None
    begins = [begin for begin, _ in places]
    spans: dict[int, tuple[int, int]] = {}
    for word in _WORD.finditer(line):
        column = max(0, bisect_left(begins, word.end()) - 1)
        begin, end = spans.get(column, (word.start(), word.start()))
        if word.start() > end + 1 and column < len(places) - 1:
            return None
        spans[column] = begin, word.end()
    cells = [""] * len(places)
    for column, (begin, end) in spans.items():
        left, right = places[column]
        if column and begin != left and end != right and not left <= begin < end <= right:
            return None
        cells[column] = _unquoted(line[begin:end])
    # Words that are only separated may fall under the headings by chance, and leave some of those empty.
    return cells if all(cells) or "  " in line else None
