"""CSV and its kin to rows."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import StringIO
from itertools import chain
from typing import TYPE_CHECKING

from blockshop.formats.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, check_count
from blockshop.formats.tables.headers import Header, Row, find_header
from blockshop.formats.tables.layouts import Kind
from blockshop.formats.tables.table import Table
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from _csv import Reader

_SPACE_AFTER_QUOTE = re.compile(r'" +')
_DECLARATION = re.compile(r'\s*"?sep=([^\w"\r\n])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_SAMPLE = 2**18
_PIECE = 2**20
_END = "\0"  # which no text that was accepted contains


class Delimited:
    """Text in which a header was sought. The delimiter is the declared one, or that which gives the best header."""

    def __init__(self, text: str, name: str, wanted: Kind | None) -> None:
        self._text, self._name = text.replace("\u200b", "").replace("\ufeff", ""), name
        declared = _DECLARATION.match(self._text, endpos=_SAMPLE)
        sample = self._text[:_SAMPLE]
        found: list[tuple[Header, str]] = []
        with _long_cells():
            for delimiter in declared[1] if declared else ",;\t|":
                rows = enumerate(self._reader(_lines(sample), delimiter), 1)
                if header := find_header((row for row in rows if any(row[1])), wanted):
                    found.append((header, delimiter))
        self.header: Header | None = None
        self._delimiter = ","
        if found:
            self.header, self._delimiter = max(found, key=lambda pair: pair[0].merit(wanted))

    def table(self, header: Header) -> Table:
        # Half of the delimiters may lie inside cells, in lists.
        check_count(self._name, self._text.count(self._delimiter) // 2, MAX_CELLS, "cells")
        check_count(self._name, max(self._text.count("\n"), self._text.count("\r")), MAX_ROWS, "rows")
        with _long_cells():
            return Table(self._name, header, self._rows(), self._delimiter)

    def _rows(self) -> Iterator[Row]:
        # A quote that is never closed swallows the rest without a word. It would swallow the end mark too.
        reader = self._reader(chain(_lines(self._text), [_END]), self._delimiter)
        has_brackets = "[" in self._text or "{" in self._text
        number = 0
        for number, cells in enumerate(reader, 1):
            if cells and cells[-1].endswith(_END):
                break
            yield number, _rejoined(cells, self._delimiter) if has_brackets else cells
        if cells != [_END]:
            raise self._stray_quote(number)
        if reader.line_num > number:
            self._check_quotes()

    def _check_quotes(self) -> None:
        """Where a cell spans lines, two stray quotes may have swallowed the rows between them."""
        number = 0
        try:
            trimmed = _SPACE_AFTER_QUOTE.sub('"', self._text)
            for _ in self._reader(_lines(trimmed), self._delimiter, strict=True):
                number += 1
        except csv.Error:
            raise self._stray_quote(number + 1) from None

    def _stray_quote(self, number: int) -> InputError:
        return InputError(f'{self._name}, row {number}: a quote (") opens a cell here, but does not close it')

    @staticmethod
    def _reader(lines: Iterable[str], delimiter: str, *, strict: bool = False) -> "Reader":
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)


def _lines(text: str) -> Iterator[str]:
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
