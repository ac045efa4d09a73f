"""Columns of single names, and the rows that share an id."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.problems import shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.names import MISSING, read_name
from blockshop.formats.tables.table import Table
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError

_ENDS_IN_ZEROS = re.compile(r"[.,](?<=[0-9].)0+(?!\S)")
_FRACTION = re.compile(r"(?<![\w.])[0-9]+\.[0-9]*[1-9]0*(?![\w.])")


def are_tidy(text: str) -> bool:
    """Whether `read_name` would leave each of the names between `text`'s spaces as it is, which spares calling it."""
    is_marked = not text.isascii() or any(mark in text for mark in ('"', "'", "#", "Err:"))
    return not is_marked and not ((".0" in text or ",0" in text) and _ENDS_IN_ZEROS.search(text))


def has_fractions(table: Table, fields: Iterable[str]) -> bool:
    """Whether there are names such as 1.1, beside which 1.0 is a name in its own right and not the number 1."""
    return any(_FRACTION.search("\n".join(table.cells(field).values)) for field in fields)


def read_names(
    table: Table, field: str, *, optional: bool = False, may_be_empty: bool = False, akin: Iterable[str] = ()
) -> Column[str]:
    """One name in each row. An `optional` one is empty text if it is absent or n/a. `akin` are fields of like names."""
    cells = table.cells(field)
    if not optional and "" not in cells.values and are_tidy(" ".join(cells.values)):
        return cells
    whole_floats = not has_fractions(table, [field, *akin])

    def parse(cell: str) -> str:
        if not cell and not optional and not may_be_empty:
            raise InputError("the cell is empty")
        if optional and cell.lower() in MISSING:
            table.notes.setdefault(field, f"read {shown(cell)} in column {shown(table.heading(field))} as no {field}")
            return ""
        return read_name(cell, whole_floats=whole_floats)

    return table.read(field, parse)


def read_ids(table: Table, field: str, prefix: str) -> Column[str]:
    """Each row's id. Without a column for it, the rows are numbered."""
    if field in table.fields:
        return read_names(table, field)
    return Column([f"{prefix}{number}" for number in range(1, len(table) + 1)], np.arange(len(table)))


def first_rows(table: Table, noun: str, ids: Column[str], shared: Mapping[str, NDArray[Any]]) -> Ints:
    """The first row of each id. Its other rows must agree with that one in the `shared` fields.

    Each of those has a number for every row, which is equal where the values are.
    """
    if len(ids.values) == len(table):
        return np.arange(len(table))
    firsts: Ints = np.unique(ids.codes, return_index=True)[1]
    leader = firsts[ids.codes]
    for field, codes in shared.items():

        def conflict(row: int, field: str = field) -> str:
            return (
                f"{noun} {shown(ids.values[ids.codes[row]])} has {table.cell(field, row)} here, "
                f"but {table.cell(field, leader[row])} in row {table.row_numbers[leader[row]]}"
            )

        table.blame(field, codes != codes[leader], conflict)
    return firsts


def note_lookalikes(table: Table, noun: str, names: Iterable[str]) -> None:
    """Names that differ only in letter case are kept apart, which may not be what was meant."""
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            table.notes[f"{noun} case"] = f"{shown(other)} and {shown(name)} are read as different {noun}s"
            return
