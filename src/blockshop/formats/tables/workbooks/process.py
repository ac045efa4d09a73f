"""A program of its own that unpacks one workbook, from standard input to pickles on standard output.

calamine lays each sheet out as a full rectangle, and aborts when it cannot: one far-off cell or one large repeat
count is enough. Here that ends only this process, whose memory is capped, and which Ctrl-C can end at once.
It imports nothing of blockshop, so that it starts quickly.
"""

import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from typing import Any

_FAILED = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(["'])""")
_NO_VALUE = re.compile(
    rb"""<(?P<prefix>(?:\w+:)?)c(?P<place>\s+r="\w+")(?![^<>]*\bt="str")[^<>]*>\s*"""
    rb"<(?P=prefix)f\b[^<>]*(?:/>|>[^<]*</(?P=prefix)f>)\s*(?:<(?P=prefix)v\s*/>|<(?P=prefix)v></(?P=prefix)v>)?"
    rb"\s*</(?P=prefix)c>"
)
_EMPTY_RESULT = b' office:string-value=""'


def _with_faults_as_text(data: bytes, uncalculated: bytes) -> bytes:
    """calamine gives a failed or uncalculated formula as an empty cell, so a deadline would vanish."""
    if not data.startswith(b"PK"):
        return data
    marked = rb'<\g<prefix>c\g<place> t="str"><\g<prefix>v>%s</\g<prefix>v></\g<prefix>c>' % uncalculated
    repacked = BytesIO()
    with zipfile.ZipFile(BytesIO(data)) as source, zipfile.ZipFile(repacked, "w") as target:
        for member in dict.fromkeys(source.namelist()):
            part = source.read(member)
            if member == "content.xml":
                part = part.replace(_EMPTY_RESULT, b"")
            elif "worksheets" in member and member.endswith(".xml"):
                if b'"e"' in part or b"'e'" in part:
                    part = _FAILED.sub(rb"\1str\2", part)
                if b"f>" in part:
                    part = _NO_VALUE.sub(marked, part)
            target.writestr(member, part)
    return repacked.getvalue()


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """The rows that hold anything, without their empty tails. A cell merged downwards holds in each of its rows."""
    if not sheet.height:
        return
    left = sheet.start[1]
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top + 1, []).append((column - left, bottom + 1))
    carried: list[tuple[int, int, Any]] = []
    for number, cells in enumerate(sheet.iter_rows(), 1):
        carried = [entry for entry in carried if entry[1] >= number]
        if cells.count("") < len(cells):
            for column, _, value in carried:
                cells[column] = value
        carried += [
            (column, last, cells[column]) for column, last in merged.get(number, ()) if 0 <= column < len(cells)
        ]
        if (filled := len(cells) - cells.count("")) > 0:
            width = filled
            while cells[:width].count("") > width - filled:
                width = min(2 * width, len(cells))
            yield number, cells[:width]


def _open(data: bytes) -> Any:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return CalamineWorkbook.from_filelike(BytesIO(data))
    except CalamineError:
        if b"opendocument.spreadsheet" not in data:
            raise
    # Unless an ending tells it the format, calamine hides why an ods file would not open.
    from pathlib import Path
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "book.ods")).write_bytes(data)  # and closed, or Windows would not open it again
        return CalamineWorkbook.from_path(str(path))


def _messages(request: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    book = _open(_with_faults_as_text(request.pop("data"), request["uncalculated"]))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    yield "names", names
    if (choice := request["sheet"]) is None:
        chosen = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        by_name = [name for name in names if name == choice]
        by_likeness = [name for name in names if name.strip().casefold() == str(choice).strip().casefold()]
        by_number = [name for number, name in enumerate(names, 1) if str(number) == str(choice)]
        chosen = (by_number if isinstance(choice, int) else by_name or by_likeness or by_number)[:1]
    room = request["cells"]
    for name in chosen:
        yield "opening", name
        sheet = book.get_sheet_by_name(name)
        if (room := room - sheet.height * sheet.width) < 0:
            raise MemoryError
        yield "rows", list(_rows(sheet))


def main() -> None:
    request = pickle.load(sys.stdin.buffer)
    sys.path[:] = request["path"]
    with suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if request["memory"]:
            resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    for message in _messages(request):
        sys.stdout.buffer.write(pickle.dumps(message))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
