"""One table reader for jobs, traffic, schedules and facts about nodes. Start with `dispatch.py`.

`text/`, `workbooks/` and `frames` turn their input into rows of text; `headers/` finds the header among them; `table`
holds the columns; `numbers`, `times` and `lists` read cells, or `bulk/` does for a large, clean file; and `jobs`,
`traffic/`, `blocks` and `nodes` build the result.
"""

from typing import TYPE_CHECKING, Any

from blockshop.formats.request import Kind, Request, Sheet
from blockshop.formats.tables import dispatch

if TYPE_CHECKING:
    from blockshop.formats.detect import Content

__all__ = ["parse_records", "parse_text", "parse_workbook"]


def parse_text(text: str, name: str, wanted: Kind | None, sheet: Sheet) -> "Content":
    return dispatch.text_content(text, name, Request(wanted, sheet))


def parse_workbook(data: bytes, name: str, wanted: Kind | None, sheet: Sheet) -> "Content":
    return dispatch.workbook_content(data, name, Request(wanted, sheet))


def parse_records(source: Any, name: str, wanted: Kind | None) -> "Content":
    return dispatch.records_content(source, name, Request(wanted))
