"""A column of plain decimal numbers, such as `1200` or `0.000125`, read exactly."""

from typing import NamedTuple

import numpy as np

from blockshop.formats.tables.bulk.spans import Spans
from blockshop.formats.tables.cells import SPREADSHEET_DIGITS
from blockshop.model.arrays import Ints

_MOST_DIGITS = 19  # which an unsigned word holds
_POWERS = np.array([10**power for power in range(_MOST_DIGITS + 1)], dtype=np.uint64)
_BATCH = 2**16  # small enough to stay in the processor's cache


class Decimals(NamedTuple):
    """Cell `i` is `counts[i]` / 10^`places`, or is empty where that is -1."""

    counts: Ints
    places: int


def plain_decimals(cells: Spans) -> Decimals | None:
    """None unless every cell is empty or such a number, none might have floating-point noise, and all fit 62 bits."""
    if cells.lengths.max() > _MOST_DIGITS + 1:
        return None
    digits, places = np.empty(len(cells), dtype=np.uint64), np.empty(len(cells), dtype=np.int64)
    for begin in range(0, len(cells), _BATCH):
        batch = slice(begin, begin + _BATCH)
        if (found := _digits_and_places(cells.at(batch))) is None:
            return None
        digits[batch], places[batch] = found
    most, whole = int(places.max()), cells.lengths - places - (places > 0)
    if whole.max() + most > _MOST_DIGITS or ((cells.lengths > SPREADSHEET_DIGITS + 1) & (whole < 10)).any():
        return None
    counts = digits * _POWERS[most - places] if most else digits
    if counts.max() >= 2**62:
        return None
    return Decimals(np.where(cells.lengths > 0, counts.view(np.int64), -1), most)


def _digits_and_places(cells: Spans) -> tuple[np.ndarray, np.ndarray] | None:
    characters = np.stack(cells.words(), axis=1).astype("<u8", copy=False).view(np.uint8)
    value = np.zeros(len(cells), dtype=np.uint64)
    digits, points, places = np.zeros((3, len(cells)), dtype=np.uint8)
    for character in characters.T[: cells.lengths.max()].copy():
        digit = character - np.uint8(ord("0"))
        is_digit = (digit < 10).view(np.uint8)
        value *= is_digit * np.uint8(9) + np.uint8(1)
        value += digit * is_digit
        digits += is_digit
        places += is_digit * points
        points += character == ord(".")
    is_plain = (digits + points == cells.lengths) & (points <= 1) & ((points == 0) | ((places > 0) & (places < digits)))
    return (value, places) if is_plain.all() else None
