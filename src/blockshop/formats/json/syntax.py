"""JSON taken apart lazily: an object into raw members, and a long list into short runs of items.

Short runs keep memory flat and let Ctrl-C through, which one call that decodes everything would not.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec
import numpy as np

from blockshop.formats.limits import MAX_NESTING
from blockshop.formats.problems import shown
from blockshop.model.errors import InputError

_RUN_BYTES = 2**17
_BETWEEN_OBJECTS = re.compile(rb"\}\s*(,)\s*\{")
_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_MEMBERS = msgspec.json.Decoder(dict[str, msgspec.Raw])
_SYNTAX = msgspec.json.Decoder(msgspec.Raw)


def members(data: bytes | msgspec.Raw, name: str) -> dict[str, msgspec.Raw]:
    """The members of a JSON object, checked for syntax but not decoded."""
    try:
        found = _MEMBERS.decode(data)
    except msgspec.ValidationError:
        raise InputError(f"{name}: expected a JSON object, in braces") from None
    except RecursionError:
        raise _too_deep(name) from None
    except msgspec.DecodeError as error:
        text = bytes(data)
        if b"Infinity" in text and (finite := _without_infinity(text)) != text:
            return members(finite, name)
        raise _syntax_error(text, error, name) from None
    # The decoder keeps the last of two equal keys without a word. Each key has its colon, so count those.
    if _colons_between(data, list(found.values())) > len(found):
        load(data, name)
    return found


def runs(items: msgspec.Raw, name: str) -> Iterator[bytes]:
    """A JSON list, as short JSON lists of its items in order."""
    view = memoryview(items)
    if view[0] != ord("["):
        raise InputError(f"{name}: expected a list, in square brackets")
    begin, length = 1, _RUN_BYTES
    while gap := _BETWEEN_OBJECTS.search(view, min(begin + length, len(view))):
        run = b"".join((b"[", view[begin : gap.start(1)], b"]"))
        try:
            _SYNTAX.decode(run)
        except msgspec.DecodeError:  # the cut fell inside an item
            length *= 2
        else:
            yield run
            begin, length = gap.end(1), _RUN_BYTES
    yield b"".join((b"[", view[begin:]))


def load(data: bytes | msgspec.Raw, name: str, *, exact: bool = True) -> Any:
    """Any JSON value, slowly and carefully. With `exact`, a number with a point or an exponent is a Decimal."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            owner = f" for {shown(found['id'])}" if "id" in found else ""
            raise InputError(f"{name}: the key {shown(key)} is given twice{owner}")
        return found

    text = bytes(data)
    check_nesting(text, name)
    try:
        return json.loads(text, object_pairs_hook=unique, parse_float=Decimal if exact else float)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except (ValueError, ArithmeticError):
        raise InputError(f"{name}: a number has too many digits") from None


def check_nesting(text: bytes, name: str) -> None:
    if text.count(b"[") + text.count(b"{") > MAX_NESTING:
        others = bytes(set(range(256)) - set(b"[]{}"))
        brackets = np.frombuffer(re.sub(_STRING, b"", text).translate(None, others), dtype=np.uint8)
        steps = np.isin(brackets, list(b"[{")).astype(np.int8) * 2 - 1
        # The running depth reaches the limit long before it could wrap around.
        if steps.cumsum(dtype=np.int8).max(initial=0) > MAX_NESTING:
            raise _too_deep(name)


def _colons_between(data: bytes | msgspec.Raw, values: list[msgspec.Raw]) -> int:
    """Those outside the values, which are views of `data` and may be far too long to be worth a look."""
    view, start = memoryview(data), _address(data)
    spans = sorted((_address(value) - start, len(value)) for value in values)
    gaps = zip(
        [0, *(begin + length for begin, length in spans)], [*(begin for begin, _ in spans), len(view)], strict=True
    )
    return sum(bytes(view[begin:end]).count(b":") for begin, end in gaps)


def _address(data: bytes | msgspec.Raw) -> int:
    return np.frombuffer(data, np.uint8).ctypes.data


def _without_infinity(text: bytes) -> bytes:
    """Python's own `json` writes an endless deadline as Infinity, which JSON lacks. The new number is as long."""
    return re.sub(_STRING + rb"|(Infinity)", lambda match: b"1e999999" if match[1] else match[0], text)


def _syntax_error(text: bytes, error: msgspec.DecodeError, name: str) -> InputError:
    match = re.search(r"malformed: (.*) \(byte (\d+)\)", str(error))
    cause, offset = (match[1], int(match[2])) if match else ("it ends too soon", len(text))
    line_start = max(text.rfind(b"\n", 0, offset), text.rfind(b"\r", 0, offset)) + 1
    line = max(text.count(b"\n", 0, offset), text.count(b"\r", 0, offset)) + 1
    column = len(text[line_start:offset].decode(errors="replace")) + 1
    near = text[max(line_start, offset - 20) : offset + 20].decode(errors="ignore").strip().partition("\n")[0]
    return InputError(f"{name}, line {line}, column {column}: not valid JSON: {cause}, near {shown(near)}")


def _too_deep(name: str) -> InputError:
    return InputError(f"{name}: past the limit of {MAX_NESTING} levels of nesting")
