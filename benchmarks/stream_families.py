"""Seeded stream tables that are known to fit at 1 Gb/s, with a wavelength for each receiver.

A cycle without jitter is packed until it takes little more, and every packet is then shrunk by the slack.
Times are counted in bytes, of 8 ns each.
"""

import functools
import math
import random
from fractions import Fraction
from typing import NamedTuple

import blockshop as bs

RATE, BYTE = "1 Gb/s", Fraction(8, 10**9)
BASE = 6250  # 50 us


class Family(NamedTuple):
    multiples: tuple[int, ...]  # of BASE, as periods
    fanout: int = 4
    tuning: int = 0
    is_urgent: bool = False  # whether deadlines are short
    jitter: float = 0  # as a share of the period


HARMONIC, VEHICLE = (1, 2, 4, 8, 16), (1, 2, 5, 10, 20)
FAMILIES = {
    "harmonic": Family(HARMONIC),
    "vehicle": Family(VEHICLE),
    "unicast": Family(VEHICLE, fanout=1),
    "urgent": Family(HARMONIC, is_urgent=True),
    "loose": Family((2, 3, 4, 6, 12), is_urgent=True, jitter=0.1),
    "tuned": Family(HARMONIC, fanout=3, tuning=50),
}


class Row(NamedTuple):
    source: int
    channels: list[int]
    size: int
    period: int
    deadline: int


class Table(NamedTuple):
    family: Family
    rows: list[Row]

    def traffic(self) -> bs.Traffic:
        return bs.Traffic(
            bs.Stream(
                f"s{number}",
                f"n{row.source}",
                [f"n{channel}" for channel in sorted(row.channels)],
                row.size,
                row.period * BYTE,
                deadline=row.deadline * BYTE,
                jitter=int(row.period * self.family.jitter) * BYTE,
            )
            for number, row in enumerate(self.rows, 1)
        )


class Bits:
    """What is busy in a cycle, as one bit for each byte time on each sender and channel."""

    def __init__(self, family: Family) -> None:
        self._length, self._tuning, self._busy = BASE * math.lcm(*family.multiples), family.tuning, {}

    def place(self, row: Row) -> int | None:
        """Send as early as it fits, whole if possible. Return the last end, or None with nothing changed."""
        before, end, sender = dict(self._busy), 0, (row.source,)
        in_time = (1 << max(0, row.deadline - row.size + 1)) - 1
        starts = {channel: self._starts(channel, row.period, row.size) & in_time for channel in row.channels}
        while starts:
            common, block = self._starts(sender, row.period, row.size + self._tuning), []
            for channel in sorted(starts, key=lambda channel: starts[channel].bit_count()):
                if common & starts[channel]:
                    common, block = common & starts.pop(channel), [*block, channel]
            if not block:
                self._busy = before
                return None
            start = (common & -common).bit_length() - 1
            self._take(sender, row.period, start, row.size + self._tuning)
            for channel in block:
                self._take(channel, row.period, start, row.size)
            end = max(end, start + row.size)
        return end

    def _starts(self, resource: object, period: int, size: int) -> int:
        """The offsets at which `size` bytes fit in every period."""
        taken, busy, mask = 0, self._busy.get(resource, 0), (1 << period) - 1
        while busy:
            taken, busy = taken | busy & mask, busy >> period
        free, run = ~taken & mask, 1
        while run < size:
            step = min(run, size - run)
            free, run = free & free >> step, run + step
        return free

    def _take(self, resource: object, period: int, start: int, size: int) -> None:
        for begin in range(start, self._length, period):
            self._busy[resource] = self._busy.get(resource, 0) | ((1 << size) - 1) << begin


def table(name: str, nodes: int, slack_percent: int, seed: int) -> Table:
    rows = [row._replace(size=row.size * 100 // (100 + slack_percent)) for row in _packed(name, nodes, seed)]
    return Table(FAMILIES[name], rows)


@functools.cache
def _packed(name: str, nodes: int, seed: int) -> list[Row]:
    """In an order that hides how they were packed."""
    family, chance = FAMILIES[name], random.Random(f"{name}-{nodes}-{seed}")
    bits, rows = Bits(family), []
    for attempt in range(160 * nodes):
        period = BASE * family.multiples[min(len(family.multiples) - 1, chance.randrange(1 + attempt // (6 * nodes)))]
        size = chance.choice([chance.randint(80, 300), chance.randint(300, 1500)])
        source, *channels = chance.sample(range(nodes), 1 + chance.randint(1, family.fanout))
        row = Row(source, channels, size, period, period)
        if end := bits.place(row):
            deadline = min(period, math.ceil(end * chance.uniform(1, 1.5))) if family.is_urgent else period
            rows.append(row._replace(deadline=deadline))
    chance.shuffle(rows)
    return rows
