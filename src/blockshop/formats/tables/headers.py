"""Find the header among a table's first rows, and match its headings to fields."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, TypeAlias

from blockshop.formats.problems import shown, suggestion
from blockshop.formats.tables.layouts import (
    JOBS,
    LAYOUTS,
    QUANTITIES,
    RECEIVERS,
    TRAFFIC,
    VAGUE_DURATIONS,
    Kind,
    Layout,
)
from blockshop.formats.tables.units import is_unit
from blockshop.model.errors import InputError
from blockshop.model.text import listing

Row: TypeAlias = tuple[int, list[str]]
"""A row's number, as the user sees it, and its cells."""

ROWS_SEARCHED = 100

_LONGEST_HEADING = 80
_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*?)(?:[\W_]+in)?(?:[\W_]+|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)[\W_]*")
_FIELD_OF = [
    {heading: (field, rank) for field, text in layout.headings.items() for rank, heading in enumerate(text.split())}
    for layout in LAYOUTS
]


class Heading(NamedTuple):
    """A recognised heading: its column, how good a name it is for its field, and the unit or note it carries."""

    rank: int
    column: int
    key: str
    unit: str


class Header(NamedTuple):
    """`candidates` holds every heading that could be each field, best first."""

    row: int
    cells: list[str]
    layout: Layout
    candidates: dict[str, list[Heading]]

    @property
    def missing(self) -> list[str]:
        return [field for field in self.layout.required if field not in self.candidates]

    @property
    def may_be_matrix(self) -> bool:
        """Whether this could be a jobs table with a 0/1 column for each machine."""
        return self.layout is JOBS and self.missing == ["machines"] and len(self.candidates) < len(self.cells)

    def merit(self, wanted: Kind | None) -> tuple[bool, bool, int]:
        is_wanted = self.layout.kind == wanted
        # Nearly any table has a column that could name a node and one that could name a channel.
        is_whole = not self.missing and (self.layout is not RECEIVERS or is_wanted or len(self.cells) == 2)
        is_whole |= self.may_be_matrix and len(self.candidates) > 1 and is_wanted
        return is_whole, is_wanted and (is_whole or len(self.missing) < 2), len(self.candidates) - len(self.missing)

    def refusal(self, name: str) -> InputError:
        """The error for a header that lacks a field."""
        taken = {heading.column for headings in self.candidates.values() for heading in headings}
        others = {heading_key(cell): cell for column, cell in enumerate(self.cells) if cell and column not in taken}
        found = listing([shown(cell) for cell in self.cells if cell])
        lines = []
        for field in self.missing:
            nearest = suggestion(field, others)
            advice = f"is {shown(others[nearest])} meant to be it?" if nearest else f"the header has {found}"
            lines.append(f"{name}, row {self.row}: a {self.layout.kind} table needs a '{field}' column; {advice}")
        return InputError("\n".join(lines))


def heading_key(text: str) -> str:
    return "".join(filter(str.isalnum, text[:_LONGEST_HEADING].lower()))


def find_header(rows: Iterable[Row], wanted: Kind | None) -> Header | None:
    """The likeliest header, complete or not. Of equally good rows the first wins."""
    headers = (header for row in islice(rows, ROWS_SEARCHED) for header in _readings(*row))
    return max(headers, key=lambda header: header.merit(wanted), default=None)


def _readings(row: int, cells: Sequence[str]) -> Iterator[Header]:
    """The row as a header of each layout that knows one of its headings."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    spellings = [_spellings(cell[: _LONGEST_HEADING + 1]) for cell in cells]
    is_traffic = False
    for layout, field_of in zip(LAYOUTS, _FIELD_OF, strict=True):
        candidates: dict[str, list[Heading]] = {}
        for column, ways in enumerate(spellings):
            for key, unit in ways:
                if key in field_of and (key == ways[-1][0] or field_of[key][0] in QUANTITIES):
                    field, rank = field_of[key]
                    candidates.setdefault(field, []).append(
                        Heading(rank, column, key, "bit" if key == "bits" else unit)
                    )
                    break
        header = Header(row, cells, layout, {field: sorted(headings) for field, headings in candidates.items()})
        is_traffic |= layout is TRAFFIC and not header.missing
        # Beside a source, destinations and a size, a column called `time` or `length` is no duration.
        if is_traffic and "duration" in candidates and header.candidates["duration"][0].key in VAGUE_DURATIONS:
            continue
        if candidates:
            yield header


@lru_cache(maxsize=4096)
def _spellings(cell: str) -> tuple[tuple[str, str], ...]:
    """The ways to read a heading as a key and a unit: `Release (ns)` has one, and `release_ns` two."""
    if len(cell) > _LONGEST_HEADING:
        return ()
    note = _NOTE.search(cell)
    bare = _NOTE.sub("", cell)
    ways = [(heading_key(bare), note[1].strip().removeprefix("in ") if note else "")]
    if (match := _LAST_WORD.fullmatch(bare)) and is_unit(match[2]):
        ways.insert(0, (heading_key(match[1]), match[2]))  # first, or `release_s` would pass for `releases`
    return tuple(ways)
