"""Frames: when one ends, all that is waiting is scheduled as the next. An idle network starts one at an arrival."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel, kernel
from blockshop.model.arrays import Ints
from blockshop.model.schedule import Splitting
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets
from blockshop.network.simulation.star import Star, Transmitters, idle_transmitters, is_tuned_for, remember_block
from blockshop.search.frame import schedule_frame
from blockshop.search.problem import FREE, FULL, NONE

_WORK_PER_SLICE = 100_000  # copies and iterations
_LARGEST_BUDGET = 1000  # in packets: a larger frame gets no more iterations, since Ctrl-C waits for a frame


class _Rules(NamedTuple):
    star: Star
    splitting: int
    seed: int
    iterations: int


class Frames:
    """Each frame's search may take `iterations` for each of its packets, so a run's time is linear in its packets."""

    def __init__(self, star: Star, splitting: Splitting, seed: int, iterations: int) -> None:
        if splitting == "free" and star.lasers == 1:
            splitting = "full"
        if splitting != "free":  # then the splitting itself keeps to the lasers
            star = star._replace(lasers=NEVER)
        self._rules = _Rules(star, {"free": FREE, "none": NONE, "full": FULL}[splitting], seed % 2**60, iterations)
        self._transmitters = idle_transmitters(star)
        self._frame_end = 0
        self.frames = 0

    def send(self, packets: Packets, until: int) -> None:
        """Schedule every frame that begins before `until`."""
        first = int(np.count_nonzero(packets.start[packets.first_copy[:-1]] != UNSENT))
        while first < packets.size and max(self._frame_end, packets.arrival[first]) < until:
            first, self._frame_end, self.frames = _send(
                packets, first, self._transmitters, self._rules, self._frame_end, self.frames, until
            )


@kernel
def _send(
    packets: Packets, first: int, transmitters: Transmitters, rules: _Rules, frame_end: int, frames: int, until: int
) -> tuple[int, int, int]:
    """Do a slice of the work, and return the new values of `first`, `frame_end` and `frames`."""
    count, work = len(packets.arrival), 0
    while first < count and work < _WORK_PER_SLICE:
        now = max(frame_end, packets.arrival[first])
        if now >= until:
            break
        last = first + 1
        while last < count and packets.arrival[last] <= now:
            last += 1
        iterations = rules.iterations * min(last - first, _LARGEST_BUDGET)
        begin, end = packets.first_copy[first], packets.first_copy[last]
        release, first_copy = np.empty(last - first, np.int64), np.zeros(last - first + 1, np.int64)
        for packet in range(first, last):
            first_copy[packet - first + 1] = packets.first_copy[packet + 1] - begin
            release[packet - first] = _release(packets, packet, transmitters, rules, now)
        starts = schedule_frame(
            packets.duration[first:last],
            release,
            packets.source[first:last],
            first_copy,
            packets.channel[begin:end],
            rules.star.channels,
            rules.star.nodes,
            rules.star.tuning,
            rules.splitting,
            rules.seed + frames,
            iterations,
            rules.star.lasers,
        )
        frame_end = _transmit(packets, first, last, starts, transmitters, rules.star.tuning, now)
        first, frames, work = last, frames + 1, work + end - begin + iterations
    return first, frame_end, frames


@inline_kernel
def _release(packets: Packets, packet: int, transmitters: Transmitters, rules: _Rules, now: int) -> int:
    """How far into the frame a packet must wait for its sender to retune from the last one."""
    may_go_whole = rules.splitting != FULL or packets.first_copy[packet + 1] - packets.first_copy[packet] == 1
    if may_go_whole and is_tuned_for(transmitters, packets, packet, UNSENT):
        return 0
    return int(max(0, transmitters.free[packets.source[packet]] + rules.star.tuning - now))


@inline_kernel
def _transmit(
    packets: Packets, first: int, last: int, starts: Ints, transmitters: Transmitters, tuning: int, now: int
) -> int:
    """Put the frame's schedule on the clock, and return its end."""
    begin, origin, frame_end = packets.first_copy[first], now, now
    for packet in range(first, last):
        earliest, latest = _extremes(starts, packets.first_copy[packet] - begin, packets.first_copy[packet + 1] - begin)
        if earliest < latest:
            # It may have been released early on the chance that it would go whole. Then the frame waits for it.
            origin = max(origin, transmitters.free[packets.source[packet]] + tuning - earliest)
    for copy in range(len(starts)):
        packets.start[begin + copy] = origin + starts[copy]
    for packet in range(first, last):
        _, latest = _extremes(packets.start, packets.first_copy[packet], packets.first_copy[packet + 1])
        if latest >= transmitters.free[packets.source[packet]]:
            remember_block(transmitters, packets, packet, latest)
        frame_end = max(frame_end, latest + packets.duration[packet])
    return frame_end


@inline_kernel
def _extremes(values: Ints, begin: int, end: int) -> tuple[int, int]:
    least = greatest = values[begin]
    for place in range(begin + 1, end):
        least, greatest = min(least, values[place]), max(greatest, values[place])
    return least, greatest
