"""The further moves of conflict repair, for clashes that no rearrangement of a window eases."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.repair.clashes import find_clashes, gather_barriers, price, set_start
from blockshop.search.repair.state import Repairer, pause_after, pause_before, room_between

_REACH = 1000  # places looked at for a stretch that is long enough


@inner_kernel
def relocate(state: Repairer, number: int, chance: Ints) -> bool:
    """Try one idle stretch anywhere on the machine, and say whether the operation was better off there.

    A machine's spare time may all lie far from its clashes. This brings some of it to where it is needed.
    """
    control, operation, item = state.control[0], state.operations[number], state.items[0]
    lane = state.lanes[operation.machine]
    place = lane.first + below(chance, lane.last - lane.first + 1)
    for _ in range(min(_REACH, lane.last - lane.first + 1)):
        low, high = room_between(state, lane, place, place)
        low += pause_before(state, lane.first, place, operation.transmitter)
        high -= pause_after(state, lane.last, place, operation.transmitter)
        control.effort += 1
        if high - low >= operation.duration:
            break
        place = place + 1 if place < lane.last else lane.first
    else:
        return False

    end = operation.start + operation.duration
    item.first, item.last = 0, gather_barriers(state, number, min(low, operation.start), max(high, end), 0)
    best, least = -1, price(state, item, operation.start, control.constant)[0] - control.constant
    start = low
    while start + operation.duration <= high:
        cost, escape = price(state, item, start, control.constant)
        if cost < least:
            best, least = start, cost
        start = escape
    if best < 0:
        return False
    _reorder(state, number, place - (place > operation.place))
    set_start(state, number, best)
    find_clashes(state, number, 0.0)
    return True


@inner_kernel
def jolt(state: Repairer, number: int, chance: Ints) -> None:
    """Exchange an operation with a neighbour on its machine, whatever that costs, if there is time to switch."""
    lane = state.lanes[state.operations[number].machine]
    place = min(max(lane.first, state.operations[number].place - below(chance, 2)), lane.last - 2)
    if place >= lane.first:
        earlier, later = state.order[place], state.order[place + 1]
        start, end = state.operations[earlier].start, state.operations[later].start + state.operations[later].duration
        low, high = room_between(state, lane, place, place + 2)
        sender, other_sender = state.operations[earlier].transmitter, state.operations[later].transmitter
        start = max(start, low + pause_before(state, lane.first, place, other_sender))
        end = min(end, high - pause_after(state, lane.last, place + 2, sender))
        work = state.operations[earlier].duration + state.operations[later].duration
        if start + work + pause_after(state, lane.last, place + 1, sender) > end:
            return
        _reorder(state, later, place)
        set_start(state, later, start)
        set_start(state, earlier, end - state.operations[earlier].duration)
        find_clashes(state, later, 0.0)
        find_clashes(state, earlier, 0.0)


@inline_kernel
def _reorder(state: Repairer, number: int, place: int) -> None:
    operation = state.operations[number]
    step = 1 if place > operation.place else -1
    for vacated in range(operation.place, place, step):
        state.order[vacated] = state.order[vacated + step]
        state.operations[state.order[vacated]].place = vacated
    state.order[place], operation.place = number, place
