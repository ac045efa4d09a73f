"""The clock of the policy `live`, and the round of decisions that follows each event.

A round takes the most urgent block again and again. One that can start is sent. One that must wait holds its channels
and its sender for the rest of the round, so that others may use them only if they will be done in time. The next round
starts afresh, and so a hold gives way to anything more urgent that has turned up.

No packet starves. Once the oldest in the network is overdue, it comes first in every round and waits for its widest
block. Nothing can then put that block off, and each packet has only so many older ones.
"""

import heapq

import numpy as np

from blockshop.jit import inline_kernel, inner_kernel, kernel
from blockshop.network.simulation.live.appraisal import DECLINED, STUCK, appraise, retuning_left, survey
from blockshop.network.simulation.live.state import (
    NOTHING,
    Memory,
    Queues,
    admit,
    dequeue,
    new_memory,
    nominate_front,
    queues_of,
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
        candidates = queues.candidates[: progress.candidates]
        self._candidates = packets.number[candidates[queues.packets["unsent"][candidates] > 0]]
        progress.candidates = len(self._candidates)


@kernel
def _send(packets: Packets, memory: Memory, queues: Queues, until: int) -> bool:
    """Do a slice of the work, and say whether that was all.

    The heap holds the times at which a sender ends a block or has retuned after it, and some that are out of date.
    """
    progress, free, tuning = memory.progress[0], memory.transmitters.free, memory.star.tuning
    alarms = [(NEVER, NOTHING)]
    for node in range(len(free)):
        if free[node] + tuning > progress.now:
            heapq.heappush(alarms, (free[node] if free[node] > progress.now else free[node] + tuning, node))

    for _ in range(_ROUNDS_PER_SLICE):
        arrival = packets.arrival[progress.admitted] if progress.admitted < len(packets.arrival) else NEVER
        now = min(arrival, alarms[0][0])
        if now >= until:
            return True
        progress.now, is_event = now, arrival == now
        while progress.admitted < len(packets.arrival) and packets.arrival[progress.admitted] == now:
            admit(packets, memory, queues)
        while alarms[0][0] == now:
            node = heapq.heappop(alarms)[1]
            if now == free[node] and tuning:
                heapq.heappush(alarms, (now + tuning, node))
            if now == free[node] or now == free[node] + tuning:
                _wake(memory, queues, node)
                is_event = True
        if is_event:
            for sent in range(_decide(packets, memory, queues)):
                heapq.heappush(alarms, (free[memory.started[sent]], memory.started[sent]))
    return False


@inner_kernel
def _wake(memory: Memory, queues: Queues, node: int) -> None:
    """Nominate the packets that may move now that a sender has ended its block, or has retuned."""
    if memory.transmitters.free[node] == memory.progress[0].now:
        for place in range(memory.transmitters.width[node]):
            channel = memory.transmitters.tuned_to[node, place]
            if memory.channels[channel].waiting:
                for entry in range(queues.first_of_channel[channel], queues.first_of_channel[channel + 1]):
                    nominate_front(memory, queues, queues.by_channel[entry])
    if memory.senders[node].waiting and not retuning_left(memory, node):
        for number in range(queues.first_of_sender[node], queues.first_of_sender[node + 1]):
            nominate_front(memory, queues, number)


@inner_kernel
def _decide(packets: Packets, memory: Memory, queues: Queues) -> int:
    """Play a round, and return how many senders it `started`. The first `settled` candidates have had their turn."""
    progress = memory.progress[0]
    progress.round += 1
    started = settled = 0
    packet, wait, width = _overdue_block(packets, memory, queues)
    while True:
        if packet != NOTHING and wait:
            _hold(packets, memory, packet, wait, width)
        elif packet != NOTHING:
            _transmit(packets, memory, queues, packet, width)
            memory.started[started] = packets.source[packet]
            started += 1
        place, wait, width = _most_urgent(packets, memory, queues, settled)
        if place == NOTHING:
            return started
        packet = queues.candidates[place]
        queues.candidates[place], queues.candidates[settled] = queues.candidates[settled], packet
        settled += 1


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
    _keep_block(memory, width)
    return packet, max(memory.options[width - 1].wait, retuning_left(memory, packets.source[packet])), width


@inline_kernel
def _oldest(memory: Memory, queues: Queues) -> int:
    progress = memory.progress[0]
    while progress.oldest < progress.admitted and not queues.packets[progress.oldest].unsent:
        progress.oldest += 1
    return int(progress.oldest)


@inline_kernel
def _most_urgent(packets: Packets, memory: Memory, queues: Queues, place: int) -> tuple[int, int, int]:
    """Of the candidates from `place` on, the place, wait and width of the best. Those that are stuck are dropped."""
    progress, candidates = memory.progress[0], queues.candidates
    most, best, best_wait, best_width = DECLINED, NOTHING, 0, 0
    while place < progress.candidates:
        urgency, wait, width = appraise(packets, memory, queues, candidates[place])
        if urgency == STUCK:
            queues.packets[candidates[place]].is_candidate = 0
            progress.candidates -= 1
            candidates[place] = candidates[progress.candidates]
            continue
        if urgency > most or (urgency == most > DECLINED and candidates[place] < candidates[best]):
            most, best, best_wait, best_width = urgency, place, wait, width
            _keep_block(memory, width)
        place += 1
    return best, best_wait, best_width


@inline_kernel
def _keep_block(memory: Memory, width: int) -> None:
    for place in range(width):
        memory.block[place] = memory.options[place].copy


@inline_kernel
def _hold(packets: Packets, memory: Memory, packet: int, wait: int, width: int) -> None:
    progress, sender = memory.progress[0], memory.senders[packets.source[packet]]
    start = progress.now + wait
    if sender.held_in != progress.round:
        sender.held_in, sender.held_from = progress.round, start
    for place in range(width):
        channel = memory.channels[packets.channel[memory.block[place]]]
        if channel.held_in != progress.round:
            channel.held_in, channel.held_from, channel.held_until = progress.round, NEVER, 0
        channel.held_from = min(channel.held_from, start)
        channel.held_until = max(channel.held_until, start + packets.duration[packet])


@inline_kernel
def _transmit(packets: Packets, memory: Memory, queues: Queues, packet: int, width: int) -> None:
    progress, is_oldest = memory.progress[0], packet == _oldest(memory, queues)
    for place in range(width):
        copy = memory.block[place]
        channel = memory.channels[packets.channel[copy]]
        packets.start[copy], channel.free = progress.now, progress.now + packets.duration[packet]
        channel.waiting -= 1
        dequeue(queues, copy)
    remember_block(memory.transmitters, packets, packet, progress.now)
    if not queues.packets[packet].unsent:
        memory.senders[packets.source[packet]].waiting -= 1
        if is_oldest:
            progress.oldest_since = progress.now
