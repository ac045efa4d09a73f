"""A communication matrix: a column for each node, marked where it sends and where it receives."""

from collections import Counter

import numpy as np

from blockshop.formats.limits import check_count
from blockshop.formats.numbering import joined
from blockshop.formats.problems import blamed_on, shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.headers.context import RECEIVES, SENDS, TICKS, may_be_node
from blockshop.formats.tables.lists import Lists
from blockshop.formats.tables.names import MISSING, read_name
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.traffic.addresses import note_alternative_senders
from blockshop.model.arrays import Ints, offsets
from blockshop.model.validation import MAX_OPERATIONS


class Marks:
    """The spare columns that hold mostly marks, as `nodes`."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._receives = RECEIVES | TICKS if "source" in table.fields else RECEIVES
        self._columns = [column for column in table.spare_columns() if self._is_node(column)]
        if not self._columns:
            raise table.header._replace(marked=()).refusal(table.name)
        with blamed_on(f"{table.name}, row {table.header.row}"):
            self.nodes = [read_name(" ".join(table.header.cells[column].split())) for column in self._columns]
        headed = Counter(self.nodes)
        for node, column in zip(self.nodes, self._columns, strict=True):
            table.fields[field := f"node {column}"] = column
            self._refuse_other_text(field)
            if headed[node] > 1:
                table.problems.add(f"row {table.header.row}", f"two columns are headed {shown(node)}")

    def senders(self, ids: Column[str]) -> Column[str]:
        """For each row the sender of its message, or empty text. Several are alternatives, and the first is taken."""
        senders = self._lists(SENDS).united(ids)
        first = np.full(len(ids.values), len(self.nodes))
        first[senders.sizes > 0] = senders.items[senders.first[:-1][senders.sizes > 0]]
        if several := [ids.values[row] for row in np.flatnonzero(senders.sizes > 1).tolist()]:
            note_alternative_senders(self._table, several)
        return Column([*self.nodes, ""], first[ids.codes])

    def receivers(self) -> Lists:
        return self._lists(self._receives)

    def _lists(self, marks: frozenset[str]) -> Lists:
        rows: list[Ints] = [
            self._table.cells_at(column).rows_where(lambda cell: cell.lower() in marks).nonzero()[0]
            for column in self._columns
        ]
        check_count(self._table.name, sum(map(len, rows)), MAX_OPERATIONS, "operations")
        row, node = joined(rows), np.arange(len(rows)).repeat([len(marked) for marked in rows])
        return Lists(
            self.nodes, offsets(np.bincount(row, minlength=len(self._table))), node[row.argsort(kind="stable")]
        )

    def _is_mark(self, cell: str) -> bool:
        return cell.lower() in SENDS or cell.lower() in self._receives

    def _is_node(self, column: int) -> bool:
        if column in self._table.accounted or not may_be_node(self._table.header.cells[column]):
            return False
        cells = self._table.cells_at(column)
        marks = cells.rows_where(self._is_mark).sum()
        return bool(marks and 2 * marks >= cells.rows_where(_is_filled).sum())

    def _refuse_other_text(self, field: str) -> None:
        table = self._table
        strange = table.cells(field).rows_where(lambda cell: _is_filled(cell) and not self._is_mark(cell))
        table.blame(field, strange, lambda row: f"{table.cell(field, row)} is not a mark; use S and R, or Tx and Rx")


def _is_filled(cell: str) -> bool:
    return cell not in ("", "/", "0") and cell.lower() not in MISSING
