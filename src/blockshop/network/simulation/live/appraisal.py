"""Whether a packet can move, and how urgent its best block is."""

import math

from blockshop.jit import inline_kernel
from blockshop.network.simulation.live.costs import cheapest_block
from blockshop.network.simulation.live.state import Memory, Queues, retuning_left
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets

STUCK = -1.0  # the urgency of a packet that cannot move until its sender or one of its channels falls free
DECLINED = 0.0  # and of one that could, but is better left for now

_HEAD_START = 8  # in mean durations. Until a packet is about this old, its size and completeness count more than age
_SIZE_WEIGHT = 0.3


@inline_kernel
def appraise(packets: Packets, memory: Memory, queues: Queues, packet: int) -> tuple[float, int, int]:
    """The urgency, the wait and the width of the packet's best block, whose copies are the first of `options`."""
    progress, node, duration = memory.progress[0], packets.source[packet], packets.duration[packet]
    sender, tuning, unsent = memory.senders[node], memory.star.tuning, queues.packets[packet].unsent
    if memory.transmitters.free[node] > progress.now:
        return STUCK, 0, 0
    count, free, tuned, last = survey(packets, memory, queues, packet)
    is_retuning = retuning_left(memory, node) > 0
    if not free or (is_retuning and tuned < memory.transmitters.width[node]):
        return STUCK, 0, 0
    is_sender_held = sender.held_in == progress.round and progress.now + duration + tuning > sender.held_from
    if is_sender_held or memory.options[0].wait:
        return DECLINED, 0, 0
    wait, width = (0, 1) if unsent == 1 else cheapest_block(packets, memory, queues, packet, count, tuned, last)
    if not width or (is_retuning and width != tuned):
        return DECLINED, 0, 0
    promptness = (duration + tuning) / (duration + tuning + wait)
    return urgency_of(packets, memory, queues, packet, width * promptness), wait, width


@inline_kernel
def urgency_of(packets: Packets, memory: Memory, queues: Queues, packet: int, width: float) -> float:
    """The packet's age, times the share of its copies that a block of this width would send, and less if it is long.

    A block counts for no more channels than are to be had now. So in a busy network an unlimited width gives a close
    upper bound, which spares most packets their appraisal.
    """
    progress, node, unsent = memory.progress[0], packets.source[packet], queues.packets[packet].unsent
    age = progress.now - packets.arrival[packet] + _HEAD_START * progress.mean_duration
    if retuning_left(memory, node):
        # Each of the sender's packets loses a retuning if it cannot stay. But under a long backlog age must still win,
        # or a sender would idle through the long runs of others.
        waiting = float(memory.senders[node].waiting)
        age += memory.star.tuning * min(waiting, 3 * math.sqrt(waiting))
    size = 1 + _SIZE_WEIGHT * packets.duration[packet] / progress.mean_duration
    return float(age * min(width, min(unsent, progress.wanted_channels)) / (max(unsent, 1) * size))


@inline_kernel
def survey(packets: Packets, memory: Memory, queues: Queues, packet: int) -> tuple[int, int, int, int]:
    """List in `options` the packet's copies that are not behind another's, by the wait for their channels.

    Among equals, those on which a retuning sender could stay come first, and then those with the longest queues.
    Returns how many are listed, how many of them have a free channel (held or not), on how many the sender could stay
    now, and the likely wait until every copy could go.
    """
    progress, node, duration = memory.progress[0], packets.source[packet], packets.duration[packet]
    options, tuned_to, ready = memory.options, memory.transmitters.tuned_to, retuning_left(memory, node)
    count = free = tuned = last = 0
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] != UNSENT:
            continue
        channel, queue = memory.channels[packets.channel[copy]], queues.queues[queues.links[copy].queue]
        wait, rank = max(0, channel.free - progress.now), queue.length
        if memory.window == 1 and queue.head != copy:
            last = max(last, max(wait, ready) + packets.duration[queues.links[queue.head].packet] + memory.star.tuning)
            continue
        free += int(wait == 0)
        if channel.held_in == progress.round and progress.now + wait + duration > channel.held_from:
            wait = channel.held_until - progress.now
        if ready and not wait and tuned < memory.transmitters.width[node] and tuned_to[node, tuned] == queue.channel:
            tuned, rank = tuned + 1, NEVER
        place = count
        while place and (options[place - 1].wait, rank) > (wait, options[place - 1].rank):
            options[place] = options[place - 1]
            place -= 1
        options[place].copy, options[place].wait, options[place].rank = copy, wait, rank
        count, last = count + 1, max(last, wait)
    return count, free, tuned, last
