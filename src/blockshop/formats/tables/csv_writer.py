"""CSV that a spreadsheet opens safely, and that the table reader reads back."""

import codecs
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain

from blockshop.formats.tables.names import list_cell, shielded

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> bytes:
    """A table in UTF-8. Text never becomes a formula, so pass a number that may be negative as a number.

    None is an empty cell, and a tuple or list of names is one cell that lists them.
    """
    return _encoded(header, (delimiter.join(map(cell, row)) for row in rows), delimiter)


def csv_of_cells(header: Sequence[str], batches: Iterable[Sequence[Sequence[str]]], delimiter: str) -> bytes:
    """The same from batches of rows, each given as columns of finished cells."""
    return _encoded(
        header, ("\n".join(map(delimiter.join, zip(*columns, strict=True))) for columns in batches), delimiter
    )


def _encoded(header: Sequence[str], lines: Iterable[str], delimiter: str) -> bytes:
    pieces = [text.encode() for text in chain([delimiter.join(map(cell, header))], lines, [""])]
    if not all(map(bytes.isascii, pieces)):  # without the mark, Excel reads UTF-8 as a code page
        pieces[0] = codecs.BOM_UTF8 + pieces[0]
    return b"\n".join(pieces)


def cell(value: object) -> str:
    """A value as it stands in the file."""
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        if value.isalnum():
            return value
        text = shielded(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(value, tuple | list):
        return cell(list_cell(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)
