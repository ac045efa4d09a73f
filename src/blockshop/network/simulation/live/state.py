"""What the policy `live` remembers, and its queues.

A queue holds the unsent copies that one sender has for one channel, in order of arrival. Only the packets within
`window` of the head of some queue are ever looked at, so the cost of a decision does not grow with the backlog.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel, record
from blockshop.model.arrays import Ints, offsets, order_by, owners
from blockshop.network.simulation.live.alarms import no_alarms
from blockshop.network.simulation.packets import UNSENT, Packets
from blockshop.network.simulation.star import Star, Transmitters, idle_transmitters
from blockshop.search.problem import Records

NOTHING = -1

_WINDOW_TO_REORDER = 4
_MEMORY = 256  # the running averages forget over so many arrivals

# A hold keeps a channel or sender for a block that is to start at `held_from`. It lasts for the round `held_in`.
# A channel's `work` arrived over the time `span`. Its `waiting` counts copies, and a sender's counts packets.
_CHANNEL = record("free waiting is_wanted last_arrival held_in held_from held_until", "work span crowding")
_SENDER = record("waiting held_in held_from")
# The `density` is the share of all channels that the average packet needs.
_PROGRESS = record(
    "now round arrivals admitted oldest oldest_since candidates wanted_channels", "mean_duration density"
)
_QUEUE = record("node channel head length")
_LINK = record("packet queue previous next")
_PACKET = record("unsent is_candidate")
_CANDIDATE = record("packet", "urgency")
_OPTION = record("copy wait rank")


class Memory(NamedTuple):
    """All that lasts from one slice of arrivals to the next."""

    star: Star
    window: int
    progress: Records
    channels: Records
    senders: Records
    transmitters: Transmitters
    alarms: Ints  # for when each sender ends its block, and then for when it has retuned
    options: Records  # the copies that the packet being appraised could send, and the `wait` for the channel of each


class Queues(NamedTuple):
    """The queues of one slice. They are linked ahead to packets yet to arrive, which their `length` leaves out."""

    queues: Records  # by sender, then channel
    first_of_sender: Ints
    by_channel: Ints
    first_of_channel: Ints
    links: Records  # one for each copy
    packets: Records
    candidates: Records  # the packets to appraise: at least all that have a free sender and a free channel


def new_memory(star: Star, reorder: bool) -> Memory:
    return Memory(
        star,
        _WINDOW_TO_REORDER if reorder else 1,
        np.zeros(1, _PROGRESS),
        np.zeros(star.channels, _CHANNEL),
        np.zeros(star.nodes, _SENDER),
        idle_transmitters(star),
        no_alarms(star.nodes),
        np.zeros(star.channels, _OPTION),
    )


def queues_of(packets: Packets, star: Star, admitted: int, candidates: Ints) -> Queues:
    """Queue the unsent copies. Those of the first `admitted` packets have arrived."""
    links = np.zeros(len(packets.start), _LINK)
    links["packet"] = owner = owners(packets.first_copy)
    copy = np.flatnonzero(packets.start == UNSENT)
    copy = copy[order_by(packets.source[owner[copy]], packets.channel[copy])]
    node, channel = packets.source[owner[copy]], packets.channel[copy]
    is_head = np.diff(node * star.channels + channel, prepend=-1) > 0
    links["queue"][copy] = queue = is_head.cumsum() - 1
    links["previous"][copy] = np.where(is_head, NOTHING, np.roll(copy, 1))
    links["next"][copy] = np.where(np.roll(is_head, -1), NOTHING, np.roll(copy, -1))

    queues = np.zeros(np.count_nonzero(is_head), _QUEUE)
    queues["node"], queues["channel"], queues["head"] = node[is_head], channel[is_head], copy[is_head]
    queues["length"] = np.bincount(queue[owner[copy] < admitted], minlength=len(queues))
    waiting = np.zeros(packets.size, _PACKET)
    waiting["unsent"] = np.bincount(owner[copy], minlength=packets.size)
    waiting["is_candidate"][candidates] = 1
    listed = np.zeros(packets.size, _CANDIDATE)
    listed["packet"][: len(candidates)] = candidates
    return Queues(
        queues,
        offsets(np.bincount(queues["node"], minlength=star.nodes)),
        queues["channel"].argsort(),
        offsets(np.bincount(queues["channel"], minlength=star.channels)),
        links,
        waiting,
        listed,
    )


@inline_kernel
def admit(packets: Packets, memory: Memory, queues: Queues) -> None:
    """Take in the next arrival."""
    progress = memory.progress[0]
    packet, now = progress.admitted, progress.now
    progress.admitted += 1
    progress.arrivals += 1
    remembered = min(progress.arrivals, _MEMORY)
    progress.mean_duration += (packets.duration[packet] - progress.mean_duration) / remembered
    progress.density += (queues.packets[packet].unsent / memory.star.channels - progress.density) / remembered
    memory.senders[packets.source[packet]].waiting += 1
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        queue, channel = queues.queues[queues.links[copy].queue], memory.channels[packets.channel[copy]]
        queue.length += 1
        if queue.length <= memory.window:
            nominate(memory, queues, packet)
        channel.waiting += 1
        mark_wanted(memory, queue.channel, int(channel.free <= now))
        channel.work += packets.duration[packet] - channel.work / _MEMORY
        channel.span += now - channel.last_arrival - channel.span / _MEMORY
        channel.last_arrival = now
        # In a plain queue a delay is passed on to load / (1 - load) later packets. This stays finite in overload.
        load = channel.work / max(channel.work, channel.span)
        channel.crowding = load / (1.1 - load)


@inline_kernel
def dequeue(queues: Queues, copy: int) -> None:
    link = queues.links[copy]
    queue = queues.queues[link.queue]
    if link.previous == NOTHING:
        queue.head = link.next
    else:
        queues.links[link.previous].next = link.next
    if link.next != NOTHING:
        queues.links[link.next].previous = link.previous
    queue.length -= 1
    queues.packets[link.packet].unsent -= 1


@inline_kernel
def retuning_left(memory: Memory, node: int) -> int:
    """How long it is until the sender may use any channels."""
    return int(max(0, memory.transmitters.free[node] + memory.star.tuning - memory.progress[0].now))


@inline_kernel
def mark_wanted(memory: Memory, channel: int, is_wanted: int) -> None:
    """Keep count of the channels that are free while copies wait for them. Without any, every packet is stuck."""
    memory.progress[0].wanted_channels += is_wanted - memory.channels[channel].is_wanted
    memory.channels[channel].is_wanted = is_wanted


@inline_kernel
def nominate(memory: Memory, queues: Queues, packet: int) -> None:
    if not queues.packets[packet].is_candidate:
        queues.packets[packet].is_candidate = 1
        queues.candidates[memory.progress[0].candidates].packet = packet
        memory.progress[0].candidates += 1


@inline_kernel
def nominate_front(memory: Memory, queues: Queues, number: int) -> None:
    """Make candidates of the packets at the front of a queue, if its sender and its channel are free."""
    queue, now = queues.queues[number], memory.progress[0].now
    if queue.length and memory.transmitters.free[queue.node] <= now and memory.channels[queue.channel].free <= now:
        copy = queue.head
        for _ in range(min(queue.length, memory.window)):
            nominate(memory, queues, queues.links[copy].packet)
            copy = queues.links[copy].next
