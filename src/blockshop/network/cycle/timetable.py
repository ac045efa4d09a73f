"""A cycle's transmissions, each with how often it repeats. It may be wrong; only `verifier.py` says that it is not."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from blockshop.network.cycle.problem import Lags, Problem, shortest_pattern
from blockshop.network.cycle.request import Request


class Slot(NamedTuple):
    """A block of packet number `packet` of a stream, which is sent likewise for every `stride`-th packet after it."""

    stream: int
    packet: int
    stride: int
    start: int
    end: int
    machines: tuple[str, ...]


@dataclass(frozen=True)
class Timetable:
    """Slots are in ticks at the coupler. `offsets` are in seconds, and include those that were left to the planner."""

    tick: Fraction
    offsets: Sequence[Fraction]
    slots: Sequence[Slot]

    @cached_property
    def by_stream(self) -> list[list[Slot]]:
        found: list[list[Slot]] = [[] for _ in self.offsets]
        for slot in self.slots:
            found[slot.stream].append(slot)
        return found


def timetable_of(request: Request, problem: Problem, placement: Sequence[Lags]) -> Timetable:
    offsets, slots = [], []
    for number, (stream, flow, lags) in enumerate(zip(request.streams, problem.flows, placement, strict=True)):
        rows, origin, offset = shortest_pattern(lags).tolist(), flow.release, stream.first_release
        if origin is None:
            # The offset is the earliest lag, less the fibre. Whole periods of it only change which packet is the first.
            fibre = math.ceil(request.hardware.delay(stream.source) / problem.tick)
            periods, phase = divmod(min(map(min, rows)) - fibre, flow.period)
            origin, offset, turn = -periods * flow.period, phase * problem.tick, -periods % len(rows)
            rows = rows[turn:] + rows[:turn]
        offsets.append(offset)
        for packet, row in enumerate(rows):
            blocks = defaultdict(list)
            for machine, lag in zip(flow.machines, row, strict=True):
                blocks[origin + packet * flow.period + lag].append(problem.machines[machine])
            for start, machines in sorted(blocks.items()):
                slots.append(Slot(number, packet, len(rows), start, start + flow.duration, tuple(machines)))
    return Timetable(problem.tick, offsets, slots)
