"""Clashes on a transmitter: finding them, weighing them, and pricing the starts an operation could take.

A clash costs its weight times a constant plus the smallest shift that would end it. Two operations on one machine
never clash: the machine keeps them apart, and any retuning between their blocks shows up on another machine.
Operations of one job that start together clash only if they outnumber the lasers.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.problem import NEVER, Record
from blockshop.search.repair.state import Repairer

_FAR = NEVER // 2


@inner_kernel
def find_clashes(state: Repairer, number: int, added_weight: float) -> bool:
    """Whether an operation clashes or is outside its window. All involved become suspects and gain the weight."""
    control, operation = state.control[0], state.operations[number]
    found = not operation.release <= operation.start <= operation.latest
    if found:
        operation.window_weight += added_weight
    may_join = control.lasers == NEVER or _level_mates(state, operation) < control.lasers
    for rank in range(_first_mate(state, operation, operation.start), state.lanes[operation.transmitter].last):
        other = state.order[rank]
        mate = state.operations[other]
        if mate.start >= operation.start + operation.duration + control.tuning:
            break
        if mate.machine == operation.machine or mate.start + mate.duration + control.tuning <= operation.start:
            continue
        if not (may_join and mate.job == operation.job and mate.start == operation.start):
            found = True
            state.weights[_pair(state, number, other)] += added_weight
            state.weights[_pair(state, other, number)] += added_weight
            _suspect(state, other)
    if found:
        _suspect(state, number)
    control.effort += 5
    return found


@inline_kernel
def gather_barriers(state: Repairer, number: int, low: int, high: int, count: int) -> int:
    """Append the barriers that an operation could meet between two times, in time order, and return the new count.

    A barrier forbids starts strictly between its `low` and `high`, except at `level`, where a block can be joined.
    """
    control, operation = state.control[0], state.operations[number]
    if operation.release > low:
        count = _append(state, count, -_FAR, operation.release, -_FAR, 2 + operation.window_weight)
    block_start = block_job = width = -1
    deadline_due = operation.latest + operation.duration < high
    for rank in range(_first_mate(state, operation, low), state.lanes[operation.transmitter].last):
        other = state.order[rank]
        mate = state.operations[other]
        if mate.start - control.tuning >= high:
            break
        control.effort += 1
        if mate.machine == operation.machine:
            continue
        weight = 2 + state.weights[_pair(state, number, other)]
        if mate.start == block_start and mate.job == block_job:
            state.barriers[count - 1].weight += weight
            width += 1
            if width >= control.lasers:
                state.barriers[count - 1].level = -_FAR
            continue
        block_start, block_job, width = mate.start, mate.job, 1
        before, after = mate.start - operation.duration - control.tuning, mate.start + mate.duration + control.tuning
        if deadline_due and before >= operation.latest:
            count = _append(state, count, operation.latest, _FAR, -_FAR, 2 + operation.window_weight)
            deadline_due = False
        level = mate.start if control.lasers > 1 and mate.job == operation.job else -_FAR
        count = _append(state, count, before, after, level, weight)
    if deadline_due:
        count = _append(state, count, operation.latest, _FAR, -_FAR, 2 + operation.window_weight)
    return count


@inline_kernel
def price(state: Repairer, item: Record, start: int, constant: float) -> tuple[float, int]:
    """What it costs to start an item then, and the next start at which a barrier in the way would end.

    Being a block of its own costs the constant too: joining others leaves the transmitter more room.
    """
    cost, alone, escape = 0.0, constant, NEVER
    for index in range(item.first, item.last):
        barrier = state.barriers[index]
        if start >= barrier.high:
            continue
        if start <= barrier.low:
            break
        if start == barrier.level:
            alone = 0.0
        else:
            shift = min(start - barrier.low, barrier.high - start, abs(start - barrier.level))
            cost += barrier.weight * (constant + shift)
            escape = min(escape, barrier.level if barrier.level > start else barrier.high)
    return cost + alone, escape


@inline_kernel
def set_start(state: Repairer, number: int, start: int) -> None:
    """Move an operation in time, and keep its transmitter's order."""
    operation = state.operations[number]
    lane, rank = state.lanes[operation.transmitter], operation.rank
    step = 1 if start > operation.start else -1
    while lane.first <= rank + step < lane.last:
        mate = state.operations[state.order[rank + step]]
        if (start - mate.start) * step <= 0:
            break
        state.order[rank], mate.rank = state.order[rank + step], rank
        rank += step
    state.order[rank], operation.rank, operation.start, operation.stuck = number, rank, start, 0


@inline_kernel
def _first_mate(state: Repairer, operation: Record, time: int) -> int:
    """A rank on the operation's transmitter before which everything is over, and retuned, by `time`."""
    lane = state.lanes[operation.transmitter]
    reach = time - lane.longest - state.control[0].tuning
    rank: int = operation.rank
    while rank > lane.first and state.operations[state.order[rank - 1]].start > reach:
        rank -= 1
    return rank


@inner_kernel
def _level_mates(state: Repairer, operation: Record) -> int:
    """How many other operations of its job start with this one."""
    lane, count = state.lanes[operation.transmitter], 0
    for step in range(-1, 2, 2):
        rank = operation.rank + step
        while lane.first <= rank < lane.last and state.operations[state.order[rank]].start == operation.start:
            count += state.operations[state.order[rank]].job == operation.job
            rank += step
    return count


@inline_kernel
def _pair(state: Repairer, number: int, other: int) -> int:
    columns = state.control[0].columns
    index: int = number * columns + (other & (columns - 1))
    return index


@inline_kernel
def _append(state: Repairer, count: int, low: int, high: int, level: int, weight: float) -> int:
    barrier = state.barriers[count]
    barrier.low, barrier.high, barrier.level, barrier.weight = low, high, level, weight
    return count + 1


@inline_kernel
def _suspect(state: Repairer, number: int) -> None:
    if not state.operations[number].suspected:
        state.operations[number].suspected = True
        state.suspects[state.control[0].suspects] = number
        state.control[0].suspects += 1
