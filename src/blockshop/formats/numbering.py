"""Names to numbers, at the speed of a dictionary look-up."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

import numpy as np

from blockshop.model.arrays import Ints

Key = TypeVar("Key", bound=Hashable)

_BATCH = 2**16


class Numbering(dict[Key, int]):
    """Gives each key the next number when it is first looked up."""

    def __missing__(self, key: Key) -> int:
        self[key] = number = len(self)
        return number

    def numbers(self, keys: Iterable[Key]) -> Ints:
        return as_array(map(self.__getitem__, keys))


def as_array(numbers: Iterator[int]) -> Ints:
    """Taken a batch at a time, since Ctrl-C is seen only between calls."""
    pieces = [np.fromiter(islice(numbers, _BATCH), dtype=np.int64)]
    while len(pieces[-1]) == _BATCH:
        pieces.append(np.fromiter(islice(numbers, _BATCH), dtype=np.int64))
    return np.concatenate(pieces)


def joined(pieces: list[Ints]) -> Ints:
    return np.concatenate(pieces) if pieces else np.zeros(0, dtype=np.int64)
