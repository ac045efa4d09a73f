"""Columns that were not read, but look as if they would change the answer. Each gets a warning of its own."""

import re

from blockshop.formats.problems import shown
from blockshop.formats.tables.headers.header import column_flag
from blockshop.formats.tables.headers.headings import heading_key, unit_of
from blockshop.formats.tables.headers.layouts import CAPTURE_TIMES, TRAFFIC
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import HERTZ, SECONDS

_SIGNS = {
    "jitter": re.compile(r"jitter"),
    "period": re.compile(r"period|cycl|zykl|interval|freq|^bag|^takt|rate$"),
    "deadline": re.compile(r"deadline|latenc|^due|frist"),
    "release": re.compile(r"time|zeit|epoch|^date|^offset|^phase|^start$|delay|release|arrival"),
    "count": re.compile(r"^(count|packets|frames|pkts|repeats?|repetitions|quantity|qty|copies)$|(frames|packets)per"),
}
_ONE_TIME = re.compile(r"[0-9].*|#date .*|[A-Z][a-z]{2} +[0-9].*", re.DOTALL)


def note_unread(table: Table) -> None:
    table.accounted.update(heading.column for heading in table.header.candidates.get("packet", ()))
    for column in table.spare_columns():
        heading = table.header.cells[column]
        is_same_time = table.key("release") in CAPTURE_TIMES.split() and heading_key(heading).startswith("frametime")
        if is_same_time or ("signal" in table.fields and heading_key(heading) == "offset"):
            table.accounted.add(column)
        elif not table.is_unused(column) and (field := _likely_field(table, column)):
            table.accounted.add(column)
            table.notes[f"unread {column}"] = f"column {shown(heading)} {_consequence(table, field, heading)}"


def _likely_field(table: Table, column: int) -> str | None:
    heading = table.header.cells[column]
    key, unit = heading_key(heading), unit_of(heading).lower()
    field = next((field for field in ("count", *_SIGNS) if _SIGNS[field].search(key)), None)
    field = field or ("period" if unit in HERTZ else "time" if unit in SECONDS else None)
    if field is None:
        return "time" if re.fullmatch(r"[0-9.,]+ ?[mµμunp]?s", table.first_cell_at(column)) else None
    has_numbers = any(_ONE_TIME.fullmatch(cell) and cell.strip("0.,") for cell in table.cells_at(column).values)
    return field if has_numbers else None


def _consequence(table: Table, field: str, heading: str) -> str:
    if field == "count":
        return "looks like a count, but was NOT used: each row is sent once; give a row to each packet"
    lost = f"looks like a {'period' if field == 'period' else 'time'}, but was NOT used"
    if field in table.fields:
        return f"{lost}: the {field} is column {shown(table.heading(field))}"
    if table.header.layout is not TRAFFIC:
        return f"{lost}: " + (
            "each job runs once" if field == "period" else "a job's times are its duration, release and deadline"
        )
    if field == "jitter":
        return f"{lost}: only streams, which have a period, have a jitter"
    flag = column_flag("period" if field == "time" else field, heading)
    meaning = "the period, release or deadline, say so as in" if field == "time" else f"the {field}, say"
    return f"{lost}, so the result takes no account of it; if it is {meaning} {flag}"
