"""Workbooks to rows, by way of a process that may fail without taking this one with it."""

import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from blockshop.formats.limits import MAX_CELLS, MAX_UNPACKED_BYTES, MAX_WORKBOOK_MEMORY
from blockshop.formats.problems import shown, warn
from blockshop.formats.tables.cells import cell_text
from blockshop.formats.tables.headers.header import Row
from blockshop.formats.tables.names import UNCALCULATED
from blockshop.formats.tables.workbooks.watchdog import memory_watched
from blockshop.model.errors import InputError
from blockshop.model.text import listing, printable

_MERGED_DOWN = re.compile(rb'number-rows-spanned="(?!1")')
_SYSTEM_CAPS_MEMORY = sys.platform == "linux"
_OUT_OF_ROOM = ("memory", "capacity overflow", "exceed", "too large")


class Worksheet(NamedTuple):
    title: str
    values: list[tuple[int, list[Any]]]

    def rows(self) -> Iterator[Row]:
        return ((number, list(map(cell_text, cells))) for number, cells in self.values)


def read_sheets(data: bytes, name: str, sheet: str | int | None) -> tuple[list[Worksheet], InputError | None]:
    """The chosen sheet, or all that are visible, as far as they could be read; and why the next could not be."""
    _inspect_archive(data, name)
    request = {
        "data": data,
        "sheet": sheet,
        "path": sys.path,
        "cells": MAX_CELLS,
        "memory": MAX_WORKBOOK_MEMORY if _SYSTEM_CAPS_MEMORY else None,
        "uncalculated": UNCALCULATED.encode(),
    }
    try:
        output, failure = _unpacked(request)
    except OSError as error:
        raise InputError(f"{name}: cannot start the workbook reader ({error}); save the sheet as CSV") from None
    received: dict[str, list[Any]] = {"names": [], "opening": [], "rows": []}
    answers = BytesIO(output)
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            topic, content = pickle.load(answers)
            received[topic].append(content)
    sheets = list(map(Worksheet, received["opening"], received["rows"]))
    if failure is not None:
        place = "".join(f", sheet {shown(title)}" for title in received["opening"][len(sheets) :])
        return sheets, _failure(name + place, failure)
    if sheet is not None and not sheets:
        titles = listing([shown(title) for title in received["names"][0]], most=20)
        raise InputError(f"{name}: there is no sheet {shown(sheet)}; the sheets are {titles}")
    return sheets, None


def _unpacked(request: dict[str, Any]) -> tuple[bytes, str | None]:
    """What the process wrote and, if it failed, its last words."""
    command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("process.py"))]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process,
        nullcontext() if _SYSTEM_CAPS_MEMORY else memory_watched(process.pid, MAX_WORKBOOK_MEMORY) as exceeded,
    ):
        try:
            output, log = process.communicate(pickle.dumps(request))
        except BaseException:
            process.kill()
            raise
    if not process.returncode:
        return output, None
    return output, "out of memory" if exceeded and exceeded.is_set() else log.decode(errors="replace")


def _inspect_archive(data: bytes, name: str) -> None:
    """The sizes that an archive declares can be trusted, because zipfile unpacks no more than those."""
    if not data.startswith(b"PK"):
        return
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            is_ods = size <= MAX_UNPACKED_BYTES and "content.xml" in archive.namelist()
            content = archive.read("content.xml") if is_ods else b""
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError, OverflowError):
        raise InputError(f"{name}: the workbook is damaged or cut short") from None
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name}: the workbook unpacks to {size >> 20:,} MiB, past the limit of {MAX_UNPACKED_BYTES >> 20} MiB; "
            "save the sheet as CSV"
        )
    if _MERGED_DOWN.search(content):  # calamine tells of merged cells in xlsx, but not in ods
        warn(name, "a cell that is merged across rows counts for its first row only; unmerge it, or save as xlsx")


def _failure(place: str, log: str) -> InputError:
    if any(sign in log.lower() for sign in _OUT_OF_ROOM):
        return InputError(
            f"{place}: past the limit of {MAX_CELLS:,} cells, empty ones included, or of "
            f"{MAX_WORKBOOK_MEMORY >> 30} GiB to open a workbook; if the table is small, "
            "delete the stray cell far from it (Ctrl+End goes there)"
        )
    cause = log.strip().rpartition("\n")[2].partition(": ")[2][:200]
    return InputError(f"{place}: cannot read it as a workbook: {printable(cause) or 'it is damaged'}")
