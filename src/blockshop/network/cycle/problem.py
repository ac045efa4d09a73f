"""The periodic problem: streams as jobs that repeat, in whole ticks at the coupler."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from blockshop.model.arrays import Ints
from blockshop.model.text import listing, printable
from blockshop.network.hardware import Tunable
from blockshop.network.units import format_seconds

LONGEST = 2**56
"""The most ticks after which a search lets anything repeat. Sums of several such times still fit in 64 bits."""

Lags: TypeAlias = Ints
"""How long after its release each packet of a flow starts: a row for each packet, and a column for each machine.

The rows repeat, so one row is a flow without jitter. Equal lags in a row are one block. Where the offset is free,
lags count from multiples of the period.
"""


class Flow(NamedTuple):
    """A stream in ticks. Packet k may start up to `slack` after `release + k * period`; a free release is None.

    `jitter` is at most `slack`. `pinned` holds the lags of a stream that must not move.
    """

    name: str
    transmitter: int
    machines: tuple[int, ...]
    duration: int
    period: int
    release: int | None
    slack: int
    jitter: int
    pinned: Lags | None = None


class Resource(NamedTuple):
    """A machine or a transmitter as a user knows it, and its flows. `machine` is None for a transmitter."""

    name: str
    machine: int | None
    flows: list[int]


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """Rules 1 to 7 on a circle. A block has at most `lasers` machines, and with `whole` it has all of its flow's.

    If times are `rounded`, a plan for this problem holds for the true one, but a refutation of it says nothing.
    """

    flows: Sequence[Flow]
    cycle: int
    tick: Fraction
    machines: Sequence[str]
    transmitters: Sequence[str]
    lasers: int
    whole: bool = False
    tuning: int = 0
    switching: int = 0
    tunable: Tunable = "senders"
    rounded: bool = False

    @cached_property
    def resources(self) -> list[Resource]:
        """The machines that are used, and then the transmitters."""
        on, by = defaultdict(list), defaultdict(list)
        for number, flow in enumerate(self.flows):
            by[flow.transmitter].append(number)
            for machine in flow.machines:
                on[machine].append(number)
        hears = "channel" if self.tunable == "senders" else "receiver"
        return [
            *(Resource(f"{hears} {printable(self.machines[key])}", key, on[key]) for key in sorted(on)),
            *(Resource(self.transmitter_name(key), None, by[key]) for key in sorted(by)),
        ]

    def transmitter_name(self, transmitter: int) -> str:
        return f"{'sender' if self.tunable == 'senders' else 'channel'} {printable(self.transmitters[transmitter])}"

    @property
    def is_searchable(self) -> bool:
        return max(flow.period for flow in self.flows) <= LONGEST

    def fewest_blocks(self, flow: Flow) -> int:
        return math.ceil(len(flow.machines) / self.lasers)

    def work(self, resource: Resource) -> int:
        """The least ticks of a cycle for which a resource is busy, without its pauses."""
        flows = [self.flows[number] for number in resource.flows]
        times = self.fewest_blocks if resource.machine is None else lambda _: 1
        return sum(flow.duration * times(flow) * (self.cycle // flow.period) for flow in flows)

    def time(self, ticks: int) -> str:
        return format_seconds(ticks * self.tick)

    def named(self, flows: Sequence[int]) -> str:
        """`stream a`, or `streams a and b`."""
        return f"stream{'s' * (len(flows) > 1)} {listing([self.flows[number].name for number in flows])}"


def shortest_pattern(lags: Lags) -> Lags:
    """The fewest rows that repeat to make these."""
    count = len(lags)
    sizes = (size for size in range(1, count) if count % size == 0)
    return next((lags[:size] for size in sizes if (lags[size:] == lags[:-size]).all()), lags)
