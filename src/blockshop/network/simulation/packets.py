"""Packets in order of arrival, in flat arrays. Every time in a simulation is a whole number of picoseconds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, spans
from blockshop.model.errors import InputError

UNSENT = -1
NEVER = 2**62
COPIES_PER_SLICE = 2**15
LONGEST_RUN = 2**59  # leaves the other half of the model's horizon for sending the backlog


class Packets(NamedTuple):
    """Packet `p` has the copies `first_copy[p] : first_copy[p + 1]`, one for each of its channels in rising order.

    A policy does its work by filling in the `start` of each copy.
    """

    number: Ints
    arrival: Ints
    duration: Ints
    source: Ints
    first_copy: Ints
    channel: Ints
    start: Ints

    @property
    def size(self) -> int:
        return len(self.number)

    @property
    def copies(self) -> Ints:
        return self.first_copy[1:] - self.first_copy[:-1]

    def finish(self) -> Ints:
        """When each packet's last copy ends, or `NEVER` if one is still to be sent."""
        first = self.first_copy[:-1]
        is_sent = np.minimum.reduceat(self.start, first) != UNSENT
        return np.where(is_sent, np.maximum.reduceat(self.start, first) + self.duration, NEVER)

    def channel_work(self) -> NDArray[np.float64]:
        return np.bincount(self.channel, self.duration.repeat(self.copies)).astype(np.float64)

    def busiest(self) -> float:
        """The work of the channel or sender that has most."""
        return float(max(self.channel_work().max(), np.bincount(self.source, self.duration).max()))

    def take(self, places: Ints) -> "Packets":
        widths = self.copies[places]
        copies = spans(self.first_copy[places], widths)
        return Packets(
            self.number[places],
            self.arrival[places],
            self.duration[places],
            self.source[places],
            offsets(widths),
            self.channel[copies],
            self.start[copies],
        )

    def followed_by(self, later: "Packets") -> "Packets":
        later = later._replace(first_copy=later.first_copy[1:] + self.first_copy[-1])
        return Packets(*map(np.concatenate, zip(self, later, strict=True)))


def unsent_packets(arrival: Ints, duration: Ints, source: Ints, packet: Ints, channel: Ints) -> Packets:
    """Packets numbered from 0, from pairs of a packet and a channel that it needs, which may repeat."""
    width = int(channel.max(initial=0)) + 1
    pairs = np.sort(packet * width + channel)
    packet, channel = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], width)
    first_copy = offsets(np.bincount(packet, minlength=len(arrival)))
    return Packets(
        np.arange(len(arrival)), arrival, duration, source, first_copy, channel, np.full(len(channel), UNSENT)
    )


def on_the_clock(origin: int, times: NDArray[np.float64]) -> Ints:
    """Rising `times` after `origin`, to the nearest picosecond."""
    if not origin + times[-1] < LONGEST_RUN:
        raise InputError("the arrivals would last more than six days; give fewer packets, or a higher load or rate")
    return origin + np.rint(times).astype(np.int64)
