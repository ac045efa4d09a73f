"""A large table, a column at a time: cells are spans of bytes, and a kernel copies them into rows."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.tables.csv_writer import cell, with_header
from blockshop.formats.tables.names import MISSING, list_cell, name_cell, spaces_suffice
from blockshop.jit import bare_kernel
from blockshop.model.arrays import Ints, offsets
from blockshop.model.ticks import PLACES_SHOWN
from blockshop.network.sending import Lists
from blockshop.network.times import Wholes, largest, widened

_PLAIN_LINES = re.compile(r"(?:(?:[A-Za-z_][\w.#\-]*+|\d++)\n)*+", re.ASCII)
_REMEMBERED = 2**16
_SPACE, _POINT, _ZERO, _NEWLINE = b" .0\n"


class Cells(NamedTuple):
    """Cell `i` is the spans `text[begin[k] : end[k]]`, for `k` from `first[i]` up to `first[i + 1]`, between spaces."""

    text: NDArray[np.uint8]
    begin: Ints
    end: Ints
    first: Ints

    @classmethod
    def of(cls, finished: Sequence[str]) -> "Cells":
        whole = "".join(finished)
        sizes = map(len, finished if whole.isascii() else map(str.encode, finished))
        edges = offsets(np.fromiter(sizes, np.int64, len(finished)))
        return cls(np.frombuffer(bytearray(whole.encode()), np.uint8), edges[:-1], edges[1:], np.arange(len(edges)))

    def at(self, rows: Ints) -> "Cells":
        """These of the cells, which must be one span each."""
        return self.listed(Lists(np.arange(len(rows) + 1), rows))

    def listed(self, lists: Lists) -> "Cells":
        """A cell for each list of the cells, which must be one span each."""
        return Cells(self.text, self.begin[lists.item], self.end[lists.item], lists.first)


def csv_of_cells(header: Sequence[str], batches: Iterable[Sequence[Cells]], delimiter: str) -> bytes:
    """A table from batches of rows, each given as its columns."""
    return with_header(header, (_rows(columns, ord(delimiter)) for columns in batches), delimiter)


def name_cells(names: Sequence[str]) -> Cells:
    return Cells.of(names if _are_plain(names) else [name and cell(name_cell(name)) for name in names])


class Listing:
    """Writes lists of these names."""

    def __init__(self, names: Sequence[str]) -> None:
        real = list(filter(None, names))
        self._plain = Cells.of(names) if _are_plain(real) and spaces_suffice(real) else None
        self._careful = lru_cache(_REMEMBERED)(lambda items: cell(list_cell([names[item] for item in items])))

    def cells(self, lists: Lists) -> Cells:
        if self._plain is not None:
            return self._plain.listed(lists)
        items = tuple(lists.item.tolist())
        return Cells.of([self._careful(items[begin:end]) for begin, end in pairwise(lists.first.tolist())])


def time_cells(counts: Wholes, part: Fraction) -> Cells:
    """So many of `part`, as decimal numbers. Those that never end are cut short, which keeps their order."""
    places = next((places for places in range(61) if 10**places % part.denominator == 0), PLACES_SHOWN)
    up, down = (part * 10**places).as_integer_ratio()
    scaled = widened(counts, up, down) * up // down
    point = max(len(str(largest(scaled))) - places, 1) + 1  # its column, with one before the digits for a sign
    text, rest = np.full((point + 1 + places, len(counts)), _POINT, np.uint8), abs(scaled)
    for column in reversed([column for column in range(len(text)) if column != point]):
        tens = rest // 10
        text[column], rest = rest - 10 * tens + _ZERO, tens
    begin = np.minimum((text != _ZERO).argmax(axis=0), point - 1) - (scaled < 0)
    end = len(text) - (text[::-1] != _ZERO).argmax(axis=0)
    text[begin[scaled < 0], scaled < 0] = ord("-")
    row = np.arange(len(counts) + 1)
    start = row[:-1] * len(text)
    return Cells(text.T.flatten(), start + begin, start + end - (end == point + 1), row)


def _are_plain(names: Sequence[str]) -> bool:
    """Whether each is its own cell, as nearly all are. This is quicker than a look at each."""
    lines = "\n".join([*names, ""]).lower()
    is_simple = _PLAIN_LINES.fullmatch(lines) and lines.count("\n") == len(names) and "".join(names).isascii()
    return bool(is_simple) and not any(f"\n{word}\n" in f"\n{lines}" for word in MISSING if word in lines)


def _rows(columns: Sequence[Cells], delimiter: int) -> bytes:
    """Each span, and each empty cell, takes one more byte for what follows it."""
    widths = [np.diff(offsets(cells.end - cells.begin + 1)[cells.first]).clip(1) for cells in columns]
    place = offsets(np.sum(widths, axis=0))
    rows = np.empty(place[-1], np.uint8)
    for number, cells in enumerate(columns, start=1):
        _copy(cells, rows, place, _NEWLINE if number == len(columns) else delimiter)
    return rows.tobytes()


@bare_kernel
def _copy(cells: Cells, rows: NDArray[np.uint8], place: Ints, ending: int) -> None:
    """Put each cell at its row's `place`, which moves on."""
    for row in range(len(cells.first) - 1):
        at = place[row]
        for span in range(cells.first[row], cells.first[row + 1]):
            for byte in range(cells.begin[span], cells.end[span]):
                rows[at] = cells.text[byte]
                at += 1
            rows[at] = _SPACE
            at += 1
        place[row] = max(at, place[row] + 1)
        rows[place[row] - 1] = ending
