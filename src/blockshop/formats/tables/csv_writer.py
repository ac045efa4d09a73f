"""CSV that a spreadsheet opens safely, and that the table reader reads back."""

import codecs
import io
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
    return with_header(header, [("".join(f"{delimiter.join(map(cell, row))}\n" for row in rows)).encode()], delimiter)


def with_header(header: Sequence[str], body: Iterable[bytes], delimiter: str) -> bytes:
    """The whole file, from some runs of finished lines."""
    file = io.BytesIO()  # unlike a join, it never holds the table twice
    file.writelines(chain([f"{delimiter.join(map(cell, header))}\n".encode()], body))
    data = file.getvalue()
    return data if data.isascii() else codecs.BOM_UTF8 + data  # without the mark, Excel reads UTF-8 as a code page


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
