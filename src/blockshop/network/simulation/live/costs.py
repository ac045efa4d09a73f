"""Which block a packet should send next, and when.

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

from blockshop.jit import inline_kernel
from blockshop.network.simulation.live.state import NOTHING, Memory, Queues, retuning_left
from blockshop.network.simulation.packets import NEVER, UNSENT, Packets

_LONGEST_RUN = 16  # how far to look for packets that can follow on the same several channels


@inline_kernel
def cheapest_block(
    packets: Packets, memory: Memory, queues: Queues, packet: int, count: int, tuned: int, last: int
) -> tuple[int, int]:
    """The wait and width of the cheapest block that begins `options`. The width is 0 if it is better to send none."""
    node, unsent, lasers = packets.source[packet], queues.packets[packet].unsent, memory.star.lasers
    tuning, ready, others = memory.star.tuning, retuning_left(memory, node), float(memory.senders[node].waiting - 1)
    progress = memory.progress[0]
    # How this packet is split sets the pattern for those behind it, so a small one is costed as an average one.
    duration = max(float(packets.duration[packet]), progress.mean_duration)
    left_over = 0.0  # the sender's time for the copies outside the block, if each goes in its own queue's run
    for copy in range(packets.first_copy[packet], packets.first_copy[packet + 1]):
        if packets.start[copy] == UNSENT:
            left_over += duration + tuning / queues.queues[queues.links[copy].queue].length

    # The nearer packets are to broadcasts, the more the star is one server, and passes on all of a packet's own delay.
    density, crowding = progress.density, memory.channels[packets.channel[memory.options[0].copy]].crowding
    own_weight = 1 + 3 * crowding * (density * density) * (density * density)

    least, best_wait, best_width, run = float("inf"), 0, 0, NEVER
    price = spared = 0.0  # idling the block's channels until `wait` costs price × wait - spared
    usual_price = usual_spared = backlog_price = backlog_spared = 0.0
    for width in range(1, min(count, lasers) + 1):
        option = memory.options[width - 1]
        queue = queues.queues[queues.links[option.copy].queue]
        channel = memory.channels[queue.channel]
        usual, backlog = _prices_of_idling(memory, channel.crowding, channel.waiting - queue.length)
        usual_price, usual_spared = usual_price + usual, usual_spared + usual * option.wait
        backlog_price, backlog_spared = backlog_price + backlog, backlog_spared + backlog * option.wait
        overlap = 1 + (width - 1) * density  # on how many of the block's channels the same packet is delayed
        price, spared = usual_price / overlap + backlog_price, usual_spared / overlap + backlog_spared
        left_over -= duration + tuning / queue.length
        run = min(run, queue.length)
        if width > 1 and tuning:
            run = _common_run(memory, queues, memory.options[0].copy, option.copy, min(run, _LONGEST_RUN))
        wait, retuning = (0, 0.0) if width == tuned else (max(option.wait, ready), tuning / run)
        own = float(wait)
        if width < unsent:
            own = max(own + ((unsent - width - 1) // lasers + 1) * float(packets.duration[packet] + tuning), last)
        cost = own_weight * own + price * wait - spared + others * (retuning + left_over)
        if cost <= least:
            least, best_wait, best_width = cost, wait, width
    if count < unsent <= lasers and (own_weight + price) * last - spared + others * tuning < least:
        return 0, 0  # It can go whole once the packets ahead of its other copies have gone.
    return best_wait, best_width


@inline_kernel
def _prices_of_idling(memory: Memory, crowding: float, rivals: int) -> tuple[float, float]:
    """How many packets are delayed while a channel idles, with so many copies of other senders waiting for it.

    The first part is the usual one. The slower the tuning, the likelier it is that packets wait for their senders
    instead. The second outgrows every other cost, so that under a long backlog no channel idles.
    """
    duration = memory.progress[0].mean_duration
    return (1.4 + 0.15 * rivals) * crowding * duration / (duration + 2 * memory.star.tuning), rivals * rivals / 125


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
