"""The rows under a header, without those that are not data."""

from collections.abc import Iterable, Iterator

from blockshop.formats.problems import Problems, shown
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.headings import heading_key
from blockshop.formats.tables.headers.layouts import LISTS, QUANTITIES
from blockshop.formats.tables.units import is_unit
from blockshop.model.text import counted

TOTALS = frozenset({"total", "totals", "sum", "grandtotal"})


class Body:
    """Passes over blank rows, comments, repeated headers, a first row of units and a last row of totals."""

    def __init__(self, header: Header, delimiter: str, problems: Problems, notes: dict[str, str]) -> None:
        self.row_numbers: list[int] = []
        self.units: dict[int, str] = {}
        self._header, self._delimiter, self._problems, self._notes = header, delimiter, problems, notes
        self._field_at = {headings[0].column: field for field, headings in header.candidates.items()}

    def rows(self, rows: Iterable[Row]) -> Iterator[list[str]]:
        """Each row of data, cut or padded to the header's width."""
        held: list[str] | None = None  # a row is kept back until it is known not to be the last
        for number, cells in self._filled(rows):
            if held is not None:
                yield held
            elif self._takes_units(cells):
                continue
            self.row_numbers.append(number)
            held = cells
        if held is not None and self._is_total(held):
            self._notes["total"] = f"skipped the totals in row {self.row_numbers.pop()}"
        elif held is not None:
            yield held

    def _filled(self, rows: Iterable[Row]) -> Iterator[Row]:
        top, headings = self._header.row, self._header.cells
        width = len(headings)
        for number, cells in rows:
            text = "".join(cells).strip()
            if number <= top or not text or (text[0] == "#" and text == cells[0].strip()):
                continue
            if len(cells) != width:
                self._check_surplus(number, cells[width:])
                cells = cells[:width] + [""] * (width - len(cells))
                if not "".join(cells).strip():
                    continue
            if cells[-1].strip() != headings[-1] or [cell.strip() for cell in cells] != headings:
                yield number, cells

    def _check_surplus(self, number: int, surplus: list[str]) -> None:
        """Cells beyond the header are notes in a sheet, but in CSV they show that the row's cells have shifted."""
        if not "".join(surplus).strip():
            return
        width = len(self._header.cells)
        if self._delimiter:
            advice = f"quote a list or number with {self._delimiter!r} in it"
        elif surplus[0] and self._field_at.get(width - 1) in LISTS:
            advice = "keep a list in one cell"
        else:
            self._notes.setdefault("surplus", f"ignored the cells to the right of the header, first in row {number}")
            return
        cell = next(filter(None, map(str.strip, surplus)))
        cause = f"{shown(cell)} lies beyond the header's {counted(width, 'column')}; {advice}"
        self._problems.add(f"row {number}", cause, number)
        if self._problems.full:
            self._problems.check()

    def _takes_units(self, cells: list[str]) -> bool:
        """Whether the row has only units, dashes and rules in the columns that are read."""
        units = {column: unit for column in self._field_at if (unit := cells[column].strip().strip("()[]-=:"))}
        has_data = not units and any(map(str.isalnum, "".join(cells)))
        if not has_data and all(
            is_unit(unit) and self._field_at[column] in QUANTITIES for column, unit in units.items()
        ):
            self.units |= units
            return True
        return False

    def _is_total(self, cells: list[str]) -> bool:
        """A job may be called Total, but then it has machines."""
        label = next(filter(None, map(str.strip, cells)))
        lists = [cells[column].strip() for column, field in self._field_at.items() if field in LISTS]
        return heading_key(label) in TOTALS and not any(lists)
