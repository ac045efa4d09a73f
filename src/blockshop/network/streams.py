"""Streams: packets that are sent again every period."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from blockshop.model.arrays import spans
from blockshop.model.errors import InputError
from blockshop.model.validation import MAX_OPERATIONS
from blockshop.network.messages import Messages, checked_fields
from blockshop.network.times import Times, wholes
from blockshop.network.units import Time, as_seconds, format_seconds

MAX_UNROLLED_PACKETS = 1_000_000


@dataclass(frozen=True, slots=True, init=False)
class Stream:
    """A packet that is sent again every `period`. Times are given as in `"2.5 us"`, and kept in seconds.

    Attributes:
        period: None, or 0, for a packet that is sent once a cycle.
        offset: When the first packet is released. `"free"` lets the planner pick a time within the period. None is 0,
            unless `plan` is told `offsets="free"`.
        deadline: How long after its release a packet must have reached everyone. None is one period.
        jitter: How far, at each destination, the time from release to arrival may vary. None is no limit.
    """

    id: str
    source: str
    destinations: tuple[str, ...]
    bytes: int
    period: Fraction | None
    offset: Fraction | Literal["free"] | None
    deadline: Fraction | None
    jitter: Fraction | None

    def __init__(
        self,
        id: str,
        source: str,
        destinations: Iterable[str],
        bytes: int | str,
        period: Time | None,
        offset: Time | None = None,
        deadline: Time | None = None,
        jitter: Time | None = None,
    ) -> None:
        try:
            values = (
                *checked_fields(id, source, destinations, bytes),
                _optional(period, "period") or None,
                "free" if offset == "free" else _optional(offset, "offset"),
                _optional(deadline, "deadline"),
                _optional(jitter, "jitter"),
            )
        except InputError as error:
            raise InputError(f"stream {id!r}: {error}") from None
        for field, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, field, value)

    @property
    def first_release(self) -> Fraction:
        """The offset, or 0 where none is fixed."""
        return self.offset if isinstance(self.offset, Fraction) else Fraction(0)


def cycle_of(streams: Iterable[Stream]) -> Fraction | None:
    """The least common multiple of the periods, if there are any."""
    periods = {stream.period for stream in streams if stream.period}
    if not periods:
        return None
    return Fraction(math.lcm(*(p.numerator for p in periods)), math.gcd(*(p.denominator for p in periods)))


def unroll(streams: Sequence[Stream], messages: Messages, cycle: Fraction) -> tuple[Messages, Times, Times]:
    """One cycle's packets, stream by stream, with their releases and deadlines. A free offset counts as 0."""
    periods = [stream.period or cycle for stream in streams]
    repeats = [cycle // period for period in periods]
    copies = sum(count * len(stream.destinations) for count, stream in zip(repeats, streams, strict=True))
    if sum(repeats) > MAX_UNROLLED_PACKETS or copies > MAX_OPERATIONS:
        size = (
            "astronomically long"
            if sum(repeats) > 10**30
            else f"{format_seconds(cycle)}, which holds {sum(repeats):,} packets"
        )
        raise InputError(
            f"the hyperperiod is {size}, past the limit of {MAX_UNROLLED_PACKETS:,} unrolled packets and "
            f"{MAX_OPERATIONS:,} copies; round the periods to multiples of one another"
        )
    allowed = [period if s.deadline is None else s.deadline for s, period in zip(streams, periods, strict=True)]
    times = Times.of([*periods, *(stream.first_release for stream in streams), *allowed, cycle])
    counts = np.array(repeats, np.int64)
    row, number = np.arange(len(streams)).repeat(counts), spans(np.zeros_like(counts), counts)
    period, offset, window = times.counts[:-1].reshape(3, -1)[:, row]
    release = wholes(offset + number * period)
    ids = tuple(
        f"{stream.id}.{number}" for stream, count in zip(streams, repeats, strict=True) for number in range(count)
    )
    return messages.at(row, ids), Times(release, times.unit), Times(wholes(release + window), times.unit)


def _optional(time: Time | None, name: str) -> Fraction | None:
    return None if time is None else as_seconds(time, name)
