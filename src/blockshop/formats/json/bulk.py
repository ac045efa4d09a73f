"""A long run of records, just as blockshop writes them, read into arrays without an object for each.

The text is already known to be valid JSON. At anything unusual, such as an escape, a space or another order of keys,
this gives up and leaves the work to the careful readers. It reports no fault.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from blockshop.formats.numbering import Numbering, joined
from blockshop.jit import bare_kernel, inline_kernel
from blockshop.model.arrays import Ints, offsets
from blockshop.model.validation import MAX_OPERATIONS

if TYPE_CHECKING:
    from blockshop.formats.tables.bulk.spans import Spans

NUMBER, NAME, NAMES = range(3)
ABSENT = -1
LEAST_BYTES = 2**23  # less is read sooner than a kernel is loaded

_CHUNK = 2**20
_MOST_DIGITS = 18  # which stay below 2^60
_QUOTE, _BACKSLASH, _COMMA, _SPACE, _OPEN, _CLOSE, _ZERO = b'"\\, []0'


class Field(NamedTuple):
    """A value of this `kind` follows the text `before`. `names` numbers its names, which are else kept as text."""

    before: bytes
    kind: int
    names: Numbering[str] | None = None
    is_optional: bool = False


class _Shape(NamedTuple):
    """Field `f` begins with `text[edge[f] : edge[f + 1]]`, and after the last such text comes the record's closing."""

    text: NDArray[np.uint8]
    edge: Ints
    kind: Ints
    is_optional: Ints


def columns(raw: msgspec.Raw, fields: Sequence[Field], closing: bytes = b"") -> list[Any] | None:
    """A column for each field of the records in a list or object, or None. Where a value is left out it has `ABSENT`.

    That of `NAMES`, which only one field may be, is a pair: the length of each list, and the lists end to end.
    """
    view = memoryview(raw)[1:-1]
    if len(view) < LEAST_BYTES or bytes(memoryview(raw)[:1]) != (b"[" if closing else b"{"):
        return None
    from blockshop.formats.tables.bulk.spans import PADDING, Spans

    texts = [*(field.before for field in fields), closing]
    kinds, optional = np.array([(field.kind, field.is_optional) for field in fields]).T.copy()
    shape = _Shape(np.frombuffer(bytearray(b"".join(texts)), np.uint8), offsets([*map(len, texts)]), kinds, optional)
    values, items = np.empty((len(fields), 2, _CHUNK // 4), np.int64), np.empty((2, _CHUNK // 4), np.int64)
    pieces: list[list[Any]] = [[] for _ in range(len(fields) + 1)]
    done = total = 0
    while done < len(view):
        chunk = b"".join([view[done : done + _CHUNK], b"," * (done + _CHUNK >= len(view)), PADDING])
        length, records, listed = _scan(np.frombuffer(bytearray(chunk), np.uint8), shape, values, items)
        done, total = done + length, total + max(records, listed)
        if not records or total > MAX_OPERATIONS:
            return None
        for field, (first, second), found in zip(fields, values[:, :, :records], pieces, strict=False):
            found.append(_names(Spans(chunk, first, second), field) if field.kind == NAME else first.copy())
            if field.kind == NAMES:
                pieces[-1].append(_names(Spans(chunk, items[0, :listed], items[1, :listed]), field))
    return [_whole(field, found, pieces[-1]) for field, found in zip(fields, pieces, strict=False)]


def _names(spans: "Spans", field: Field) -> list[str] | Ints:
    if field.names is None:
        return spans.texts()
    given, numbers = np.flatnonzero(spans.begin != ABSENT), np.full(len(spans), ABSENT)
    if len(given):
        column = spans.at(given).factored()
        numbers[given] = field.names.numbers(column.values)[column.codes]
    return numbers


def _whole(field: Field, pieces: list[Any], items: list[Ints]) -> Any:
    if field.kind == NAME and field.names is None:
        return [name for piece in pieces for name in piece]
    return (joined(pieces), joined(items)) if field.kind == NAMES else joined(pieces)


@bare_kernel
def _scan(text: NDArray[np.uint8], shape: _Shape, values: Ints, items: Ints) -> tuple[int, int, int]:
    """Read records for as long as each is whole, usual and followed by a comma. The text ends in a zero.

    Returns how many bytes, records and items of lists that came to.
    """
    length = records = listed = 0
    while True:
        at, item = _past_spaces(text, length), listed
        for field in range(len(shape.kind)):
            start, first, second = _past(text, at, shape, field), ABSENT, ABSENT
            if start < 0:
                end = at if shape.is_optional[field] else ABSENT
            elif shape.kind[field] == NUMBER:
                end, first = _number(text, start)
            elif shape.kind[field] == NAME:
                end = _past_name(text, start)
                first, second = start + 1, end - 1
            else:
                end, item = _list(text, start, items, listed)
                first = item - listed
            if end < 0:
                return length, records, listed
            at, values[field, 0, records], values[field, 1, records] = end, first, second
        at = _past(text, at, shape, len(shape.kind))
        if at < 0 or text[_past_spaces(text, at)] != _COMMA:
            return length, records, listed
        length, records, listed = _past_spaces(text, at) + 1, records + 1, item


@inline_kernel
def _list(text: NDArray[np.uint8], at: int, items: Ints, item: int) -> tuple[int, int]:
    mark = _OPEN
    while text[at] == mark:
        start, mark = _past_spaces(text, at + 1), _COMMA
        at = _past_name(text, start)
        if at < 0:
            return ABSENT, item
        items[0, item], items[1, item], item = start + 1, at - 1, item + 1
    return (at + 1 if text[at] == _CLOSE else ABSENT), item


@inline_kernel
def _number(text: NDArray[np.uint8], start: int) -> tuple[int, int]:
    at, value = start, 0
    while _ZERO <= text[at] <= _ZERO + 9 and at - start < _MOST_DIGITS:
        at, value = at + 1, 10 * value + int(text[at]) - _ZERO
    return (at if at > start else ABSENT), value


@inline_kernel
def _past_name(text: NDArray[np.uint8], start: int) -> int:
    if text[start] != _QUOTE:
        return ABSENT
    at = start + 1
    while text[at] >= _SPACE and text[at] != _QUOTE and text[at] != _BACKSLASH:
        at += 1
    return at + 1 if text[at] == _QUOTE and at > start + 1 else ABSENT


@inline_kernel
def _past(text: NDArray[np.uint8], at: int, shape: _Shape, field: int) -> int:
    for place in range(shape.edge[field], shape.edge[field + 1]):
        if text[at] != shape.text[place]:
            return ABSENT
        at += 1
    return at


@inline_kernel
def _past_spaces(text: NDArray[np.uint8], at: int) -> int:
    while 0 < text[at] <= _SPACE:
        at += 1
    return at
