"""A row read as the header of one kind of table."""

import re
from typing import NamedTuple, TypeAlias

from blockshop.formats.problems import shown, suggestion
from blockshop.formats.request import Kind
from blockshop.formats.tables.headers.headings import Heading, heading_key
from blockshop.formats.tables.headers.layouts import JOBS, SCHEDULE, TRAFFIC, Layout
from blockshop.model.errors import InputError
from blockshop.model.text import listing, printable

Row: TypeAlias = tuple[int, list[str]]
"""A row's number, as the user sees it, and its cells."""

Candidates: TypeAlias = dict[str, list[Heading]]

_MOST_WRITTEN = 12
_MEANINGS = {"source": "the sender", "destinations": "the receivers", "bytes": "the size", "fibre": "length or delay"}


class Header(NamedTuple):
    """A row's number and cells, and what they mean in one layout.

    Attributes:
        candidates: Every heading that could be each field, best first.
        marked: The fields that marks in a column for each node stand in for.
        unfound: The headings that the user gave for a field, but that the row lacks.
        waived: The columns that the user said not to read.
    """

    row: int
    cells: list[str]
    layout: Layout
    candidates: Candidates
    marked: tuple[str, ...] = ()
    unfound: tuple[tuple[str, str], ...] = ()
    waived: tuple[int, ...] = ()

    @property
    def missing(self) -> list[str]:
        lacking = [field for field in self.layout.required if field not in self.candidates and field not in self.marked]
        return list(dict.fromkeys([*lacking, *dict(self.unfound)]))

    @property
    def may_be_matrix(self) -> bool:
        """Whether this could be a jobs table with a 0/1 column for each machine."""
        return self.layout is JOBS and self.missing == ["machines"] and len(self.candidates) < len(self.cells)

    @property
    def may_be_ours(self) -> bool:
        """Whether blockshop could have written this table. Such a one is limited in its rows, and not in its cells."""
        taken = {headings[0].column for headings in self.candidates.values()}
        spare = (cell for column, cell in enumerate(self.cells) if column not in taken)
        is_known = all(cell and re.fullmatch(self.layout.unused, heading_key(cell)) for cell in spare)
        return self.layout in (JOBS, SCHEDULE) and len(self.cells) <= _MOST_WRITTEN and is_known

    @property
    def is_usable(self) -> bool:
        return not self.missing or self.may_be_matrix

    def merit(self, wanted: Kind | None) -> tuple[bool, bool, int]:
        is_wanted = self.layout.kind == wanted
        is_whole = not self.missing or (self.may_be_matrix and len(self.candidates) > 1 and is_wanted)
        return is_whole, is_wanted and (is_whole or len(self.missing) < 2), len(self.candidates) - len(self.missing)

    def refusal(self, name: str, remark: str = "") -> InputError:
        """The error for a header that lacks a field."""
        taken = {heading.column for headings in self.candidates.values() for heading in headings}
        others = {heading_key(cell): cell for column, cell in enumerate(self.cells) if cell and column not in taken}
        lines = []
        for field in self.missing:
            if chosen := dict(self.unfound).get(field):
                lines.append(f"no column is headed {shown(chosen)}, which was given for '{field}'")
                continue
            line = f"{self.layout.description} needs a '{field}' column"
            line += f", for {_MEANINGS[field]}" if field in _MEANINGS else ""
            if nearest := others.get(suggestion(field, others) or ""):
                line += f"; is {shown(nearest)} meant to be it?"
            if self.layout is TRAFFIC:
                line += f"{' Then' if nearest else '; if it has one,'} say {column_flag(field, nearest or 'HEADING')}"
            lines.append(line)
        found = listing([shown(cell) for cell in self.cells if cell], most=40)
        lines.append(f"the header has {found}{remark}")
        return InputError("\n".join(f"{name}, row {self.row}: {line}" for line in lines))


def column_flag(field: str, heading: str) -> str:
    """The option that reads a column as a field, as it would be typed."""
    text = printable(" ".join(heading[:80].split()))
    return f"--column {field}={text}" if re.fullmatch(r"[\w.]*", text) else f'--column "{field}={text}"'
