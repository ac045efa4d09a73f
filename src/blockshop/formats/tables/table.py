"""A table under its header: columns of text, each read one distinct cell at a time."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.limits import MAX_CELLS, MAX_COLUMNS, check_count
from blockshop.formats.problems import Problems, first_few, shown, suggestion, warn
from blockshop.formats.tables.body import Body
from blockshop.formats.tables.bulk.cutting import Cut
from blockshop.formats.tables.bulk.spans import Spans
from blockshop.formats.tables.factored import Column, Other
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.headings import heading_key
from blockshop.model.errors import InputError
from blockshop.model.text import listing

_BATCH = 512  # few enough rows that the garbage collector has little to do
_INDEX_HEADING = re.compile(r"|Unnamed: ?\d+|index|level_0|#", re.IGNORECASE)


class Table:
    """`delimiter` is what separated the cells, and is empty for a workbook or a frame."""

    def __init__(self, name: str, header: Header, rows: Iterable[Row] | Cut, delimiter: str = "") -> None:
        self.name, self.header, self.delimiter = name, header, delimiter
        self.problems = Problems(name)
        self.fields = {field: headings[0].column for field, headings in header.candidates.items()}
        self._factored: dict[int, Column[str]] = {}
        self.notes: dict[str, str] = {}  # warnings by topic, so that each is given once
        self.accounted = set(header.waived)  # spare columns that need no warning
        check_count(name, len(header.cells), MAX_COLUMNS, "columns")
        self._refuse_twins()
        self._body = Body(header, delimiter, self.problems, self.notes)
        self.row_numbers: Sequence[int] = rows.row_numbers if isinstance(rows, Cut) else self._body.row_numbers
        self._columns: list[list[str] | Spans] = [*(rows.columns if isinstance(rows, Cut) else self._columns_of(rows))]
        self.problems.check()
        self._adopt_index()
        self.units = {
            field: self._body.units.get(headings[0].column) or headings[0].unit
            for field, headings in header.candidates.items()
        }
        # A table that was made from another form says in these where a cell, and where each field, came from.
        self.place: Callable[[int, int], str] = self._place
        self.origin: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self.row_numbers)

    def heading(self, field: str) -> str:
        return self.header.cells[self.fields[field]]

    def key(self, field: str) -> str:
        """Which of the field's known headings its column has, if any."""
        return self.header.candidates[field][0].key if field in self.header.candidates else ""

    def cells(self, field: str) -> Column[str]:
        """The text of a field, all blank if the table lacks it."""
        if field not in self.fields:
            return Column([""], np.zeros(len(self), dtype=np.int64))
        return self.cells_at(self.fields[field])

    def cells_at(self, column: int) -> Column[str]:
        if column not in self._factored:
            cells = self._columns[column]
            self._factored[column] = cells.factored() if isinstance(cells, Spans) else Column.of(cells)
            self._columns[column] = []
        return self._factored[column]

    def spans(self, field: str) -> Spans | None:
        """A field of a large, clean table, until its `cells` are asked for."""
        cells = self._columns[self.fields[field]] if field in self.fields else None
        return cells if isinstance(cells, Spans) else None

    def first_cell(self, field: str) -> str:
        return self.first_cell_at(self.fields[field])

    def first_cell_at(self, column: int) -> str:
        """The first that is not empty, if any."""
        if isinstance(cells := self._columns[column], Spans):
            return cells.text(int(np.argmax(cells.lengths > 0)))
        return next(filter(None, self.cells_at(column).values), "")

    def is_empty(self, field: str) -> NDArray[np.bool_]:
        spans = self.spans(field)
        return ~self.cells(field).rows_where(bool) if spans is None else np.equal(spans.lengths, 0)

    def put(self, field: str, cells: Column[str]) -> None:
        """Replace the text of a field."""
        self._factored[self.fields[field]], self._columns[self.fields[field]] = cells, []

    def read(self, field: str, parse: Callable[[str], Other]) -> Column[Other]:
        """A field's values. Where `parse` raises InputError the fault is noted, so check `problems` before use."""
        cells = self.cells(field)
        values: list[Any] = [None] * len(cells.values)
        causes: dict[int, str] = {}
        for code, cell in enumerate(cells.values):
            try:
                values[code] = parse(cell)
            except InputError as error:
                causes[code] = str(error)
                if len(causes) > 100:
                    break
        if causes:
            self.blame(field, np.isin(cells.codes, list(causes)), lambda row: causes[cells.codes[row]])
        return cells.replaced(values)

    def blame(self, field: str, faulty: NDArray[np.bool_], cause: Callable[[int], str]) -> None:
        for row in first_few(faulty.nonzero()[0]):
            self.problems.add(self.place(row, self.fields[field]), cause(row), self.row_numbers[row])

    def cell(self, field: str, row: int) -> str:
        """A cell as an error shows it."""
        cells = self.cells(field)
        return shown(cells.values[cells.codes[row]])

    def column_name(self, column: int) -> str:
        return f"column {shown(self.header.cells[column]) if self.header.cells[column] else column + 1}"

    def spare_columns(self) -> list[int]:
        return sorted(set(range(len(self._columns))) - set(self.fields.values()))

    def is_index(self, column: int) -> bool:
        """Whether a column is just the row labels of a data frame."""
        leads = all(_INDEX_HEADING.fullmatch(cell) for cell in self.header.cells[: column + 1])
        return leads and all(cell.isdigit() or not cell for cell in self.cells_at(column).values)

    def is_unused(self, column: int) -> bool:
        """Whether a spare column is expected in such a table, or has been accounted for."""
        key = heading_key(self.header.cells[column])
        return column in self.accounted or bool(key and re.fullmatch(self.header.layout.unused, key))

    def nearest_field(self, column: int) -> str | None:
        """The absent field that a spare column's heading may be a misspelling of."""
        absent = self.header.layout.headings.keys() - self.fields.keys() - {"signal"}
        return suggestion(heading_key(self.header.cells[column]), sorted(absent))

    def finish(self) -> None:
        """Raise the faults found, or else warn of all that was not read, so that a misspelt heading cannot vanish."""
        self.problems.check()
        ignored = []
        for column in self.spare_columns():
            heading = self.header.cells[column]
            if self.is_unused(column) or self.is_index(column):
                continue
            if heading or any(self.cells_at(column).values):
                nearest = self.nearest_field(column)
                ignored.append(self.column_name(column) + (f" (did you mean '{nearest}'?)" if nearest else ""))
        if ignored:
            warn(self.name, f"ignored {listing(ignored, most=50)}")
        for note in self.notes.values():
            warn(self.name, note)

    def _columns_of(self, rows: Iterable[Row]) -> list[list[str]]:
        columns: list[list[str]] = [[] for _ in self.header.cells]
        body = self._body.rows(rows)
        while batch := list(islice(body, _BATCH)):
            if not (self.delimiter and self.header.may_be_ours):
                check_count(self.name, len(self.row_numbers) * len(columns), MAX_CELLS, "cells")
            for column, cells in zip(columns, zip(*batch, strict=True), strict=True):
                column.extend(map(str.strip, cells) if self.delimiter else cells)
        return columns

    def _place(self, row: int, column: int) -> str:
        return f"row {self.row_numbers[row]}, {self.column_name(column)}"

    def _refuse_twins(self) -> None:
        for field, (best, *others) in self.header.candidates.items():
            if others and others[0].rank == best.rank:
                cause = f"columns {best.column + 1} and {others[0].column + 1} are both '{field}'; remove one"
                self.problems.add(f"row {self.header.row}", cause)

    def _adopt_index(self) -> None:
        """A frame that was indexed by name keeps its ids in a first column without a heading."""
        identity = next(iter(self.header.layout.headings))
        is_free = identity not in self.fields and 0 not in self.fields.values()
        if is_free and _INDEX_HEADING.fullmatch(self.header.cells[0]) and not self.is_index(0):
            self.fields[identity] = 0
