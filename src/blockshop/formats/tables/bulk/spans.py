"""A column of cells as ranges of the file's bytes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.tables.factored import Column
from blockshop.model.arrays import Ints, offsets

PADDING = bytes(8)

_LONGEST_PACKED = 64
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], dtype=np.uint64)
_ODD = 0x9E3779B97F4A7C15  # multiplying by it spreads a word's bits over the high ones
_SPACE = ord(" ")


@dataclass(frozen=True)
class Spans:
    """Cell `i` is the UTF-8 in `data[begin[i] : end[i]]`, in rising order. `data` ends in `PADDING`, its only zeros."""

    data: bytes
    begin: Ints
    end: Ints

    def __len__(self) -> int:
        return len(self.begin)

    @cached_property
    def lengths(self) -> Ints:
        return self.end - self.begin

    @property
    def bytes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, dtype=np.uint8)

    def text(self, row: int) -> str:
        return self.data[self.begin[row] : self.end[row]].decode()

    def at(self, rows: Ints | slice) -> "Spans":
        return Spans(self.data, self.begin[rows], self.end[rows])

    def between(self, opening: str, closing: str) -> NDArray[np.bool_]:
        """Which cells begin and end with these characters."""
        is_opened: NDArray[np.bool_] = self.bytes[self.begin] == ord(opening)
        if is_opened.any():
            is_opened &= (self.bytes[self.end - 1] == ord(closing)) & (self.lengths > 1)
        return is_opened

    def inside(self, rows: NDArray[np.bool_]) -> "Spans":
        """The cells of these rows without their first and last characters, and then without outer spaces."""
        return Spans(self.data, self.begin + rows, self.end - rows).stripped() if rows.any() else self

    def stripped(self) -> "Spans":
        begin, end, characters = self.begin, self.end, self.bytes
        rows = np.flatnonzero(characters[begin] == _SPACE)
        begin = begin.copy() if len(rows) else begin
        while len(rows := rows[(begin[rows] < end[rows]) & (characters[begin[rows]] == _SPACE)]):
            begin[rows] += 1
        rows = np.flatnonzero(characters[end - 1] == _SPACE)
        end = end.copy() if len(rows) else end
        while len(rows := rows[(begin[rows] < end[rows]) & (characters[end[rows] - 1] == _SPACE)]):
            end[rows] -= 1
        return Spans(self.data, begin, end)

    def split(self, separator: str) -> tuple["Spans", Ints]:
        """The items of all the cells, without empty ones, and where each cell's begin among them."""
        marks = np.flatnonzero(self.bytes == ord(separator))
        row = self.end.searchsorted(marks, side="right")
        is_within = np.append(self.begin, len(self.data))[row] <= marks
        marks, row = marks[is_within], row[is_within]
        first = offsets(np.bincount(row, minlength=len(self)) + 1)
        begin, end = np.empty((2, first[-1]), dtype=np.int64)
        before = row + np.arange(len(marks))  # the item that each mark ends
        begin[first[:-1]], begin[before + 1] = self.begin, marks + 1
        end[first[1:] - 1], end[before] = self.end, marks
        items = Spans(self.data, begin, end) if separator == " " else Spans(self.data, begin, end).stripped()
        if items.lengths.all():
            return items, first
        return items.at(np.flatnonzero(items.lengths)), offsets(items.lengths > 0)[first]

    def words(self, spare: int = 0) -> list[NDArray[np.uint64]]:
        """The cells' first eight bytes, their next eight and so on, filled up with at least `spare` zeros."""
        unaligned = np.ndarray(len(self.data) - 7, dtype="<u8", buffer=self.data, strides=(1,))
        longest = int(self.lengths.max(initial=0))
        if longest + spare <= 8:
            return [unaligned[self.begin] & _LOW_BYTES[self.lengths]]
        return [
            unaligned[np.minimum(self.begin + skipped, self.end)] & _LOW_BYTES[np.clip(self.lengths - skipped, 0, 8)]
            for skipped in range(0, longest + spare, 8)
        ]

    def texts(self) -> list[str]:
        if self.lengths.max(initial=0) > _LONGEST_PACKED:
            return [
                self.data[begin:end].decode() for begin, end in zip(self.begin.tolist(), self.end.tolist(), strict=True)
            ]
        characters = np.stack(self.words(spare=1), axis=1).astype("<u8", copy=False).view(np.uint8)
        characters[:, -1] = ord("\n")
        return characters.tobytes().translate(None, b"\0").decode().split("\n")[:-1]

    def factored(self) -> Column[str]:
        """Only the distinct cells become text."""
        if self.lengths.max(initial=0) > _LONGEST_PACKED:
            return Column.of(self.texts())
        leaders = _first_equal_rows(self.words())
        distinct = np.flatnonzero(leaders == np.arange(len(self)))
        if len(distinct) == len(self):
            return Column(self.texts(), distinct)
        code_of = np.empty(len(self), dtype=np.int64)
        code_of[distinct] = np.arange(len(distinct))
        return Column(self.at(distinct).texts(), code_of[leaders])


def _first_equal_rows(words: list[NDArray[np.uint64]]) -> Ints:
    """For each row, the first with the same words.

    Equal rows hash to one slot, so the first row in a slot settles all that equal it. The rest hash anew.
    """
    rows = np.arange(len(words[0]))
    leaders, multiplier = rows, _ODD
    while len(rows):
        count = len(rows)
        bits = count.bit_length() + 1
        hashes = words[0] * np.uint64(multiplier)
        for word in words[1:]:
            hashes = (hashes ^ (hashes >> np.uint64(32)) ^ word) * np.uint64(multiplier)
        hashes >>= np.uint64(64 - bits)
        slots, first = hashes.view(np.int64), np.full(2**bits, count, dtype=np.int32)
        np.minimum.at(first, slots, np.arange(count, dtype=np.int32))
        leader = first[slots].astype(np.int64)
        others = np.flatnonzero(np.logical_or.reduce([word[leader] != word for word in words]))
        if rows is leaders:
            leaders = leader
        else:
            leaders[rows] = rows[leader]
        rows, words, multiplier = rows[others], [word[others] for word in words], multiplier * _ODD % 2**64
    return leaders
