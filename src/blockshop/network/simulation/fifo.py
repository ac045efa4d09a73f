"""The conventional baseline: no frames, and each sender offers only its oldest packet.

The packet goes at once to whichever of its channels are free, as far as the lasers allow, and stays at the head of its
queue until the rest have had it. Where senders want a channel at the same moment, the oldest packet wins.
"""

import heapq

import numpy as np

from blockshop.jit import inline_kernel, kernel
from blockshop.model.arrays import Ints
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets
from blockshop.network.simulation.star import Star, Transmitters, idle_transmitters, is_tuned_for, remember_block

_STEPS_PER_SLICE = 200_000


class Fifo:
    frames = None

    def __init__(self, star: Star) -> None:
        self._star = star
        self._transmitters = idle_transmitters(star)
        self._channel_free = np.zeros(star.channels, np.int64)

    def send(self, packets: Packets, until: int) -> None:
        """Start every block that is due before `until`."""
        while not _send(packets, self._transmitters, self._channel_free, self._star, until):
            pass


@kernel
def _send(packets: Packets, transmitters: Transmitters, channel_free: Ints, star: Star, until: int) -> bool:
    """Do a slice of the work, and say whether that was all.

    The heap holds each sender's oldest packet under a time before which it cannot go. Others' blocks can only put
    that time off, so it need not be corrected until the packet reaches the top.
    """
    count, tuning = len(packets.arrival), star.tuning
    oldest, behind = np.full(len(transmitters.free), -1), np.empty(count, np.int64)
    for packet in range(count - 1, -1, -1):
        if _earliest(packets, packet, transmitters, channel_free, tuning) < NEVER:
            behind[packet], oldest[packets.source[packet]] = oldest[packets.source[packet]], packet
    heap = [(NEVER, -1)]
    for packet in oldest:
        if packet >= 0:
            heapq.heappush(heap, (_earliest(packets, packet, transmitters, channel_free, tuning), packet))

    for _ in range(_STEPS_PER_SLICE + count):
        now, packet = heap[0]
        if now >= until:
            return True
        if _earliest(packets, packet, transmitters, channel_free, tuning) == now:
            dark = star.lasers
            for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
                if dark and packets.start[copy] == UNSENT and channel_free[packets.channel[copy]] <= now:
                    packets.start[copy], dark = now, dark - 1
                    channel_free[packets.channel[copy]] = now + packets.duration[packet]
            remember_block(transmitters, packets, packet, now)
        time = _earliest(packets, packet, transmitters, channel_free, tuning)
        if time == NEVER and behind[packet] >= 0:
            packet = behind[packet]
            time = _earliest(packets, packet, transmitters, channel_free, tuning)
        if time == NEVER:
            heapq.heappop(heap)
        else:
            heapq.heapreplace(heap, (time, packet))
    return False


@inline_kernel
def _earliest(packets: Packets, packet: int, transmitters: Transmitters, channel_free: Ints, tuning: int) -> int:
    """When the packet can send its next block, as things stand, or `NEVER` if it has none left."""
    one_free, all_free = NEVER, 0
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] == UNSENT:
            one_free = min(one_free, channel_free[packets.channel[copy]])
            all_free = max(all_free, channel_free[packets.channel[copy]])
    free = transmitters.free[packets.source[packet]]
    time = max(one_free, free + tuning)
    if time < NEVER and tuning and is_tuned_for(transmitters, packets, packet, UNSENT):
        time = min(time, max(all_free, free))
    return int(max(time, packets.arrival[packet]))
