"""A square traffic matrix, with senders down, receivers across and sizes in between, as a table of packets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from blockshop.formats.limits import MAX_CELLS, MAX_COLUMNS, check_count
from blockshop.formats.problems import shown
from blockshop.formats.tables.body import TOTALS
from blockshop.formats.tables.headers.header import Row
from blockshop.formats.tables.headers.headings import heading_key, unit_of
from blockshop.formats.tables.headers.search import ROWS_SEARCHED, header_of
from blockshop.formats.tables.names import MISSING, WHOLE_FLOAT, list_cell
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import is_size_unit
from blockshop.model.errors import InputError

_AMOUNT = re.compile(r"[-+]?[.,]?[0-9][0-9.,' ]*(?:[eE][-+]?[0-9]+)? ?[A-Za-z/]{0,6}")
_ZERO = re.compile(r"0*[.,]?0*(?:[eE][-+]?0+)?|[xX×\\/]")
_RATE = re.compile(r"\b[kmgt]?(?:bps|(?:b|bits?|bytes?)/s)", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"(?:\bin |[(\[])((?:[kmg]i?)?(?:bits?|bytes?)|[kmg]i?b)\b", re.IGNORECASE)
_RECEIVERS_DOWN = re.compile(r"\W*(?:to|rx|dst|dest|receiver)\w*\W+(?:from|tx|src|source|sender).*", re.IGNORECASE)


class Square(NamedTuple):
    """`row` is the last before the sizes. Without `labels` down the side, the rows are the `nodes` in order."""

    row: int
    corner: str
    titles: str
    nodes: list[str]
    labels: bool


def find_square(top: Sequence[Row]) -> Square | None:
    """The matrix that begins in these rows: most of the names down its side are also across its top."""
    rows = [(number, _trimmed(cells)) for number, cells in top if _is_filled(cells)]
    for index, (number, cells) in enumerate(rows):
        body = [below for _, below in rows[index + 1 :]]
        if len(body) < 2 or 2 * sum(map(_is_size, body[0][1:])) < len(body[0]) - 1:
            continue
        side = [_name(below[0]) for below in body if heading_key(below[0]) not in TOTALS]
        names = list(map(_name, cells))
        # R, and a table aligned with spaces, leave out the corner.
        has_corner = names[0] not in side or max(map(len, body)) <= len(names)
        corner, nodes = (cells[0], names[1:]) if has_corner else ("", names)
        is_distinct = len(set(nodes)) == len(nodes) > 1 and len(set(side)) == len(side) and all(nodes)
        is_labelled = not has_corner or not corner or not _AMOUNT.fullmatch(corner) or side == nodes[: len(side)]
        if is_distinct and is_labelled and 2 * len(set(side) & set(nodes)) > min(len(side), len(nodes)):
            titles = " ".join(cell for _, above in rows[:index] for cell in above)
            return Square(number, corner, titles, nodes, labels=True)
    return _unlabelled([cells for _, cells in rows], [number for number, _ in rows], len(top))


def square_table(name: str, square: Square, rows: Iterable[Row], delimiter: str) -> Table:
    """A row for each size above 0. The packet from A to B is called `A>B`."""
    check_count(name, len(square.nodes), MAX_COLUMNS, "columns")
    if rate := _RATE.search(f"{square.corner} {square.titles}"):
        raise InputError(f"{name}: the matrix is in {rate[0]}, which is a rate; give the bytes that each pair sends")
    unit = square.corner if is_size_unit(square.corner) else unit_of(square.corner)
    if not unit and (named := _UNIT_IN_TITLE.search(square.titles)):
        unit = named[1]
    is_turned = _RECEIVERS_DOWN.fullmatch(square.corner) is not None
    totals = {node for node in square.nodes if heading_key(node) in TOTALS}
    across: list[str] = []
    listed = cache(lambda node: list_cell([node]))

    def packets() -> Iterator[Row]:
        for number, down, sizes in _lines(name, square, rows):
            for node, size in zip(square.nodes, sizes, strict=False):
                if node not in totals and not _is_nothing(size):
                    sender, receiver = (node, down) if is_turned else (down, node)
                    across.append(node)
                    yield number, [f"{sender}>{receiver}", sender, listed(receiver), size]

    header = header_of(["packet", "source", "destinations", f"bytes ({unit})" if unit else "bytes"], "traffic")
    table = Table(name, header._replace(row=-1), packets(), delimiter)
    table.place = lambda row, _: f"row {table.row_numbers[row]}, column {shown(across[row])}"
    table.origin = {
        "source": "across the top" if is_turned else "down the side",
        "destinations": "down the side" if is_turned else "across the top",
        "bytes": f"the cells of the matrix{f', in {unit}' if unit else ''}",
    }
    if not square.labels:
        table.notes["labels"] = "read as a square matrix, in which row i sends to column j"
    return table


def _lines(name: str, square: Square, rows: Iterable[Row]) -> Iterator[tuple[int, str, list[str]]]:
    """Each row's number, its node and its sizes."""
    count = 0
    for number, cells in rows:
        if number <= square.row or not _is_filled(cells) or heading_key(cells[0]) in TOTALS:
            continue
        check_count(name, (count := count + 1) * len(square.nodes), MAX_CELLS, "cells")
        sizes = _trimmed(cells)[square.labels :]
        if len(sizes) > len(square.nodes) or (not square.labels and count > len(square.nodes)):
            raise InputError(f"{name}, row {number}: this lies beyond the matrix's {len(square.nodes):,} nodes")
        yield number, _name(cells[0].strip()) if square.labels else square.nodes[count - 1], sizes
    if not square.labels and count < len(square.nodes):
        raise InputError(f"{name}: the matrix has {len(square.nodes):,} columns, but only {count:,} rows")


def _unlabelled(rows: list[list[str]], numbers: list[int], searched: int) -> Square | None:
    """Only sizes, maybe under a row of names. Nothing but its shape and its empty diagonal shows such a matrix."""
    for first in 0, 1:
        body = rows[first:]
        width = len(rows[0]) if rows else 0
        is_square = len(body) == width or (len(body) < width and searched >= ROWS_SEARCHED)
        if width > 1 and is_square and all(len(cells) == width and all(map(_is_size, cells)) for cells in body):
            nodes = list(map(_name, rows[0])) if first else [str(node + 1) for node in range(width)]
            if len(set(nodes)) == width and all(_is_nothing(cells[node]) for node, cells in enumerate(body)):
                return Square(numbers[first] - 1, "", "", nodes, labels=False)
    return None


def _name(cell: str) -> str:
    return match[1] if (match := WHOLE_FLOAT.fullmatch(cell)) else cell


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while not cells[-1]:
        cells.pop()
    return cells


def _is_filled(cells: list[str]) -> bool:
    return any(map(str.isalnum, "".join(cells))) and not (
        cells[0].lstrip()[:1] == "#" and not "".join(cells[1:]).strip()
    )


def _is_nothing(cell: str) -> bool:
    return _ZERO.fullmatch(cell) is not None or cell.lower() in MISSING


def _is_size(cell: str) -> bool:
    return _is_nothing(cell) or _AMOUNT.fullmatch(cell) is not None
