"""Which block a packet should send next, when, and how urgently.

Each choice is costed as the delay that it adds, summed over packets:

- the packet's own: the wait, or, if copies are left over, the time until another block can start;
- that of others' packets, for as long as a channel idles while the block waits for the rest of its channels;
- that of the sender's other packets, for the retuning and for each copy that is left over.

A retuning is shared by the run of packets that can follow on the same channels. So a lone packet waits for a whole
block if the wait is short, a crowded network splits and fills every channel, and a sender whose retunings are its
bottleneck empties one queue at a time.

For example, a packet of duration 10 is for the free channel A and for B, which is busy for 4 more. With a tuning of 2,
a split puts its end off by 12 and waiting by only 4. It waits, unless idling A costs more than 2 for each unit of time.
"""

import math

from blockshop.jit import inline_kernel
from blockshop.network.simulation.live.state import NOTHING, Memory, Queues
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets

STUCK = -1.0  # the urgency of a packet that cannot move until its sender or one of its channels falls free
DECLINED = 0.0  # and of one that could, but is better left for now

_HEAD_START = 8  # in mean durations. Until a packet is about this old, its size and completeness count more than age
_SIZE_WEIGHT = 0.3
_LONGEST_RUN = 16  # how far to look for packets that can follow on the same several channels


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
    wait, width = (0, 1) if unsent == 1 else _cheapest_block(packets, memory, queues, packet, count, tuned, last)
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
def retuning_left(memory: Memory, node: int) -> int:
    """How long it is until the sender may use any channels."""
    return int(max(0, memory.transmitters.free[node] + memory.star.tuning - memory.progress[0].now))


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


@inline_kernel
def _cheapest_block(
    packets: Packets, memory: Memory, queues: Queues, packet: int, count: int, tuned: int, last: int
) -> tuple[int, int]:
    """The wait and width of the cheapest block that begins `options`. The width is 0 if it is better to send none."""
    node, unsent, lasers = packets.source[packet], queues.packets[packet].unsent, memory.star.lasers
    tuning, ready, others = memory.star.tuning, retuning_left(memory, node), float(memory.senders[node].waiting - 1)
    # How this packet is split sets the pattern for those behind it, so a small one is costed as an average one.
    duration = max(float(packets.duration[packet]), memory.progress[0].mean_duration)
    left_over = 0.0  # the sender's time for the copies outside the block, if each goes in its own queue's run
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] == UNSENT:
            left_over += duration + tuning / queues.queues[queues.links[copy].queue].length

    least, best_wait, best_width, run = float("inf"), 0, 0, NEVER
    price = spared = 0.0  # idling the block's channels until `wait` costs price × wait - spared
    for width in range(1, min(count, lasers) + 1):
        option = memory.options[width - 1]
        queue = queues.queues[queues.links[option.copy].queue]
        channel = memory.channels[queue.channel]
        idling = _price_of_idling(memory, channel.crowding, channel.waiting - queue.length)
        price, spared = price + idling, spared + idling * option.wait
        left_over -= duration + tuning / queue.length
        run = min(run, queue.length)
        if width > 1 and tuning:
            run = _common_run(memory, queues, memory.options[0].copy, option.copy, min(run, _LONGEST_RUN))
        wait, retuning = (0, 0.0) if width == tuned else (max(option.wait, ready), tuning / run)
        own = float(wait)
        if width < unsent:
            own = max(own + ((unsent - width - 1) // lasers + 1) * float(packets.duration[packet] + tuning), last)
        cost = own + price * wait - spared + others * (retuning + left_over)
        if cost <= least:
            least, best_wait, best_width = cost, wait, width
    if count < unsent <= lasers and last + price * last - spared + others * tuning < least:
        return 0, 0  # It can go whole once the packets ahead of its other copies have gone.
    return best_wait, best_width


@inline_kernel
def _price_of_idling(memory: Memory, crowding: float, rivals: int) -> float:
    """How many packets are delayed while a channel idles, with so many copies of other senders waiting for it.

    The slower the tuning, the likelier those are to be waiting for their senders instead. But the square outgrows every
    other cost, so that under a long backlog no channel idles.
    """
    duration = memory.progress[0].mean_duration
    return float(
        (1 + 0.15 * rivals) * crowding * duration / (duration + 2 * memory.star.tuning) + rivals * rivals / 125
    )


@inline_kernel
def _common_run(memory: Memory, queues: Queues, one: int, other: int, most: int) -> int:
    """For how many packets in a row, up to `most`, the queues of two copies of a packet go on alike."""
    for run in range(1, most):
        one, other = queues.links[one].next, queues.links[other].next
        if min(one, other) == NOTHING:
            return run
        if not queues.links[one].packet == queues.links[other].packet < memory.progress[0].admitted:
            return run
    return most
