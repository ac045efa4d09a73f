"""The network under simulation, and what its transmitters remember from one block to the next."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.network.hardware import Hardware
from blockshop.network.simulation.packets import LONGEST_RUN, NEVER, Packets

MOST_NODES = 4096


class Star(NamedTuple):
    """The hardware as the kernels see it, in picoseconds. `lasers` is `NEVER` where there is no limit."""

    nodes: int
    channels: int
    tuning: int
    guard: int
    lasers: int = NEVER


def star_of(hardware: Hardware, nodes: int, channels: int) -> Star:
    if max(nodes, channels) > MOST_NODES:
        raise InputError(f"{max(nodes, channels):,} nodes are past a simulation's limit of {MOST_NODES:,}")
    lasers = hardware.lasers if hardware.lasers and hardware.lasers < channels else NEVER
    return Star(nodes, channels, picoseconds(hardware.tuning, "tuning"), picoseconds(hardware.guard, "guard"), lasers)


def duration_of(hardware: Hardware, size: int) -> int:
    """For how long a packet of so many bytes holds a channel. Its data and its guard time are each rounded up."""
    guard = picoseconds(hardware.guard, "guard")
    return picoseconds(hardware.duration(size) - hardware.guard, f"a packet of {size:,} bytes") + guard


def picoseconds(seconds: Fraction, name: str) -> int:
    """Rounded up."""
    time = math.ceil(seconds * 10**12)
    if time >= LONGEST_RUN:
        raise InputError(f"{name} comes to more than the six days that a simulation can span")
    return time


class Transmitters(NamedTuple):
    """Node `n` ended its last block at `free[n]`, and sent it on the channels `tuned_to[n, : width[n]]`."""

    free: Ints
    width: Ints
    tuned_to: Ints


def idle_transmitters(star: Star) -> Transmitters:
    """They have been idle for long enough to tune to anything."""
    return Transmitters(
        np.full(star.nodes, -star.tuning),
        np.zeros(star.nodes, np.int64),
        np.zeros((star.nodes, star.channels), np.int64),
    )


@inline_kernel
def is_tuned_for(transmitters: Transmitters, packets: Packets, packet: int, start: int) -> bool:
    """Whether the packet's copies with this start are on exactly the channels of its sender's last block."""
    node, width = packets.source[packet], 0
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] == start:
            if transmitters.tuned_to[node, width] != packets.channel[copy]:
                return False
            width += 1
    return bool(width == transmitters.width[node])


@inline_kernel
def remember_block(transmitters: Transmitters, packets: Packets, packet: int, start: int) -> None:
    """Make the packet's copies with this start its sender's last block."""
    node, width = packets.source[packet], 0
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] == start:
            transmitters.tuned_to[node, width] = packets.channel[copy]
            width += 1
    transmitters.free[node], transmitters.width[node] = start + packets.duration[packet], width
