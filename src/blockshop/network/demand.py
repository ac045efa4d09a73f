"""Traffic in ticks and numbered receivers, ready to become an instance under any wavelength assignment."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from blockshop.model.arrays import offsets, owners
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.text import listing
from blockshop.network.grid import natural_order
from blockshop.network.timing import in_ticks
from blockshop.network.traffic import Traffic
from blockshop.network.units import format_rate, format_seconds


class Demand:
    """`nodes` are the receivers in natural order, and `details` is what a plan records of the traffic."""

    def __init__(self, traffic: Traffic, rate: Fraction, tuning: Fraction, guard: Fraction) -> None:
        self._traffic, self._timing = traffic, in_ticks(traffic, rate, tuning, guard)
        self.nodes = sorted(traffic.receivers, key=natural_order)
        self.has_multicast = any(len(packet.destinations) > 1 for packet in traffic.packets)
        self.details: dict[str, Any] = {
            "rate": format_rate(rate),
            "guard": format_seconds(guard),
            "rounded": self._timing.rounded,
            "bytes": {packet.id: packet.bytes for packet in traffic.packets},
            "destinations": {packet.id: list(packet.destinations) for packet in traffic.packets},
        }

    def work(self) -> dict[frozenset[int], int]:
        """The ticks of work for each set of destinations, which are numbered as in `nodes`."""
        number = {node: index for index, node in enumerate(self.nodes)}
        by_names: dict[tuple[str, ...], int] = defaultdict(int)
        for packet, duration in zip(self._traffic.packets, self._timing.duration, strict=True):
            by_names[packet.destinations] += duration
        work: dict[frozenset[int], int] = defaultdict(int)
        for names, duration in by_names.items():
            work[frozenset(map(number.__getitem__, names))] += duration
        return work

    def instance(self, receivers: Mapping[str, str], *, retunes: bool = True) -> Instance:
        """A job for each packet, with one operation on each channel where it has a destination."""
        packets, timing = self._traffic.packets, self._timing
        self._check_covered(receivers)
        channels = sorted(dict.fromkeys(receivers.values()), key=natural_order)
        channel_number = {name: number for number, name in enumerate(channels)}
        channel_of = {node: channel_number[name] for node, name in receivers.items()}
        wanted = np.array([channel_of[node] for packet in packets for node in packet.destinations], dtype=np.int64)
        pairs = np.sort(owners(offsets([len(packet.destinations) for packet in packets])) * len(channels) + wanted)
        job, machine = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(len(channels), 1))
        source_number = {name: number for number, name in enumerate(self._traffic.senders)}
        return Instance.from_arrays(
            job_ids=[packet.id for packet in packets],
            machines=channels,
            duration=timing.duration,
            first_operation=offsets(np.bincount(job, minlength=len(packets))),
            operation_machine=machine,
            release=timing.release,
            deadline=timing.deadline,
            sources=self._traffic.senders,
            source=[source_number[packet.source] for packet in packets],
            tuning=timing.tuning if retunes else 0,
            tick=timing.tick,
        )

    def _check_covered(self, receivers: Mapping[str, str]) -> None:
        if missing := [node for node in self.nodes if node not in receivers]:
            packet = next(packet for packet in self._traffic.packets if missing[0] in packet.destinations)
            lookalike = next((node for node in receivers if node.casefold() == missing[0].casefold()), None)
            raise InputError(
                f"the receivers give no wavelength for {listing(missing)}, "
                f"though packet {packet.id!r} goes to {missing[0]!r}"
                + (f"; they do list {lookalike!r}" if lookalike else "")
            )
