"""Machines given as a 0/1 column each."""

import numpy as np

from blockshop.formats.limits import check_count
from blockshop.formats.numbering import joined
from blockshop.formats.problems import blamed_on, shown
from blockshop.formats.tables.headers.headings import heading_key
from blockshop.formats.tables.lists import Lists
from blockshop.formats.tables.names import read_name, refuse_spreadsheet_fault
from blockshop.formats.tables.table import Table
from blockshop.model.arrays import offsets
from blockshop.model.errors import InputError
from blockshop.model.validation import MAX_OPERATIONS

_FLAGS = {
    **dict.fromkeys(("1", "1.0", "1,0", "1.00", "1,00", "x", "×", "✓", "✔", "y", "yes", "true"), True),
    **dict.fromkeys(("", "0", "0.0", "0,0", "0.00", "0,00", "-", "n", "no", "false"), False),
}
NOT_NAMES = frozenset(
    {"note", "notes", "comment", "comments", "remark", "remarks", "description", "priority", "weight", "total", "count"}
)


def read_flags(table: Table) -> Lists:
    """Each row's machines, from the spare columns that hold mostly flags."""
    names: list[str] = []
    rows = []
    for column in table.spare_columns():
        if not _is_machine(table, column):
            continue
        with blamed_on(f"{table.name}, row {table.header.row}"):
            names.append(read_name(table.header.cells[column]))
        table.fields[field := f"machine {column}"] = column
        rows.append(table.read(field, _flag).rows_where(bool).nonzero()[0])
        if names.count(names[-1]) > 1:
            table.problems.add(f"row {table.header.row}", f"two columns are headed {shown(names[-1])}")
    if not any(map(len, rows)) and (len(table) or not names):
        raise table.header.refusal(table.name)
    check_count(table.name, sum(map(len, rows)), MAX_OPERATIONS, "operations")
    row = joined(rows)
    machine = np.arange(len(names)).repeat([len(marked) for marked in rows])
    return Lists(names, offsets(np.bincount(row, minlength=len(table))), machine[row.argsort(kind="stable")])


def _is_machine(table: Table, column: int) -> bool:
    heading = table.header.cells[column]
    is_misspelt = table.nearest_field(column) in ("release", "deadline")
    if not heading or is_misspelt or table.is_index(column) or heading_key(heading) in NOT_NAMES:
        return False
    cells = table.cells_at(column)
    flags = cells.rows_where(lambda cell: cell and cell.lower() in _FLAGS).sum()
    return bool(2 * flags >= cells.rows_where(bool).sum())


def _flag(cell: str) -> bool:
    if cell.lower() not in _FLAGS:
        refuse_spreadsheet_fault(cell)
        raise InputError(f"{shown(cell)} is neither 0 nor 1")
    return _FLAGS[cell.lower()]
