"""Columns with a list of names in each cell."""

from collections.abc import Iterable
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.limits import check_count
from blockshop.formats.numbering import Numbering
from blockshop.formats.problems import shown
from blockshop.formats.tables.bulk.lists import likely_separator, plain_lists
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.name_columns import has_fractions
from blockshop.formats.tables.names import read_name
from blockshop.formats.tables.splitting import SEPARATORS, Splitter
from blockshop.formats.tables.table import Table
from blockshop.model.arrays import Ints, offsets, order_by, spans
from blockshop.model.validation import MAX_OPERATIONS


class Lists(NamedTuple):
    """Row `r` lists the `names` numbered `items[first[r] : first[r + 1]]`."""

    names: list[str]
    first: Ints
    items: Ints

    @property
    def sizes(self) -> Ints:
        return np.diff(self.first)

    def where(self, kept: NDArray[np.bool_]) -> "Lists":
        """The lists with only some of their items."""
        return Lists(self.names, offsets(kept)[self.first], self.items[kept])

    def united(self, ids: Column[str]) -> "Lists":
        """One list for each id, with every name that any of its rows has."""
        kept = np.ones(len(self.items), dtype=bool)
        kept[self._repeats(ids.codes.repeat(self.sizes))] = False
        return self.where(kept)._grouped(ids)

    def gathered(self, table: Table, field: str, ids: Column[str]) -> "Lists":
        """One list for each id, made of all its rows. A name may come only once in it."""
        again = self._repeats(ids.codes.repeat(self.sizes))
        repeated = np.full(len(table), -1)
        repeated[self.first.searchsorted(again, side="right") - 1] = self.items[again]
        table.blame(
            field,
            repeated >= 0,
            lambda at: f"{shown(self.names[repeated[at]])} is listed twice for {shown(ids.values[ids.codes[at]])}",
        )
        return self._grouped(ids)

    def _repeats(self, owner: Ints) -> Ints:
        """Where the items are that their owner has had before."""
        pairs = np.sort(owner * len(self.names) + self.items, kind="stable")  # which is quick on what is nearly sorted
        if (pairs[1:] != pairs[:-1]).all():
            return pairs[:0]
        order = order_by(owner, self.items)
        again: Ints = order[1:][pairs[1:] == pairs[:-1]]
        return again

    def _grouped(self, ids: Column[str]) -> "Lists":
        if len(ids.values) == len(ids.codes):
            return self
        owner = ids.codes.repeat(self.sizes)
        first = offsets(np.bincount(owner, minlength=len(ids.values)))
        return Lists(self.names, first, self.items[owner.argsort(kind="stable")])


def read_lists(table: Table, field: str, *, known: Iterable[str] = (), akin: Iterable[str] = ()) -> Lists:
    """A list, maybe empty, for each row. `known` are names met elsewhere, which help to tell what a space is."""
    known = list(known)
    if (plain := _plain_lists(table, field, known)) is not None:
        return plain
    cells = table.cells(field)
    _check_size(table, cells)
    tidy = partial(read_name, whole_floats=not has_fractions(table, [field, *akin]))
    splitter = Splitter(cells.values, cache(tidy), known)
    lists = table.read(field, splitter.split)
    if splitter.guess:
        table.notes[field] = f"in column {shown(table.heading(field))}, {splitter.guess}"
    numbering = Numbering[str]()
    sizes = np.array([len(names or ()) for names in lists.values], dtype=np.int64)
    items = numbering.numbers(chain.from_iterable(filter(None, lists.values)))
    check_count(table.name, int(sizes[lists.codes].sum()), MAX_OPERATIONS, "operations")
    items = items[spans(offsets(sizes)[lists.codes], sizes[lists.codes])]
    return Lists(list(numbering), offsets(sizes[lists.codes]), items)


def _plain_lists(table: Table, field: str, known: list[str]) -> Lists | None:
    if (cells := table.spans(field)) is None:
        return None
    separator = likely_separator(cells)
    if cells.lengths.sum() > 2 * MAX_OPERATIONS and cells.data.count(separator.encode()) > 3 * MAX_OPERATIONS:
        return None  # there may be far too many items to make room for
    if (found := plain_lists(cells, separator, known)) is None:
        return None
    items, first = found
    check_count(table.name, len(items.codes), MAX_OPERATIONS, "operations")
    return Lists(items.values, first, items.codes)


def _check_size(table: Table, cells: Column[str]) -> None:
    """Refuse far too many names before an object is made for each."""
    text = "".join(cells.values)
    if len(text) > MAX_OPERATIONS:
        marks = sum(map(text.count, SEPARATORS)) or text.count(" ")
        check_count(table.name, marks, MAX_OPERATIONS, "operations")
