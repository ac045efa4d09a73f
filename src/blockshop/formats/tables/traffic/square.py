"""A square traffic matrix, with senders down, receivers across and sizes in between, as a table of packets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from blockshop.formats.limits import MAX_CELLS, MAX_COLUMNS, check_count
from blockshop.formats.problems import shown
from blockshop.formats.tables.body import TOTALS
from blockshop.formats.tables.flags import NOT_NAMES
from blockshop.formats.tables.headers.header import Row
from blockshop.formats.tables.headers.headings import heading_key, unit_of
from blockshop.formats.tables.headers.search import header_of
from blockshop.formats.tables.names import MISSING, WHOLE_FLOAT, list_cell
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import is_size_unit
from blockshop.model.errors import InputError
from blockshop.model.text import listing

_AMOUNT = re.compile(r"[-+]?[.,]?[0-9][0-9.,' ]*+(?:[eE][-+]?[0-9]+)? ?[A-Za-z/]{0,6}")
_ZERO = re.compile(r"0*+[.,]?0*+(?:[eE][-+]?0+)?|[xX×\\/]")
_RATE = re.compile(r"\b[kmgt]?(?:bps|(?:b|bits?|bytes?)/s)", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"(?:\bin |[(\[])((?:[kmg]i?)?(?:bits?|bytes?)|[kmg]i?b)\b", re.IGNORECASE)
_RECEIVERS_DOWN = re.compile(r"\W*(?:to|rx|dst|dest|receiver)\w*\W+(?:from|tx|src|source|sender).*", re.IGNORECASE)
_SEEN_WHOLE = 50  # the first rows, which are all that a matrix is known by, may not hold all of a wider one


class Square(NamedTuple):
    """`row` is the last before the sizes. The rows' names are in the column `side`, or else are the `nodes` in order.

    `nodes` has the name across the top of each column, which is empty for that one.
    """

    row: int
    nodes: list[str]
    side: int | None = None
    corner: str = ""
    titles: str = ""


def find_square(top: Sequence[Row]) -> Square | None:
    """The matrix that begins in these rows: most of the names down its side are also across its top."""
    rows = [(number, _trimmed(cells)) for number, cells in top if _is_filled(cells)]
    for index, (number, cells) in enumerate(rows[:-2]):
        body = [below for _, below in rows[index + 1 :]]
        if 2 * sum(map(_is_size, body[0])) < len(body[0]) - 1:
            continue
        side = next((column for column, cell in enumerate(body[0]) if not _is_size(cell)), 0)
        down = [_name(below[side]).casefold() for below in body if len(below) > side and not _is_total(below[side])]
        if side == 0 and _name(cells[0]).casefold() in down and max(map(len, body)) > len(cells):
            cells = ["", *cells]  # R, and a table aligned with spaces, leave out the corner
        corner = "".join(cells[side : side + 1])
        nodes = ["" if column == side else _name(cell) for column, cell in enumerate(cells)]
        across = [node.casefold() for node in nodes if node]
        is_distinct = len(set(filter(None, nodes))) == len(across) > 1 and len(set(down)) == len(down)
        is_labelled = not _AMOUNT.fullmatch(corner) or down == across[: len(down)]
        if is_distinct and is_labelled and 2 * len(set(down) & set(across)) > min(len(down), len(across)):
            return Square(number, nodes, side, corner, " ".join(cell for _, above in rows[:index] for cell in above))
    return _unlabelled(rows)


def square_table(name: str, square: Square, rows: Iterable[Row], delimiter: str) -> Table:
    """A row for each size above 0. The packet from A to B is called `A>B`."""
    check_count(name, len(square.nodes), MAX_COLUMNS, "columns")
    unit, is_turned = _unit(name, square), _RECEIVERS_DOWN.fullmatch(square.corner) is not None
    lines = list(_lines(name, square, rows, is_spaced=delimiter == " "))
    down = {node.casefold(): node for _, node, _ in lines}
    columns = {
        column: down.get(node.casefold(), node)
        for column, node in enumerate(square.nodes)
        if node.casefold() in down or (node and not _is_total(node) and heading_key(node) not in NOT_NAMES)
    }
    headings: list[str] = []
    listed = cache(lambda node: list_cell([node]))

    def packets() -> Iterator[Row]:
        for number, node, sizes in lines:
            for column, size in sizes.items():
                if column in columns:
                    sender, receiver = (columns[column], node) if is_turned else (node, columns[column])
                    headings.append(square.nodes[column])
                    yield number, [f"{sender}>{receiver}", sender, listed(receiver), size]
                elif not square.nodes[column]:
                    raise InputError(f"{name}, row {number}, column {column + 1}: no node is named above {shown(size)}")

    header = header_of(["packet", "source", "destinations", f"bytes ({unit})" if unit else "bytes"], "traffic")
    table = Table(name, header._replace(row=-1), packets(), delimiter)
    table.place = lambda row, _: f"row {table.row_numbers[row]}, column {shown(headings[row])}"
    table.origin = {
        "source": "across the top" if is_turned else "down the side",
        "destinations": "down the side" if is_turned else "across the top",
        "bytes": f"the cells of the matrix{f', in {unit}' if unit else ''}",
    }
    if square.side is None:
        table.notes["side"] = "read as a square matrix, in which row i sends to column j"
    elif (across := set(columns.values())) - (side := set(down.values())) and side - across:  # as with a misspelling
        lone = sorted(across ^ side)
        table.notes["side"] = f"named on only one side of the matrix: {listing(list(map(shown, lone)))}"
    return table


def _unit(name: str, square: Square) -> str:
    if rate := _RATE.search(f"{square.corner} {square.titles}"):
        raise InputError(f"{name}: the matrix is in {rate[0]}, which is a rate; give the bytes that each pair sends")
    in_title = _UNIT_IN_TITLE.search(square.titles)
    return square.corner if is_size_unit(square.corner) else unit_of(square.corner) or (in_title[1] if in_title else "")


def _lines(
    name: str, square: Square, rows: Iterable[Row], *, is_spaced: bool
) -> Iterator[tuple[int, str, dict[int, str]]]:
    """Each row's number, its node, and its sizes above 0 by column."""
    count, width, side = 0, len(square.nodes), square.side
    for number, cells in rows:
        if number <= square.row or not _is_filled(cells):
            continue
        cells = _trimmed(cells)
        label = "".join(cells[side : side + 1]) if side is not None else "".join(square.nodes[count : count + 1])
        if _is_total(label):
            continue
        check_count(name, (count := count + 1) * width, MAX_CELLS, "cells")
        if len(cells) > width or not label:
            raise InputError(f"{name}, row {number}: this has a size for which the matrix names no node")
        if is_spaced and len(cells) < width:
            raise InputError(f"{name}, row {number}: between spaces, every node needs a size; write 0 for none")
        sizes = {column: cell for column, cell in enumerate(cells) if column != side and not _is_nothing(cell)}
        yield number, _name(label), sizes
    if side is None and count < width:
        raise InputError(f"{name}: the matrix has {width:,} columns, but only {count:,} rows")


