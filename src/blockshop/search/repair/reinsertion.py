"""The main move of conflict repair: lift a few operations out of a window on a machine, and put them back optimally.

The others keep their order but may slide, so this covers insertions, swaps, shuffles and pushing neighbours aside.
It is a dynamic programme from left to right. A stage is how many of the others are placed, and which of the lifted.
A label is one way to reach a stage: the idle time it has used, and its cost.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.problem import NEVER
from blockshop.search.repair.clashes import find_clashes, gather_barriers, price, set_start
from blockshop.search.repair.state import Repairer, room_between

_LABELS_PER_STAGE = 3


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
        slack -= state.operations[item.operation].duration

    label = _cheapest(state, lifted, size, low, slack, cost * (1 - 1e-9))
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
def _cheapest(state: Repairer, lifted: int, size: int, low: int, slack: int, ceiling: float) -> int:
    """The last label of the cheapest arrangement that costs less than `ceiling`, or -1."""
    constant, final = state.control[0].constant, ((size - lifted + 1) << lifted) - 1
    for stage in range(final + 1):
        state.stages[stage].label = -1
    state.stages[0].time, effort = low, final // 4
    used = _admit(state, 0, 0, 0, 0.0, -1, -1)
    for stage in range(final):
        label, time = state.stages[stage].label, state.stages[stage].time
        while label >= 0:
            for choice in range(lifted + 1):
                index = choice if choice < lifted else lifted + (stage >> lifted)
                if index == size or (choice < lifted and stage >> choice & 1):
                    continue
                item, onward = state.items[index], stage + (1 << choice)
                state.stages[onward].time = time + state.operations[item.operation].duration
                idle = state.labels[label].idle
                while True:
                    cost, escape = price(state, item, time + idle, constant)
                    cost += state.labels[label].cost
                    effort += 2
                    if cost < ceiling:
                        ceiling = cost if onward == final else ceiling
                        used = _admit(state, used, onward, idle, cost, label, index)
                    if escape == NEVER or idle == slack:
                        break
                    idle = min(escape - time, slack)
            label = state.labels[label].next
    state.control[0].effort += effort
    best: int = state.stages[final].label
    while best >= 0 and state.labels[best].cost > ceiling:
        best = state.labels[best].next
    return best


@inline_kernel
def _admit(state: Repairer, used: int, stage: int, idle: int, cost: float, parent: int, item: int) -> int:
    """Add a label to a stage unless a better one is there, and return how many labels are now in use."""
    slot, dearest, rivals = -1, -1, 0
    rival = state.stages[stage].label
    while rival >= 0:
        label = state.labels[rival]
        if label.idle <= idle and label.cost <= cost:
            return used
        if label.idle >= idle and label.cost >= cost:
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
    label.idle, label.cost, label.parent, label.placed = idle, cost, parent, item
    return used
