"""CSV that a spreadsheet opens safely, and that the table reader reads back."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from blockshop.formats.tables.names import list_cell, shielded

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> bytes:
    """A table in UTF-8. Text never becomes a formula, so pass a number that may be negative as a number.

    None is an empty cell, and a tuple or list of names is one cell that lists them.
    """
    lines = [delimiter.join(map(_cell, header))]
    lines.extend(delimiter.join(map(_cell, row)) for row in rows)
    lines.append("")
    text = "\n".join(lines)
    # Without the mark, Excel reads UTF-8 as a code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _cell(value: object) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        if value.isalnum():
            return value
        text = shielded(value)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(value, tuple | list):
        return _cell(list_cell(value))
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)
