"""A reference that no hardware matches: each channel is a first-come queue of its own, and senders are no limit."""

import numpy as np

from blockshop.jit import bare_kernel
from blockshop.model.arrays import Ints
from blockshop.network.simulation.packets import UNSENT, Packets
from blockshop.network.simulation.star import Star


class Ideal:
    frames = None

    def __init__(self, star: Star) -> None:
        self._channel_free = np.zeros(star.channels, np.int64)

    def send(self, packets: Packets, until: int) -> None:
        """Give every copy its start, even past `until`, since no later arrival can come before it."""
        _send(packets, self._channel_free)


@bare_kernel
def _send(packets: Packets, channel_free: Ints) -> None:
    for packet in range(len(packets.arrival)):
        for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
            if packets.start[copy] == UNSENT:
                packets.start[copy] = max(packets.arrival[packet], channel_free[packets.channel[copy]])
                channel_free[packets.channel[copy]] = packets.start[copy] + packets.duration[packet]
