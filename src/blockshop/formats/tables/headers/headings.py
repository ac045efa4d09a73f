"""One heading: the field that it names, and the unit that it carries."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from blockshop.formats.request import Kind
from blockshop.formats.tables.headers.layouts import LAYOUT_OF, QUANTITIES
from blockshop.formats.tables.units import is_unit

_LONGEST = 120
_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(.*?)(?:[\W_]+in)?(?:[\W_]+|(?<=[a-z])(?=[A-Z]))([^\W\d_]+)[\W_]*", re.DOTALL)
_OTHER_SCRIPTS = re.compile(r"[^\x00-\u03ff]+")


class Heading(NamedTuple):
    """A recognised heading: how good a name it is for its field, its column, and the unit or note it carries."""

    rank: int
    column: int
    key: str
    unit: str


class Spelling(NamedTuple):
    """A way to read a heading. One that takes the last word for a unit suits only a quantity."""

    key: str
    unit: str
    ends_in_unit: bool = False


def heading_key(text: str) -> str:
    return "".join(filter(str.isalnum, text[:_LONGEST].lower()))


def recognised(cell: str, column: int, kind: Kind) -> tuple[str, Heading] | None:
    """The field that a cell would head in this kind of table."""
    field_of = _fields_by_heading(kind)
    for key, unit, ends_in_unit in spellings(cell):
        if key in field_of and (not ends_in_unit or field_of[key][0] in QUANTITIES):
            field, rank = field_of[key]
            return field, Heading(rank, column, key, "bit" if key == "bits" else unit)
    return None


def is_known(cell: str) -> bool:
    """Whether a cell could be a heading in any kind of table."""
    return not cell.isdigit() and any(
        way.key in _fields_by_heading(kind) for way in spellings(cell) for kind in LAYOUT_OF
    )


def spellings(cell: str) -> tuple[Spelling, ...]:
    """The ways to read a heading as a key and a unit, best first: `release_s` is in seconds, and not `releases`."""
    return _remembered_spellings(cell) if len(cell) <= _LONGEST else ()


def unit_of(cell: str) -> str:
    return next((spelling.unit for spelling in spellings(cell) if is_unit(spelling.unit)), "")


@lru_cache(maxsize=4096)
def _remembered_spellings(cell: str) -> tuple[Spelling, ...]:
    # Many a matrix gives each heading in English and again in another script.
    latin = cell if cell.isascii() else _OTHER_SCRIPTS.sub("", unicodedata.normalize("NFKC", cell))
    return tuple(spelling for text in dict.fromkeys([cell, latin]) for spelling in _ways(text))


def _ways(text: str) -> Iterator[Spelling]:
    note, bare = _NOTE.search(text), _NOTE.sub("", text)
    if (match := _LAST_WORD.fullmatch(bare)) and is_unit(match[2]):
        yield Spelling(heading_key(match[1]), match[2], ends_in_unit=True)
    yield Spelling(heading_key(bare), note[1].strip().removeprefix("in ") if note else "")
    if note:
        yield Spelling(heading_key(text), "")  # as in `ECU (Tx)`


@cache
def _fields_by_heading(kind: Kind) -> dict[str, tuple[str, int]]:
    return {
        heading: (field, rank)
        for field, text in LAYOUT_OF[kind].headings.items()
        for rank, heading in enumerate(dict.fromkeys(text.split()))
    }