def _unlabelled(rows: list[Row]) -> Square | None:
    """Only sizes, maybe under a row of names. Nothing but its shape and its empty diagonal shows such a matrix."""
    width = len(rows[0][1]) if rows else 0
    for first in 0, 1:
        body = [cells for _, cells in rows[first : -1 if width > _SEEN_WHOLE else None]]
        is_square = width > 1 and (len(body) == width or _SEEN_WHOLE < width > len(body) > 1)
        if is_square and all(len(cells) == width and all(map(_is_size, cells)) for cells in body):
            nodes = list(map(_name, rows[0][1])) if first else [str(node + 1) for node in range(width)]
            if len(set(nodes)) == width and all(_is_nothing(cells[node]) for node, cells in enumerate(body)):
                return Square(rows[first][0] - 1, nodes)
    return None


def _name(cell: str) -> str:
    return match[1] if (match := WHOLE_FLOAT.fullmatch(cell)) else cell


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while not cells[-1]:
        cells.pop()
    return cells


def _is_filled(cells: list[str]) -> bool:
    text = "".join(cells).strip()
    return any(map(str.isalnum, text)) and not (text[0] == "#" and text == cells[0].strip())


def _is_total(label: str) -> bool:
    return heading_key(label) in TOTALS


def _is_nothing(cell: str) -> bool:
    return cell in ("", "0") or _ZERO.fullmatch(cell) is not None or cell.lower() in MISSING


def _is_size(cell: str) -> bool:
    return _is_nothing(cell) or _AMOUNT.fullmatch(cell) is not None
