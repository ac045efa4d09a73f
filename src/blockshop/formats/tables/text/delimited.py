"""CSV and its kin to rows."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import StringIO
from itertools import chain, islice
from typing import TYPE_CHECKING

from blockshop.formats.limits import MAX_CELLS, MAX_FILE_BYTES, check_count, check_lines
from blockshop.formats.tables.bulk.cutting import cut
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.search import ROWS_SEARCHED
from blockshop.formats.tables.table import Table
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

_SPACE_AFTER_QUOTE = re.compile(r'" +')
_DECLARATION = re.compile(r'\s*"?sep=([^\w"\r\n])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
SAMPLE = 2**18
BULK_FROM = 2**16
_PIECE = 2**20
_END = "\0"  # which no text that was accepted contains


class Delimited:
    """Text as it is cut by one delimiter."""

    def __init__(self, text: str, name: str, delimiter: str) -> None:
        self._text, self._name, self.delimiter = text, name, delimiter

    @classmethod
    def each(cls, text: str, name: str) -> list["Delimited"]:
        """The text with the delimiter that it declares, or else with each that it may have."""
        declared = _DECLARATION.match(text, endpos=SAMPLE)
        likely = [delimiter for delimiter in ",;\t|" if delimiter in text[:SAMPLE]]
        return [cls(text, name, delimiter) for delimiter in (declared[1] if declared else likely or ",")]

    def top(self) -> list[Row]:
        """The first rows that hold anything."""
        with _long_cells():
            rows = enumerate(self._reader(lines_of(self._text[:SAMPLE]), self.delimiter), 1)
            return list(islice((row for row in rows if any(row[1])), ROWS_SEARCHED))

    def table(self, header: Header) -> Table:
        self._check_size(cells=not header.may_be_ours)
        found = cut(self._under(header), header, self.delimiter) if len(self._text) > BULK_FROM else None
        if found and not header.may_be_ours:
            check_count(self._name, len(found.row_numbers) * len(found.columns), MAX_CELLS, "cells")
        with _long_cells():
            return Table(self._name, header, found or self._all_rows(), self.delimiter)

    def rows(self) -> Iterator[Row]:
        self._check_size(cells=True)
        with _long_cells():
            yield from self._all_rows()

    def _check_size(self, *, cells: bool) -> None:
        text = self._text
        if cells and len(text) > MAX_CELLS:  # half of the delimiters may lie inside cells, in lists
            check_count(self._name, text.count(self.delimiter) // 2, MAX_CELLS, "cells")
        check_lines(text, self._name, "rows")

    def _under(self, header: Header) -> str:
        """The text after the header, whose cells may span lines."""
        top = list(lines_of(self._text[:SAMPLE]))
        reader = self._reader(top, self.delimiter)
        with _long_cells():
            deque(islice(reader, header.row), maxlen=0)
        return self._text[sum(map(len, top[: reader.line_num])) :] if reader.line_num < len(top) else ""

    def _all_rows(self) -> Iterator[Row]:
        # A quote that is never closed swallows the rest without a word. It would swallow the end mark too.
        reader = self._reader(chain(lines_of(self._text), [_END]), self.delimiter)
        has_brackets = "[" in self._text or "{" in self._text
        number = 0
        for number, cells in enumerate(reader, 1):
            if cells and cells[-1].endswith(_END):
                break
            yield number, _rejoined(cells, self.delimiter) if has_brackets else cells
        if cells != [_END]:
            raise self._stray_quote(number)
        if reader.line_num > number:
            self._check_quotes()

    def _check_quotes(self) -> None:
        """Where a cell spans lines, two stray quotes may have swallowed the rows between them."""
        number = 0
        try:
            trimmed = _SPACE_AFTER_QUOTE.sub('"', self._text)
            for _ in self._reader(lines_of(trimmed), self.delimiter, strict=True):
                number += 1
        except csv.Error:
            raise self._stray_quote(number + 1) from None

    def _stray_quote(self, number: int) -> InputError:
        return InputError(f'{self._name}, row {number}: a quote (") opens a cell here, but does not close it')

    @staticmethod
    def _reader(lines: Iterable[str], delimiter: str, *, strict: bool = False) -> "Reader":
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)


def lines_of(text: str) -> Iterator[str]:
    """Lines with any line end, a piece at a time, since a StringIO takes four bytes for each character."""
    begin = 0
    while begin < len(text):
        end = text.find("\n", begin + _PIECE) + 1 or len(text)
        yield from StringIO(text[begin:end], newline="")
        begin = end


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """The row with a list such as `[M1, M2]` made one cell again, if it was not quoted and so fell apart."""
    for begin, cell in enumerate(cells):
        closing = {"[": "]", "{": "}"}.get(cell[:1])
        if closing and closing not in cell:
            for end in range(begin + 1, len(cells)):
                if cells[end].rstrip().endswith(closing):
                    return [*cells[:begin], delimiter.join(cells[begin : end + 1]), *cells[end + 1 :]]
            break
    return cells


@contextmanager
def _long_cells() -> Iterator[None]:
    """The csv module's limit on a cell is global, and too low for a job on very many machines."""
    before = csv.field_size_limit(MAX_FILE_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(before)
