"""Tell what a file holds from its content, whatever its ending, and hand it to the right reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from blockshop.activity import doing
from blockshop.formats.collector import collector_paused
from blockshop.formats.encoding import as_utf8
from blockshop.formats.files import PathLike, input_name, read_bytes
from blockshop.formats.json.fields import spelt
from blockshop.formats.json.instance import INSTANCE_FORMAT, instance_from_json
from blockshop.formats.json.result import PLAN_FORMAT, SCHEDULE_FORMAT, result_from_json
from blockshop.formats.json.syntax import load, members
from blockshop.formats.limits import check_count, most_bytes
from blockshop.formats.problems import refuse_sheet
from blockshop.formats.request import Columns, Kind, Request, Sheet
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result

if TYPE_CHECKING:
    from fractions import Fraction

    from blockshop.network import Plan, Traffic

Content: TypeAlias = "Instance | Traffic | Result | Plan | dict[str, str] | dict[str, Fraction]"

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CAPTURE_MARKS = (b"\xd4\xc3\xb2\xa1", b"\xa1\xb2\xc3\xd4", b"\x4d\x3c\xb2\xa1", b"\xa1\xb2\x3c\x4d", b"\n\r\r\n")
_INSTANCE_KEYS = ("machines", "tick", "tuning", "lasers", "switching")
_FENCE = re.compile(rb"\A\s*```\w*|```\s*\Z")  # as Markdown has around pasted text
_OBJECT = re.compile(rb"""(?:\s*+(?://|/\*|#)[^\r\n]*+){0,20}\s*+\{\s*+(?:["'}/]|\w++\s*+:|$)""")
_LIST = re.compile(rb"\s*\[\s*[\[{]")


def read_any(
    path: PathLike, *, sheet: Sheet = None, columns: Columns | None = None
) -> "Instance | Traffic | Result | Plan":
    """Whatever the file holds. It is read once, so it may be standard input. Only traffic has `columns` to choose."""
    content = answer(read_bytes(path), input_name(path), Request("traffic" if columns else None, sheet, columns))
    assert not isinstance(content, dict)  # a table of nodes is read only when it is asked for
    return content


def parse(data: bytes, name: str, wanted: Kind | None, sheet: Sheet) -> Content:
    return answer(data, name, Request(wanted, sheet))


def answer(data: bytes, name: str, request: Request) -> Content:
    """The content of a file. A table is of the kind requested, but the caller checks what any other file held."""
    check_count(name, len(data), most_bytes(data), "bytes for a file")
    with doing(f"reading {name}"), _within_memory(name), collector_paused():
        if data.startswith(_WORKBOOK_MARKS):
            from blockshop.formats.tables.dispatch import workbook_content

            return workbook_content(data, name, request)
        if data.startswith(_CAPTURE_MARKS):
            raise InputError(
                f"{name}: this is a raw capture; list its packets first, as with `tshark -r FILE > list.txt`"
            )
        data = _as_text(data, name)
        if _FENCE.match(data):
            data = _FENCE.sub(b"", data)
        if not data or data.isspace():
            raise InputError(f"{name} is empty")
        if _OBJECT.match(data):
            return _parse_document(data, name, request)
        return _parse_table(data, name, request)


def _as_text(data: bytes, name: str) -> bytes:
    try:
        return as_utf8(data, name)
    except InputError:
        from blockshop.formats.foreign.dbc import is_dbc

        if b"\0" in data or not is_dbc(data):
            raise
        # A DBC file that many have edited may mix encodings, but in units and comments, which are not read.
        return data.decode("utf-8-sig", errors="backslashreplace").encode()


def _parse_table(data: bytes, name: str, request: Request) -> Content:
    from blockshop.formats.foreign import capture, dbc
    from blockshop.formats.tables.dispatch import records_content, table_content, text_content

    for is_such, as_table in (dbc.is_dbc, dbc.dbc_table), (capture.is_listing, capture.listing_table):
        if is_such(data):
            refuse_sheet(name, request.sheet)
            if request.columns:
                raise InputError(f"{name}: a column was chosen, but this is not a table")
            if request.kind not in (None, "traffic"):
                raise InputError(f"{name}: this is traffic, which `plan` turns into a schedule")
            return table_content(as_table(data.decode(), name), request)
    if not _LIST.match(data):
        return text_content(data.decode(), name, request)
    refuse_sheet(name, request.sheet)
    return records_content(capture.json_records(data, name) or load(data, name), name, request)


def _parse_document(data: bytes, name: str, request: Request) -> Content:
    document = members(data, name)
    if "format" not in document:
        from blockshop.formats.tables.dispatch import object_content

        is_instance = "jobs" in document and not document.keys().isdisjoint(_INSTANCE_KEYS)
        is_ours = is_instance or "blocks" in document or "instance" in document
        if not is_ours and (content := object_content(load(data, name), name, request)) is not None:
            return content
        if not is_ours and request.kind == "traffic":
            raise InputError(f"{name}: found no list of records, with a source, destinations and bytes in each")
        likely = (
            PLAN_FORMAT if "receivers" in document else SCHEDULE_FORMAT if "blocks" in document else INSTANCE_FORMAT
        )
        raise InputError(f'{name}: the key \'format\' is missing; add "format": "{likely}"')
    refuse_sheet(name, request.sheet)
    declared = load(document["format"], name)
    if declared == INSTANCE_FORMAT:
        return instance_from_json(document, name)
    if declared == SCHEDULE_FORMAT:
        return result_from_json(document, name)
    if declared == PLAN_FORMAT:
        from blockshop.formats.json.plan import plan_from_json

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
