"""A column as its distinct values and a code for each row, so that each value is read only once."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.numbering import as_array
from blockshop.model.arrays import Ints

Value = TypeVar("Value")
Other = TypeVar("Other", bound=Hashable)


@dataclass(frozen=True)
class Column(Generic[Value]):
    """Row `r` holds `values[codes[r]]`. Values are distinct, and in order of appearance."""

    values: list[Value]
    codes: Ints

    @staticmethod
    def of(cells: Iterable[Other]) -> "Column[Other]":
        first_row: dict[Other, int] = {}
        leaders = as_array(map(first_row.setdefault, cells, count()))
        is_leader = leaders == np.arange(len(leaders))
        return Column(list(first_row), (is_leader.cumsum() - 1)[leaders])

    def replaced(self, values: Iterable[Other]) -> "Column[Other]":
        """The column with a new value for each of its own. Rows whose new values are equal share a code."""
        merged = Column.of(values)
        return Column(merged.values, merged.codes[self.codes])

    def at(self, rows: Ints) -> list[Value]:
        return [self.values[code] for code in self.codes[rows].tolist()]

    def taken(self: "Column[Other]", rows: Ints) -> "Column[Other]":
        """The column with these rows, and without the values that they lack."""
        codes = Column.of(self.codes[rows].tolist())
        return Column([self.values[code] for code in codes.values], codes.codes)

    def rows_where(self, test: Callable[[Value], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(value)) for value in self.values], dtype=bool)[self.codes]
