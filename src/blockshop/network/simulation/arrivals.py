"""Random traffic. Bursts begin as a Poisson process, each at any node and for any other nodes, with equal chances."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blockshop.jit import bare_kernel
from blockshop.model.arrays import Ints, offsets, owners
from blockshop.network.simulation.packets import COPIES_PER_SLICE, Packets, on_the_clock, unsent_packets
from blockshop.network.simulation.star import Star


@dataclass(frozen=True)
class RandomArrivals:
    """Node `n` listens on channel `n % channels`.

    A burst is a geometric number of packets, `burst` on average, that arrive together with one sender and one set of
    destinations. So a `burst` of 1 gives Poisson arrivals. The number of destinations is any of `fanouts`.
    """

    star: Star
    packets: int
    fanouts: range
    durations: tuple[int, ...]
    shares: tuple[float, ...]
    burst: float
    seed: int

    @property
    def work(self) -> float:
        return float(np.dot(self.durations, self.shares)) * sum(self._channel_chances)

    @property
    def imbalance(self) -> float:
        return max(self._channel_chances) * self.star.channels / sum(self._channel_chances)

    @property
    def channel_imbalance(self) -> float:
        return self.imbalance  # No sender has more work than a channel, since there are at least as many.

    @property
    def widest(self) -> int:
        return min(self.fanouts[-1], self.star.channels)

    @property
    def allowed_delays(self) -> None:
        return None

    @property
    def largest_burst(self) -> int:
        return round(30 * self.burst)

    def slices(self, gap: float, count: int) -> Iterator[Packets]:
        generator = np.random.default_rng(self.seed % 2**64)
        bursts = math.ceil(COPIES_PER_SLICE / (self.burst * self.fanouts[-1]))
        made = now = 0
        while made < count:
            heads = self._first_packets(generator, bursts)
            times = generator.exponential(self.burst, bursts).cumsum() * gap
            burst = owners(offsets(generator.geometric(1 / self.burst, bursts)))[: count - made]
            packets = heads.take(burst)._replace(
                number=made + np.arange(len(burst)),
                arrival=on_the_clock(now, times[burst]),
                duration=generator.choice(self.durations, len(burst), p=self.shares),
            )
            yield packets
            made, now = made + packets.size, int(packets.arrival[-1])

    def _first_packets(self, generator: np.random.Generator, count: int) -> Packets:
        """The sender and the channels of each of so many bursts."""
        nodes = self.star.nodes
        source = generator.integers(nodes, size=count)
        first = offsets(generator.integers(self.fanouts.start, self.fanouts.stop, count))
        packet = owners(first)
        rank = np.arange(len(packet)) - first[packet]
        others = generator.integers(rank, nodes - 1)
        _draw_without_replacement(others, rank, np.arange(nodes - 1))
        destination = others + (others >= source[packet])
        unset = np.zeros(count, np.int64)
        return unsent_packets(unset, unset, source, packet, destination % self.star.channels)

    @cached_property
    def _channel_chances(self) -> list[float]:
        """For each channel, the chance that a packet has a destination on it."""
        nodes, channels = self.star.nodes, self.star.channels

        def reaches(listeners: int) -> float:
            drawn = np.arange(self.fanouts[-1])
            misses = np.cumprod(np.maximum(0, 1 - listeners / (nodes - 1 - drawn)))
            return 1 - float(misses[self.fanouts.start - 1 :].mean())

        def chance(listeners: int) -> float:
            sender_listens = listeners / nodes
            return sender_listens * reaches(listeners - 1) + (1 - sender_listens) * reaches(listeners)

        fewer, fuller = divmod(nodes, channels)
        return [chance(fewer + 1)] * fuller + [chance(fewer)] * (channels - fuller)


@bare_kernel
def _draw_without_replacement(choices: Ints, rank: Ints, pool: Ints) -> None:
    """A partial Fisher-Yates shuffle for each packet: `choices` come in as places in the pool, and leave as values."""
    for draw in range(len(choices)):
        front, place = rank[draw], choices[draw]
        pool[front], pool[place] = pool[place], pool[front]
        choices[draw] = pool[front]
