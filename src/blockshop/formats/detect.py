"""Tell what a file holds from its content, whatever its ending, and hand it to the right reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from blockshop.formats.collector import collector_paused
from blockshop.formats.encoding import as_utf8
from blockshop.formats.files import PathLike, input_name, read_bytes
from blockshop.formats.json.fields import spelt
from blockshop.formats.json.instance import INSTANCE_FORMAT, instance_from_json
from blockshop.formats.json.result import PLAN_FORMAT, SCHEDULE_FORMAT, plan_from_json, result_from_json
from blockshop.formats.json.syntax import load, members
from blockshop.formats.limits import MAX_FILE_BYTES, check_count
from blockshop.formats.problems import refuse_sheet
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result

if TYPE_CHECKING:
    from blockshop.formats.tables.layouts import Kind
    from blockshop.network import Plan, Traffic

Content: TypeAlias = "Instance | Traffic | Result | Plan | dict[str, str]"
Sheet: TypeAlias = str | int | None

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FENCE = re.compile(rb"\A\s*```\w*|```\s*\Z")  # as Markdown has around pasted text
_OBJECT = re.compile(rb"""(?:\s*+(?://|/\*|#)[^\r\n]*+){0,20}\s*+\{\s*+(?:["'}/]|\w++\s*+:|$)""")
_LIST = re.compile(rb"\s*\[\s*[\[{]")


def read_any(path: PathLike, *, sheet: Sheet = None) -> "Instance | Traffic | Result | Plan":
    """Whatever the file holds. It is read once, so it may be standard input."""
    content = parse(read_bytes(path), input_name(path), None, sheet)
    if isinstance(content, dict):
        raise InputError(f"{input_name(path)}: this is a receivers table, which goes with a traffic table")
    return content


def parse(data: bytes, name: str, wanted: "Kind | None", sheet: Sheet) -> Content:
    """The content of a file. `wanted` settles which sheet or columns are meant, but the caller checks what it got."""
    check_count(name, len(data), MAX_FILE_BYTES, "bytes for a file")
    with _within_memory(name), collector_paused():
        if data.startswith(_WORKBOOK_MARKS):
            from blockshop.formats.tables import parse_workbook

            return parse_workbook(data, name, wanted, sheet)
        data = as_utf8(data, name)
        if _FENCE.match(data):
            data = _FENCE.sub(b"", data)
        if not data or data.isspace():
            raise InputError(f"{name} is empty")
        if _OBJECT.match(data):
            refuse_sheet(name, sheet)
            return _parse_document(data, name)
        from blockshop.formats.tables import parse_records, parse_text

        if _LIST.match(data):
            refuse_sheet(name, sheet)
            return parse_records(load(data, name), name, wanted)
        return parse_text(data.decode(), name, wanted, sheet)


def _parse_document(data: bytes, name: str) -> Content:
    document = members(data, name)
    if "format" not in document:
        likely = (
            PLAN_FORMAT if "receivers" in document else SCHEDULE_FORMAT if "blocks" in document else INSTANCE_FORMAT
        )
        raise InputError(f'{name}: the key \'format\' is missing; add "format": "{likely}"')
    declared = load(document["format"], name)
    if declared == INSTANCE_FORMAT:
        return instance_from_json(document, name)
    if declared == SCHEDULE_FORMAT:
        return result_from_json(document, name)
    if declared == PLAN_FORMAT:
        return plan_from_json(document, name)
    raise InputError(
        f"{name}: unknown format {spelt(declared)}; this release reads {INSTANCE_FORMAT}, {SCHEDULE_FORMAT} "
        f"and {PLAN_FORMAT}"
    )


@contextmanager
def _within_memory(name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(f"{name}: too large for the memory that is available") from None
