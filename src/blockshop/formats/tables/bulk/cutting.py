"""The text under a header to columns, if every line is a row of the header's width."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blockshop.formats.problems import Problems
from blockshop.formats.tables.body import Body
from blockshop.formats.tables.bulk.spans import PADDING, Spans
from blockshop.formats.tables.headers.header import Header

_WIDE_SPACES = "\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_MOST_DOUBTS = 10_000
_NEWLINE, _QUOTE = b'\n"'


class Cut(NamedTuple):
    row_numbers: Sequence[int]
    columns: list[Spans]


def cut(body: str, header: Header, delimiter: str) -> Cut | None:
    """None if a line is short, long, or of units or totals, or if quotes or brackets do more than enclose a cell."""
    if (
        not delimiter.isascii()
        or delimiter == " "
        or not (body.isascii() or not any(map(body.__contains__, _WIDE_SPACES)))
    ):
        return None
    data = body.encode()
    data = b"".join([(data.replace(b"\r\n", b"\n") if b"\r" in data else data).rstrip(b"\n"), b"\n", PADDING])
    idle: list[int] = []
    if (columns := _columns(data, delimiter, len(header.cells))) is None:
        data, idle = _without_idle_lines(data, delimiter)
        columns = _columns(data, delimiter, len(header.cells)) if idle else None
    if columns is None or any(map(_has_open_bracket, columns[:-1])):
        return None
    if b'"' in data:
        is_quoted = [column.between('"', '"') for column in columns]
        if 2 * sum(map(np.count_nonzero, is_quoted)) != data.count(b'"'):
            return None
        columns = [column.inside(rows) for column, rows in zip(columns, is_quoted, strict=True)]
        if any(map(_has_open_bracket, columns[:-1])):
            return None
    if not _are_all_data(columns, header, delimiter):
        return None
    numbers = range(header.row + 1, header.row + 1 + len(columns[0]) + len(idle))
    return Cut(np.delete(np.arange(numbers.start, numbers.stop), idle).tolist() if idle else numbers, columns)


def _without_idle_lines(data: bytes, delimiter: str) -> tuple[bytes, list[int]]:
    """The data without blank lines and comments, and which lines those were."""
    pieces = re.split(
        rb'\n(?: *|#[^"\r\n%s]*)(?=\n)' % re.escape(delimiter.encode()), b"\n" + data, maxsplit=_MOST_DOUBTS
    )
    lines_before = np.cumsum([piece.count(b"\n") for piece in pieces[:-1]], dtype=np.int64)
    return b"".join(pieces)[1:], (lines_before + np.arange(len(lines_before))).tolist()


def _columns(data: bytes, delimiter: str, width: int) -> list[Spans] | None:
    characters = np.frombuffer(data, dtype=np.uint8)[: -len(PADDING)]
    is_mark = characters < ord(" ")  # so that any other control character spoils the count
    is_mark |= characters == ord(delimiter)
    marks = np.flatnonzero(is_mark)
    if b'"' in data:
        is_quoted = np.bitwise_xor.accumulate(np.equal(characters, _QUOTE, out=is_mark), out=is_mark)[marks]
        if (characters[marks[is_quoted]] != ord(delimiter)).any():
            return None
        marks = marks[~is_quoted]
    line = np.array([ord(delimiter)] * (width - 1) + [_NEWLINE], dtype=np.uint8)
    if not len(marks) or len(marks) % width or (characters[marks].reshape(-1, width) != line).any():
        return None
    ends = [marks[column::width].copy() for column in range(width)]
    begins = [np.append(0, ends[-1][:-1] + 1), *(end + 1 for end in ends[:-1])]
    columns = [Spans(data, begin, end) for begin, end in zip(begins, ends, strict=True)]
    if delimiter == "\t" and b'"' in data and data.count(b"\t") != len(marks) - len(ends[0]):
        return None  # a quoted tab might have to be stripped
    return [column.stripped() for column in columns] if b" " in data else columns


def _has_open_bracket(column: Spans) -> bool:
    """Such a list may run on into the next cells."""
    return any(
        opening.encode() in column.data
        and bool(((column.bytes[column.begin] == ord(opening)) & ~column.between(opening, closing)).any())
        for opening, closing in ("[]", "{}")
    )


def _are_all_data(columns: list[Spans], header: Header, delimiter: str) -> bool:
    """`Body` judges the first and last rows, and any that could be blank, a comment or the header again."""
    bare, alike = np.arange(len(columns[0])), np.arange(len(columns[0]))
    for column in columns[1:]:
        bare = bare[column.end[bare] == column.begin[bare]]
    for column, heading in zip(columns, header.cells, strict=True):
        alike = alike[column.end[alike] - column.begin[alike] == len(text := heading.encode())]
        alike = alike[column.bytes[column.begin[alike]] == text[0]] if text else alike
    if len(bare) + len(alike) > _MOST_DOUBTS:
        return False
    doubtful = sorted({0, *bare.tolist(), *alike.tolist(), len(columns[0]) - 1})
    rows = [(header.row + 1 + row, [column.text(row) for column in columns]) for row in doubtful]
    return len(list(Body(header, delimiter, Problems(""), {}).rows(rows))) == len(rows)
