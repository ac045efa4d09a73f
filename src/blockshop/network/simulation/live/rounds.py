"""The clock of the policy `live`, and the round of decisions that follows each event.

A round takes the most urgent block again and again. One that can start is sent. One that must wait holds its channels
and its sender for the rest of the round, so that others may use them only if they will be done in time. The next round
starts afresh, and so a hold gives way to anything more urgent that has turned up.

No packet starves. Once the oldest in the network is overdue, it comes first in every round and waits for its widest
block. Nothing can then put that block off, and each packet has only so many older ones.
"""

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel
from blockshop.network.simulation.live.alarms import EARLIEST, first_to_ring, set_alarm
from blockshop.network.simulation.live.appraisal import DECLINED, STUCK, appraise, survey, urgency_of
from blockshop.network.simulation.live.ranking import retire_top, sift_down
from blockshop.network.simulation.live.state import (
    NOTHING,
    Memory,
    Queues,
    admit,
    dequeue,
    mark_wanted,
    new_memory,
    nominate_front,
    queues_of,
    retuning_left,
)
from blockshop.network.simulation.packets import NEVER, Packets
from blockshop.network.simulation.star import Star, remember_block

PATIENCE = 32  # in mean durations and tunings: how long a packet may stay the oldest, besides half its age until then

_ROUNDS_PER_SLICE = 50_000


class Live:
    frames = None

    def __init__(self, star: Star, reorder: bool) -> None:
        self._memory = new_memory(star, reorder)
        self._candidates = np.zeros(0, np.int64)  # by their numbers, since their places change between slices

    def send(self, packets: Packets, until: int) -> None:
        """Start every block that is due before `until`."""
        progress = self._memory.progress[0]
        progress.admitted, progress.oldest = packets.number.searchsorted(progress.arrivals), 0
        candidates = packets.number.searchsorted(self._candidates)
        queues = queues_of(packets, self._memory.star, progress.admitted, candidates)
        while not _send(packets, self._memory, queues, until):
            pass
        self._candidates = packets.number[queues.candidates["packet"][: progress.candidates]]


@bare_kernel
def _send(packets: Packets, memory: Memory, queues: Queues, until: int) -> bool:
    """Do a slice of the work, and say whether that was all."""
    progress, count = memory.progress[0], len(packets.arrival)
    for _ in range(_ROUNDS_PER_SLICE):
        now = min(memory.alarms[EARLIEST], packets.arrival[progress.admitted] if progress.admitted < count else NEVER)
        if now >= until:
            return True
        progress.now = now
        while progress.admitted < count and packets.arrival[progress.admitted] == now:
            admit(packets, memory, queues)
        while memory.alarms[EARLIEST] == now:
            _wake(memory, queues, first_to_ring(memory.alarms))
        if progress.wanted_channels:
            _play_round(packets, memory, queues)
    return False


@inline_kernel
def _wake(memory: Memory, queues: Queues, node: int) -> None:
    """Nominate the packets that may move now that a sender has ended its block, or has retuned."""
    now, retuning = memory.progress[0].now, retuning_left(memory, node)
    set_alarm(memory.alarms, node, now + retuning if retuning else NEVER)
    if memory.transmitters.free[node] == now:
        for place in range(memory.transmitters.width[node]):
            channel = memory.transmitters.tuned_to[node, place]
            if memory.channels[channel].waiting:
                mark_wanted(memory, channel, 1)
                for entry in range(queues.first_of_channel[channel], queues.first_of_channel[channel + 1]):
                    nominate_front(memory, queues, queues.by_channel[entry])
    if memory.senders[node].waiting and not retuning:
        for number in range(queues.first_of_sender[node], queues.first_of_sender[node + 1]):
            nominate_front(memory, queues, number)


