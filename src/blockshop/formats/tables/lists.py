"""Columns with a list of names in each cell."""

from collections.abc import Iterable
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from blockshop.formats.limits import check_count
from blockshop.formats.numbering import Numbering
from blockshop.formats.problems import shown
from blockshop.formats.tables.name_columns import has_fractions
from blockshop.formats.tables.names import read_name
from blockshop.formats.tables.splitting import SEPARATORS, Splitter
from blockshop.formats.tables.table import Column, Table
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

    def gathered(self, table: Table, field: str, ids: Column[str]) -> "Lists":
        """One list for each id, made of all its rows. A name may come only once in it."""
        row = np.arange(len(table)).repeat(self.sizes)
        owner = ids.codes[row]
        order = order_by(owner, self.items)
        again = order[1:][(np.diff(owner[order]) == 0) & (np.diff(self.items[order]) == 0)]
        repeated = np.full(len(table), -1)
        repeated[row[again]] = self.items[again]
        table.blame(
            field,
            repeated >= 0,
            lambda at: f"{shown(self.names[repeated[at]])} is listed twice for {shown(ids.values[ids.codes[at]])}",
        )
        first = offsets(np.bincount(owner, minlength=len(ids.values)))
        return Lists(self.names, first, self.items[owner.argsort(kind="stable")])


def read_lists(table: Table, field: str, *, known: Iterable[str] = (), akin: Iterable[str] = ()) -> Lists:
    """A list, maybe empty, for each row. `known` are names met elsewhere, which help to tell what a space is."""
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


def _check_size(table: Table, cells: Column[str]) -> None:
    """Refuse far too many names before an object is made for each."""
    text = "".join(cells.values)
    if len(text) > MAX_OPERATIONS:
        marks = sum(map(text.count, SEPARATORS)) or text.count(" ")
        check_count(table.name, marks, MAX_OPERATIONS, "operations")
