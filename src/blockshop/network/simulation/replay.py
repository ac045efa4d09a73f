"""Arrivals from a traffic table. Another load stretches or squeezes the time between its releases."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from blockshop.model.arrays import offsets, owners
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.text import listing
from blockshop.network.assignment.chooser import Chooser
from blockshop.network.assignment.hearing import hearing_of
from blockshop.network.simulation.packets import COPIES_PER_SLICE, Packets, on_the_clock, unsent_packets
from blockshop.network.simulation.star import Line, Star, picoseconds
from blockshop.network.traffic import Packet, Traffic
from blockshop.search.budget import Budget


@dataclass(frozen=True)
class ReplayedArrivals:
    """The `table` has its own releases for arrivals, counted from the first."""

    star: Star
    table: Packets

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


def replayed(
    traffic: Traffic, line: Line, receivers: Mapping[str, str] | None, channels: int | None, count: int | None
) -> ReplayedArrivals:
    """The first `count` packets to be released. Receivers get their channels as they do in a plan."""
    packets = sorted(traffic.packets, key=lambda packet: packet.release)[:count]
    if not packets or picoseconds(packets[-1].release - packets[0].release, "the last release") <= 1:
        raise InputError("a replay needs packets with different releases; for one frame of traffic, use plan")
    if count is not None and count > len(packets):
        warnings.warn(f"The traffic has only {len(packets):,} packets to replay", BlockshopWarning, stacklevel=4)
    if any(packet.deadline is not None for packet in packets):
        warnings.warn("A simulation measures delays, and ignores the deadlines", BlockshopWarning, stacklevel=4)

    length = {size: line.duration(size) for size in {packet.bytes for packet in packets}}
    duration = [length[packet.bytes] for packet in packets]
    nodes = list(dict.fromkeys(node for packet in packets for node in packet.destinations))
    if receivers is not None:
        channel_of = _given_channels(nodes, receivers)
    elif channels is not None:
        channel_of = _chosen_channels(nodes, packets, duration, channels)
    else:
        channel_of = {node: number for number, node in enumerate(nodes)}
    node_number = {node: number for number, node in enumerate(dict.fromkeys([*traffic.senders, *channel_of]))}
    table = unsent_packets(
        np.array([round((packet.release - packets[0].release) * 10**12) for packet in packets]),
        np.array(duration),
        np.array([node_number[packet.source] for packet in packets]),
        owners(offsets([len(packet.destinations) for packet in packets])),
        np.array([channel_of[node] for packet in packets for node in packet.destinations]),
    )
    return ReplayedArrivals(line.star(len(node_number), channels or max(channel_of.values()) + 1), table)


def _given_channels(nodes: list[str], receivers: Mapping[str, str]) -> dict[str, int]:
    if missing := [node for node in nodes if node not in receivers]:
        raise InputError(f"the receivers give no wavelength for {listing(missing)}")
    number = {name: index for index, name in enumerate(dict.fromkeys(receivers.values()))}
    return {node: number[name] for node, name in receivers.items()}


def _chosen_channels(nodes: list[str], packets: Sequence[Packet], duration: list[int], channels: int) -> dict[str, int]:
    number = {node: index for index, node in enumerate(nodes)}
    first = offsets([len(packet.destinations) for packet in packets])
    receiver = np.array([number[node] for packet in packets for node in packet.destinations])
    hearing, listener = hearing_of(first, receiver, np.array(duration), len(nodes))
    chooser = Chooser(hearing, channels, 0)
    for _ in chooser.rounds(None, Budget(None)):  # With no clock, the choice repeats.
        pass
    return dict(zip(nodes, chooser.channel[listener].tolist(), strict=True))