@inline_kernel
def _play_round(packets: Packets, memory: Memory, queues: Queues) -> None:
    """Give the candidates their turns, the most urgent first.

    The first `size` are a heap, by what their urgency is at most. The top one is appraised, and goes if still on top.
    """
    progress, heap = memory.progress[0], queues.candidates
    progress.round += 1
    packet, wait, width = _overdue_block(packets, memory, queues)
    if packet != NOTHING:
        _take_turn(packets, memory, queues, packet, wait, width)
    size = progress.candidates
    for place in range(size - 1, -1, -1):
        heap[place].urgency = urgency_of(packets, memory, queues, heap[place].packet, np.inf)
        sift_down(heap, place, size)
    while size and progress.wanted_channels:
        packet = heap[0].packet
        urgency, wait, width = appraise(packets, memory, queues, packet)
        if urgency > DECLINED:
            heap[0].urgency = urgency
            sift_down(heap, 0, size)
            if heap[0].packet != packet:
                continue
            _take_turn(packets, memory, queues, packet, wait, width)
        size -= 1
        retire_top(heap, size, urgency)
    _drop_stuck(memory, queues)


@inline_kernel
def _drop_stuck(memory: Memory, queues: Queues) -> None:
    progress, kept = memory.progress[0], 0
    for place in range(progress.candidates):
        packet = queues.candidates[place].packet
        if progress.wanted_channels and queues.candidates[place].urgency != STUCK and queues.packets[packet].unsent:
            queues.candidates[kept].packet = packet
            kept += 1
        else:
            queues.packets[packet].is_candidate = 0
    progress.candidates = kept


@inline_kernel
def _overdue_block(packets: Packets, memory: Memory, queues: Queues) -> tuple[int, int, int]:
    """The oldest packet if it is overdue, or else `NOTHING`, and the wait and width of its widest block."""
    progress = memory.progress[0]
    packet = _oldest(memory, queues)
    if packet == progress.admitted:
        return NOTHING, 0, 0
    since = max(progress.oldest_since, packets.arrival[packet])
    patience = PATIENCE * (progress.mean_duration + memory.star.tuning) + (since - packets.arrival[packet]) / 2
    if progress.now - since <= patience:
        return NOTHING, 0, 0
    width = min(survey(packets, memory, queues, packet)[0], memory.star.lasers)
    return packet, max(memory.options[width - 1].wait, retuning_left(memory, packets.source[packet])), width


@inline_kernel
def _oldest(memory: Memory, queues: Queues) -> int:
    progress = memory.progress[0]
    while progress.oldest < progress.admitted and not queues.packets[progress.oldest].unsent:
        progress.oldest += 1
    return int(progress.oldest)


@inline_kernel
def _take_turn(packets: Packets, memory: Memory, queues: Queues, packet: int, wait: int, width: int) -> None:
    """The block is the first `width` of `options`."""
    if wait:
        _hold(packets, memory, packet, wait, width)
    else:
        _transmit(packets, memory, queues, packet, width)


@inline_kernel
def _hold(packets: Packets, memory: Memory, packet: int, wait: int, width: int) -> None:
    progress, sender = memory.progress[0], memory.senders[packets.source[packet]]
    start = progress.now + wait
    if sender.held_in != progress.round:
        sender.held_in, sender.held_from = progress.round, start
    for place in range(width):
        channel = memory.channels[packets.channel[memory.options[place].copy]]
        if channel.held_in != progress.round:
            channel.held_in, channel.held_from, channel.held_until = progress.round, NEVER, 0
        channel.held_from = min(channel.held_from, start)
        channel.held_until = max(channel.held_until, start + packets.duration[packet])


@inline_kernel
def _transmit(packets: Packets, memory: Memory, queues: Queues, packet: int, width: int) -> None:
    progress, is_oldest = memory.progress[0], packet == _oldest(memory, queues)
    for place in range(width):
        copy = memory.options[place].copy
        channel = memory.channels[packets.channel[copy]]
        packets.start[copy], channel.free = progress.now, progress.now + packets.duration[packet]
        channel.waiting -= 1
        mark_wanted(memory, packets.channel[copy], 0)
        dequeue(queues, copy)
    remember_block(memory.transmitters, packets, packet, progress.now)
    set_alarm(memory.alarms, packets.source[packet], progress.now + packets.duration[packet])
    if not queues.packets[packet].unsent:
        memory.senders[packets.source[packet]].waiting -= 1
        if is_oldest:
            progress.oldest_since = progress.now
