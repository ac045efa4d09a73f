"""A column of lists with one kind of separator, between names that need no care."""

from collections.abc import Iterable

from blockshop.formats.tables.bulk.spans import Spans
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.names import are_bare, spaces_suffice
from blockshop.model.arrays import Ints

_SAMPLE = 1000


def likely_separator(cells: Spans) -> str:
    sample = "".join(cells.at(slice(None, None, len(cells) // _SAMPLE + 1)).texts())
    return next((mark for mark in ";|," if mark in sample), " ")


def plain_lists(cells: Spans, separator: str, known: Iterable[str]) -> tuple[Column[str], Ints] | None:
    """All the items, and where each cell's begin among them. `known` are names met elsewhere, maybe with spaces."""
    items, first = cells.inside(cells.between("[", "]")).split(separator)
    names = items.factored()
    if separator == " ":
        is_clear = spaces_suffice(names.values) and not any(" " in name for name in known)
    else:
        is_clear = are_bare(names.values)
    return (names, first) if is_clear else None
