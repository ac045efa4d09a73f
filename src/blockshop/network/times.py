"""A column of exact times, without an object for each."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints

Wholes: TypeAlias = NDArray[Any]
"""Whole numbers of any size: 64-bit while they are below 2^62, so that two may be added, and Python's own past that."""

ABSENT = -1
_ROOM = 2**62


def wholes(values: Sequence[int] | Wholes) -> Wholes:
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    return array.astype(np.int64 if largest(array) < _ROOM else object, copy=False)


def largest(values: Wholes) -> int:
    """The greatest magnitude."""
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def widened(values: Wholes, *factors: int) -> Wholes:
    """`values` in a type in which nothing wraps when they are multiplied, divided or shifted by any of `factors`."""
    return values if max(largest(values), 1) * max(factors) < _ROOM else values.astype(object)


class Times(NamedTuple):
    """Time `i` is `counts[i] × unit` seconds, or there is none if `counts[i]` is `ABSENT`."""

    counts: Wholes
    unit: Fraction

    @classmethod
    def of(cls, seconds: Sequence[Fraction | None]) -> "Times":
        scale = math.lcm(*{time.denominator for time in seconds if time})
        counts = [ABSENT if time is None else time.numerator * (scale // time.denominator) for time in seconds]
        return cls(wholes(counts), Fraction(1, scale))

    @classmethod
    def alike(cls, seconds: Fraction | None, count: int) -> "Times":
        """So many of one time."""
        return cls.of([seconds]).at(np.zeros(count, np.int64))

    def at(self, rows: Ints) -> "Times":
        return Times(self.counts[rows], self.unit)

    def seconds(self) -> list[Fraction | None]:
        counts = self.counts.tolist()
        time = {count: None if count == ABSENT else count * self.unit for count in set(counts)}
        return list(map(time.__getitem__, counts))

    def in_parts(self, scale: int, origin: int = 0) -> Wholes:
        """The times since `origin` seconds, in `scale`ths of a second, which must hold `unit` exactly."""
        factor = int(self.unit * scale)
        counts, rest = divmod(origin * scale, factor)
        since = wholes((self.counts if counts < _ROOM else self.counts.astype(object)) - counts)
        return wholes(widened(since, factor) * factor - rest)
