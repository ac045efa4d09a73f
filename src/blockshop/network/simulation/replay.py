"""Arrivals from a traffic table. Another load stretches or squeezes the time between its releases."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from blockshop.model.arrays import Ints, owners
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.text import listing
from blockshop.network.assignment.chooser import Chooser
from blockshop.network.assignment.hearing import hearing_of
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.hardware import Hardware
from blockshop.network.messages import Messages
from blockshop.network.simulation.packets import COPIES_PER_SLICE, NEVER, Packets, on_the_clock, unsent_packets
from blockshop.network.simulation.star import Star, duration_of, picoseconds, star_of
from blockshop.network.times import ABSENT, Times, Wholes, widened
from blockshop.network.traffic import Traffic
from blockshop.search.budget import Budget


@dataclass(frozen=True)
class ReplayedArrivals:
    """The `table` has its own releases for arrivals, counted from the first."""

    star: Star
    table: Packets
    allowed_delays: Ints | None

    @property
    def packets(self) -> int:
        return self.table.size

    @property
    def work(self) -> float:
        return float(self.table.duration.astype(np.float64) @ self.table.copies) / self.packets

    @property
    def imbalance(self) -> float:
        return self.table.busiest() * self.star.channels / (self.work * self.packets)

    @property
    def channel_imbalance(self) -> float:
        return float(self.table.channel_work().max()) * self.star.channels / (self.work * self.packets)

    @property
    def widest(self) -> int:
        return int(self.table.copies.max())

    @property
    def largest_burst(self) -> int:
        return self.packets

    @property
    def load(self) -> float:
        """The load at the table's own pace."""
        return self.work / (self.star.channels * self._gap)

    @property
    def _gap(self) -> float:
        return int(self.table.arrival[-1]) / (self.packets - 1)

    def slices(self, gap: float, count: int) -> Iterator[Packets]:
        stretch = float(f"{gap / self._gap:.14g}")  # The table's own load must give its own times, despite rounding.
        table = self.table._replace(arrival=on_the_clock(0, self.table.arrival.astype(np.float64) * stretch))
        count, step = min(count, self.packets), max(1, COPIES_PER_SLICE * self.packets // len(table.channel))
        for first in range(0, count, step):
            yield table.take(np.arange(first, min(first + step, count)))


def replayed(traffic: Traffic, hardware: Hardware, wishes: Wishes, count: int | None) -> ReplayedArrivals:
    """The first `count` packets to be released; of streams, in one cycle. Receivers get channels as in a plan."""
    messages, release, deadline = traffic.arrays
    rows = release.counts.argsort(kind="stable")[:count]
    messages, release, deadline = messages.at(rows), release.at(rows), deadline.at(rows)
    span = int(release.counts[-1] - release.counts[0]) * release.unit if len(rows) else Fraction(0)
    if picoseconds(span, "the last release") <= 1:
        raise InputError("a replay needs packets with different releases; for one frame of traffic, use plan")
    if count is not None and count > len(rows):
        warnings.warn(f"The traffic has only {len(rows):,} packets to replay", BlockshopWarning, stacklevel=4)

    sizes, size = np.unique(messages.bytes, return_inverse=True)
    duration = np.array([duration_of(hardware, each) for each in sizes.tolist()])[size]
    channel_of = _channels(messages, duration, wishes)
    node_number = {node: number for number, node in enumerate(dict.fromkeys([*traffic.senders, *channel_of]))}
    table = unsent_packets(
        _nearest_picoseconds(release.counts - release.counts[0], release.unit),
        duration,
        np.array([node_number.get(node, 0) for node in messages.nodes])[messages.source],
        owners(messages.first_destination),
        np.array([channel_of.get(node, 0) for node in messages.nodes])[messages.destination],
    )
    star = star_of(hardware, len(node_number), wishes.channels or max(channel_of.values()) + 1)
    return ReplayedArrivals(star, table, _allowed_delays(release, deadline))


def _nearest_picoseconds(counts: Wholes, unit: Fraction) -> Ints:
    """A half goes to the even neighbour."""
    top, bottom = (unit * 10**12).as_integer_ratio()
    scaled = widened(counts, 2 * top, 2 * bottom) * top
    whole = scaled // bottom
    return np.asarray(whole + (2 * (scaled % bottom) + whole % 2 > bottom), np.int64)


def _allowed_delays(release: Times, deadline: Times) -> Ints | None:
    """The whole picoseconds from each release to its deadline, or `NEVER`."""
    if (deadline.counts == ABSENT).all():
        return None
    scale = math.lcm(10**12, release.unit.denominator, deadline.unit.denominator)
    parts = widened(deadline.in_parts(scale) - release.in_parts(scale), scale // 10**12)
    allowed = np.clip(parts // (scale // 10**12), -1, NEVER - 1)
    return np.where(deadline.counts == ABSENT, NEVER, allowed).astype(np.int64)


def _channels(messages: Messages, duration: Ints, wishes: Wishes) -> dict[str, int]:
    """The number of each receiver's channel."""
    nodes = messages.receivers
    if wishes.given is not None:
        if missing := [node for node in nodes if node not in wishes.given]:
            raise InputError(f"the receivers give no wavelength for {listing(missing)}")
        number = {name: index for index, name in enumerate(dict.fromkeys(wishes.given.values()))}
        return {node: number[name] for node, name in wishes.given.items()}
    number = {node: index for index, node in enumerate(nodes)}
    if wishes.channels is None:
        return number
    receiver = np.array([number.get(node, 0) for node in messages.nodes])[messages.destination]
    hearing, listener = hearing_of(messages.first_destination, receiver, duration, len(nodes))
    chooser = Chooser(hearing, wishes.channels, 0)
    for _ in chooser.rounds(None, Budget(None)):  # With no clock, the choice repeats.
        pass
    return dict(zip(nodes, chooser.channel[listener].tolist(), strict=True))
