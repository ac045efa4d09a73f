"""The main move of conflict repair: lift a few operations out of a window on a machine, and put them back optimally.

The others keep their order but may slide, so this covers insertions, swaps, shuffles and pushing neighbours aside.
It is a dynamic programme from left to right. A stage is how many of the others are placed, and which of the lifted.
A label is one way to reach a stage: the idle time it has used, switching included, and its cost.

Say a and b are lifted, c is not, each lasts 2, and the window is 7 long: the slack is 1. Stage "b and c placed" is
reached by b c or by c b, with idle time 0 or 1, and a then starts at 4 or 5. What follows depends only on that idle
time (and with switching, on the last sender), so a label that has used no more of it at no more cost replaces another.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.problem import NEVER
from blockshop.search.repair.clashes import find_clashes, gather_barriers, price, set_start
from blockshop.search.repair.state import Repairer, pause_after, pause_before, room_between

_LABELS_PER_STAGE = 3
_SWITCH = 1.0  # what a switch costs, in constants: the time that it takes is missed elsewhere


@inner_kernel
def reinsert(state: Repairer, number: int, lifted: int, size: int, chance: Ints) -> bool:
    """Try the move on a window of `size` operations around this one, and say whether it eased the clashes."""
    control, operation = state.control[0], state.operations[number]
    lane = state.lanes[operation.machine]
    size = min(size, lane.last - lane.first)
    lifted = size if size <= lifted + 1 else lifted
    first = min(max(lane.first, operation.place - below(chance, size)), lane.last - size)
    low, high = room_between(state, lane, first, first + size)

    chosen = _choose_lifted(operation.place - first, lifted, size, chance)
    next_lifted, next_other, barriers = 0, lifted, 0
    cost, slack = 0.0, high - low
    for offset in range(size):
        is_lifted = chosen >> offset & 1
        item = state.items[next_lifted if is_lifted else next_other]
        next_lifted, next_other = next_lifted + is_lifted, next_other + 1 - is_lifted
        item.operation, item.first = state.order[first + offset], barriers
        item.last = barriers = gather_barriers(state, item.operation, low, high, barriers)
        cost += price(state, item, state.operations[item.operation].start, control.constant)[0]
        if pause_before(state, lane.first, first + offset, state.operations[item.operation].transmitter):
            cost += _SWITCH * control.constant
        slack -= state.operations[item.operation].duration

    if pause_after(state, lane.last, first + size, state.operations[state.order[first + size - 1]].transmitter):
        cost += _SWITCH * control.constant
    before = state.operations[state.order[first - 1]].transmitter if first > lane.first else -1
    after = state.operations[state.order[first + size]].transmitter if first + size < lane.last else -1

    label = _cheapest(state, lifted, size, low, slack, cost * (1 - 1e-9), before, after)
    if label < 0:
        return False
    gain = cost - state.labels[label].cost
    packed = high - slack
    for place in range(first + size - 1, first - 1, -1):
        moved = state.items[state.labels[label].placed].operation
        packed -= state.operations[moved].duration
        state.order[place], state.operations[moved].place = moved, place
        if state.operations[moved].start != packed + state.labels[label].idle:
            set_start(state, moved, packed + state.labels[label].idle)
            find_clashes(state, moved, 0.0)
        label = state.labels[label].parent
    return bool(gain > 2 * control.constant)  # less than any clash costs: at most some blocks were joined


@inline_kernel
def _choose_lifted(centre: int, lifted: int, size: int, chance: Ints) -> int:
    """A bit set of window positions: the centre, some next to it, and some anywhere."""
    if lifted == size:
        return (1 << size) - 1
    chosen = 1 << centre
    while lifted > 1:
        position = below(chance, size)
        if below(chance, 2):
            step = 1 if position > centre else -1
            position = centre
            while 0 <= position < size and chosen >> position & 1:
                position += step
        if 0 <= position < size and not chosen >> position & 1:
            chosen |= 1 << position
            lifted -= 1
    return chosen


@inline_kernel
def _cheapest(
    state: Repairer, lifted: int, size: int, low: int, slack: int, ceiling: float, before: int, after: int
) -> int:
    """The last label of the cheapest arrangement that costs less than `ceiling`, or -1.

    `before` and `after` are the senders on either side of the window, or -1.
    """
    switching = state.control[0].switching
    constant, final = state.control[0].constant, ((size - lifted + 1) << lifted) - 1
    for stage in range(final + 1):
        state.stages[stage].label = -1
    state.stages[0].time, effort = low, final // 4
    used = _admit(state, 0, 0, 0, 0.0, -1, -1, before)
    for stage in range(final):
        label, time = state.stages[stage].label, state.stages[stage].time
        while label >= 0:
            for choice in range(lifted + 1):
                index = choice if choice < lifted else lifted + (stage >> lifted)
                if index == size or (choice < lifted and stage >> choice & 1):
                    continue
                item, onward = state.items[index], stage + (1 << choice)
                state.stages[onward].time = time + state.operations[item.operation].duration
                idle, spare, so_far, sender = state.labels[label].idle, slack, state.labels[label].cost, -1
                if switching:
                    sender, previous = state.operations[item.operation].transmitter, state.labels[label].sender
                    if previous >= 0 and previous != sender:
                        idle, so_far = idle + switching, so_far + _SWITCH * constant
                    if onward == final and after >= 0 and after != sender:
                        spare, so_far = spare - switching, so_far + _SWITCH * constant
                while idle <= spare:
                    cost, escape = price(state, item, time + idle, constant)
                    cost += so_far
                    effort += 2
                    if cost < ceiling:
                        ceiling = cost if onward == final else ceiling
                        used = _admit(state, used, onward, idle, cost, label, index, sender)
                    if escape == NEVER or idle == spare:
                        break
                    idle = min(escape - time, spare)
            label = state.labels[label].next
    state.control[0].effort += effort
    best: int = state.stages[final].label
    while best >= 0 and state.labels[best].cost > ceiling:
        best = state.labels[best].next
    return best


@inline_kernel
def _admit(state: Repairer, used: int, stage: int, idle: int, cost: float, parent: int, item: int, sender: int) -> int:
    """Add a label to a stage unless a better one is there, and return how many labels are now in use."""
    slot, dearest, rivals = -1, -1, 0
    rival = state.stages[stage].label
    while rival >= 0:
        label = state.labels[rival]
        margin = state.control[0].switching if label.sender != sender else 0
        if label.idle + margin <= idle and label.cost <= cost:
            return used
        if label.idle >= idle + margin and label.cost >= cost:
            slot = rival
        if dearest < 0 or label.cost > state.labels[dearest].cost:
            dearest = rival
        rival, rivals = label.next, rivals + 1
    if slot < 0 and rivals < _LABELS_PER_STAGE:
        slot, used = used, used + 1
        state.labels[slot].next, state.stages[stage].label = state.stages[stage].label, slot
    elif slot < 0:
        if state.labels[dearest].cost <= cost:
            return used
        slot = dearest
    label = state.labels[slot]
    label.idle, label.cost, label.parent, label.placed, label.sender = idle, cost, parent, item, sender
    return used
