"""Whole columns as finished CSV cells. Plain names, which are nearly all, need no look at each cell."""

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from operator import add

import numpy as np

from blockshop.formats.tables.csv_writer import cell
from blockshop.formats.tables.names import MISSING, list_cell, name_cell, spaces_suffice
from blockshop.model.ticks import PLACES_SHOWN
from blockshop.network.sending import Lists
from blockshop.network.times import Wholes, widened

_PLAIN_LINES = re.compile(r"(?:(?:[A-Za-z_][\w.#\-]*+|\d++)\n)*+", re.ASCII)
_REMEMBERED = 2**16


def name_cells(names: Sequence[str]) -> list[str]:
    lines = "\n".join([*names, ""])
    if (
        _PLAIN_LINES.fullmatch(lines)
        and lines.count("\n") == len(names)
        and MISSING.isdisjoint(lines.lower().split("\n"))
    ):
        return list(names)
    return [name and cell(name_cell(name)) for name in names]


class Listing:
    """Writes lists of these names. `literal` ones are numbers and the like, which need no care."""

    def __init__(self, names: Sequence[str], *, literal: bool = False) -> None:
        is_plain = literal or (spaces_suffice(list(filter(None, names))) and name_cells(names) == list(names))
        self._pieces = np.array([f"{name}{end}" for name in names for end in " \n"], dtype=object) if is_plain else None
        self._careful = lru_cache(_REMEMBERED)(lambda items: cell(list_cell([names[item] for item in items])))

    def cells(self, lists: Lists) -> list[str]:
        if self._pieces is None:
            items = tuple(lists.item.tolist())
            return [self._careful(items[begin:end]) for begin, end in pairwise(lists.first.tolist())]
        filled, piece = np.diff(lists.first) > 0, 2 * lists.item
        piece[lists.first[1:][filled] - 1] += 1
        texts = "".join(self._pieces[piece].tolist()).split("\n")[:-1]
        if filled.all():
            return texts
        cells = np.full(len(filled), "", dtype=object)
        cells[filled] = texts
        return list(cells)


def time_cells(counts: Wholes, part: Fraction) -> list[str]:
    """So many of `part`, as decimal numbers. Those that never end are cut short, which keeps their order."""
    places = next((places for places in range(61) if 10**places % part.denominator == 0), PLACES_SHOWN)
    up, down = (part * 10**places).as_integer_ratio()
    scaled = widened(counts, up, down, 10**places) * up // down if up * down > 1 or places > 18 else counts
    if scaled.min(initial=0) < 0:
        signs = np.where(scaled < 0, "-", "").tolist()
        return list(map(add, signs, time_cells(abs(scaled), Fraction(1, 10**places))))
    whole = map(str, (scaled // 10**places).tolist())
    if not places:
        return list(whole)
    rests = (scaled % 10**places).tolist()
    tail = {rest: f".{rest:0{places}}".rstrip("0").rstrip(".") for rest in set(rests)}
    return list(map(add, whole, map(tail.__getitem__, rests)))
