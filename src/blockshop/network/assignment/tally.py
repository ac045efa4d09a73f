"""An assignment in the making, which knows at once what any listener would add to any channel.

Each kernel here and in the searches returns the steps it took. Steps, unlike seconds, are the same in every run.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.assignment.hearing import Hearing

NOWHERE = -1


class Tally(NamedTuple):
    """`shared[k, r]` is how much of what listener `r` hears is on channel `k` for the sake of other listeners."""

    channel: Ints
    load: Ints
    shared: Ints


def empty_tally(hearing: Hearing, channels: int) -> Tally:
    listeners = len(hearing.alone)
    return Tally(np.full(listeners, NOWHERE), np.zeros(channels, np.int64), np.zeros((channels, listeners), np.int64))


@inline_kernel
def burden(hearing: Hearing, tally: Tally, listener: int, channel: int) -> int:
    """What `listener` adds, or would add, to the load of `channel`."""
    extra: int = hearing.alone[listener] - tally.shared[channel, listener]
    return extra


@inner_kernel
def move(hearing: Hearing, tally: Tally, listener: int, target: int) -> int:
    """Put `listener` on the channel `target`, or `NOWHERE`."""
    steps, origin = 0, tally.channel[listener]
    tally.channel[listener] = NOWHERE
    for sign in (-1, 1):
        channel = origin if sign < 0 else target
        if channel == NOWHERE:
            continue
        tally.load[channel] += sign * burden(hearing, tally, listener, channel)
        for place in range(hearing.first_heard[listener], hearing.first_heard[listener + 1]):
            audience = hearing.heard[place]
            change = sign * hearing.weight[audience]
            members = range(hearing.first_member[audience], hearing.first_member[audience + 1])
            mates, mate = 0, listener
            for entry in members:
                steps += 2
                if tally.channel[hearing.member[entry]] == channel:
                    mates, mate = mates + 1, hearing.member[entry]
                    if mates == 2:
                        break
            if mates == 1:
                tally.shared[channel, mate] += change
            elif mates == 0:
                for entry in members:
                    tally.shared[channel, hearing.member[entry]] += change
                tally.shared[channel, listener] -= change
            steps += 6
    tally.channel[listener] = target
    return steps


@bare_kernel
def seat(hearing: Hearing, tally: Tally, listeners: Ints, wanted: Ints) -> int:
    """Move each of `listeners` to its `wanted` channel, or if that is `NOWHERE`, to the one it suits best."""
    steps = 0
    for listener in listeners:
        target = wanted[listener]
        if target == NOWHERE:
            least = 0
            for channel in range(len(tally.load)):
                # Counting the burden twice draws together those who hear the same packets.
                cost = tally.load[channel] + 2 * burden(hearing, tally, listener, channel)
                if target == NOWHERE or cost < least:
                    target, least = channel, cost
            steps += len(tally.load)
        if target != tally.channel[listener]:
            steps += move(hearing, tally, listener, target)
    return steps


@bare_kernel
def level(hearing: Hearing, tally: Tally, listeners: Ints, ceiling: int) -> int:
    """Move each of `listeners` where it most lowers the sum of the squared loads, keeping every load to `ceiling`.

    Lighter and more even channels leave the schedule more room, and need fewer splits.
    """
    steps = 0
    for listener in listeners:
        origin = target = tally.channel[listener]
        relief = float(burden(hearing, tally, listener, origin))
        least = relief * (2.0 * tally.load[origin] - relief)
        for channel in range(len(tally.load)):
            extra = burden(hearing, tally, listener, channel)
            cost = extra * (2.0 * tally.load[channel] + extra)
            if channel != origin and tally.load[channel] + extra <= ceiling and cost < least:
                target, least = channel, cost
        steps += len(tally.load)
        if target != origin:
            steps += move(hearing, tally, listener, target)
    return steps
