"""Names to numbers, at the speed of a dictionary look-up."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from blockshop.model.arrays import Ints

Key = TypeVar("Key", bound=Hashable)


class Numbering(dict[Key, int]):
    """Gives each key the next number when it is first looked up."""

    def __missing__(self, key: Key) -> int:
        self[key] = number = len(self)
        return number

    def numbers(self, keys: Iterable[Key]) -> Ints:
        return np.fromiter(map(self.__getitem__, keys), dtype=np.int64)


def joined(pieces: list[Ints]) -> Ints:
    return np.concatenate(pieces) if pieces else np.zeros(0, dtype=np.int64)
