"""What conflict repair works on: a timetable that is valid on every machine, but maybe not on every transmitter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import bare_kernel, callable_from_kernels, inline_kernel, inner_kernel, record
from blockshop.model.arrays import Ints
from blockshop.search.problem import FULL, Problem, Record, Records
from blockshop.search.sorting import sort_by

MOST_LIFTED = 6  # a move takes up to so many operations off a machine,
WIDEST_WINDOW = 32  # from among so many neighbours

_OPERATION = record("start duration release latest job machine transmitter place rank suspected stuck", "window_weight")
_LANE = record("first last longest")
_CONTROL = record("target tuning lasers switching columns suspects raises effort", "constant")
_BARRIER = record("low high level", "weight")
_ITEM = record("operation first last")
_LABEL = record("idle next parent placed sender", "cost")
_STAGE = record("label time")


class Repairer(NamedTuple):
    control: Records
    operations: Records
    lanes: Records  # for each machine and then each transmitter, its range in `order`
    order: Ints  # operations in time order: each is at its `place` on its machine and its `rank` on its transmitter
    suspects: Ints  # every clash involves at least one of these operations
    weights: NDArray[np.float32]  # what a clash with each mate has come to cost; distant mates share a column
    barriers: Records  # the rest is scratch space for one move
    items: Records
    labels: Records
    stages: Records


@callable_from_kernels
def new_repairer(problem: Problem) -> Repairer:
    count = len(problem.operation_job)
    state = Repairer(
        np.zeros(1, _CONTROL),
        np.zeros(count, _OPERATION),
        np.zeros(problem.machine_count + problem.transmitter_count, _LANE),
        np.zeros(2 * count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(count * (64 if count < 100_000 else 8), np.float32),
        np.zeros(WIDEST_WINDOW * (2 + _busiest(problem, np.zeros(problem.transmitter_count, np.int64))), _BARRIER),
        np.zeros(WIDEST_WINDOW, _ITEM),
        np.zeros(min(count, WIDEST_WINDOW) * 4 << MOST_LIFTED, _LABEL),
        np.zeros(min(count, WIDEST_WINDOW) << MOST_LIFTED, _STAGE),
    )
    _describe(problem, state)
    return state


@bare_kernel
def _busiest(problem: Problem, sizes: Ints) -> int:
    """The most operations on one transmitter. They are counted in `sizes`."""
    most = 0
    for job in range(len(problem.duration)):
        sizes[problem.transmitter[job]] += problem.first_operation[job + 1] - problem.first_operation[job]
        most = max(most, sizes[problem.transmitter[job]])
    return most


@bare_kernel
def _describe(problem: Problem, state: Repairer) -> None:
    control, count = state.control[0], len(state.operations)
    control.tuning, control.switching = problem.tuning, problem.switching
    control.lasers = 1 if problem.splitting == FULL else problem.lasers
    control.columns = len(state.weights) // count
    for number in range(count):
        operation, job = state.operations[number], problem.operation_job[number]
        operation.job, operation.duration = job, problem.duration[job]
        operation.release, operation.latest = problem.release[job], problem.deadline[job] - problem.duration[job]
        operation.machine = problem.operation_machine[number]
        operation.transmitter = problem.machine_count + problem.transmitter[job]
        state.lanes[operation.machine].last += 1
        transmitter = state.lanes[operation.transmitter]
        transmitter.last += 1
        transmitter.longest = max(transmitter.longest, operation.duration)
        control.constant += operation.duration / count / 5
    first = 0
    for number in range(len(state.lanes)):
        lane = state.lanes[number]
        lane.first, lane.last, first = first, first, first + lane.last
    for number in range(count):
        for lane_number in (state.operations[number].machine, state.operations[number].transmitter):
            state.order[state.lanes[lane_number].last] = number
            state.lanes[lane_number].last += 1


@bare_kernel
def aim(state: Repairer, starts: Ints, target: int) -> None:
    """Begin afresh from `starts`, squeezed left in place so that each machine meets `target` and its deadlines.

    Every machine must be able to fit its work, and a switch to each of its transmitters but the first, into `target`.
    """
    state.control[0].target, state.control[0].suspects = target, len(starts)
    for number in range(len(state.lanes)):
        lane = state.lanes[number]
        sort_by(state.order, lane.first, lane.last, starts)
        if lane.first < len(starts):
            if state.control[0].switching:
                _regroup(state, starts, lane.first, lane.last, target)
            _squeeze(state, starts, lane.first, lane.last, target)
        else:
            for rank in range(lane.first, lane.last):
                state.operations[state.order[rank]].rank = rank
    for number in range(len(starts)):
        state.suspects[number], state.operations[number].suspected = number, True
    fade(state, 0.0)


@inner_kernel
def _regroup(state: Repairer, starts: Ints, first: int, last: int, target: int) -> None:
    """Move operations next to the nearest earlier one of their transmitter, until the machine's switches fit."""
    excess = -target
    for place in range(first, last):
        operation = state.operations[state.order[place]]
        excess += operation.duration + pause_before(state, first, place, operation.transmitter)
    reach = 1
    while excess > 0 and reach < last - first:
        reach *= 2
        for place in range(first + 2, last):
            number = state.order[place]
            sender, mate = state.operations[number].transmitter, place - 1
            while mate > max(first, place - reach) and state.operations[state.order[mate]].transmitter != sender:
                mate -= 1
            if excess > 0 and mate < place - 1 and state.operations[state.order[mate]].transmitter == sender:
                excess -= state.control[0].switching
                if place + 1 < last:
                    following = state.operations[state.order[place + 1]].transmitter
                    excess += pause_before(state, first, place, following) - pause_before(
                        state, first, place + 1, following
                    )
                for vacated in range(place, mate + 1, -1):
                    state.order[vacated] = state.order[vacated - 1]
                state.order[mate + 1], starts[number] = number, starts[state.order[mate + 2]]


@inline_kernel
def pause_before(state: Repairer, first: int, place: int, sender: int) -> int:
    """The switching that `sender` needs after the operation before `place`, on a machine that begins at `first`."""
    switching: int = state.control[0].switching
    return (
        switching
        if switching and place > first and state.operations[state.order[place - 1]].transmitter != sender
        else 0
    )


@inline_kernel
def pause_after(state: Repairer, last: int, place: int, sender: int) -> int:
    """The switching that the operation at `place` needs after `sender`, on a machine that ends at `last`."""
    switching: int = state.control[0].switching
    return switching if switching and place < last and state.operations[state.order[place]].transmitter != sender else 0


@inline_kernel
def _squeeze(state: Repairer, starts: Ints, first: int, last: int, target: int) -> None:
    for place in range(last - 1, first - 1, -1):
        number = state.order[place]
        operation = state.operations[number]
        target = starts[number] = min(starts[number], operation.latest, target - operation.duration)
        target -= pause_before(state, first, place, operation.transmitter)
    free = 0
    for place in range(first, last):
        number = state.order[place]
        operation = state.operations[number]
        operation.start = starts[number] = max(
            starts[number], free + pause_before(state, first, place, operation.transmitter)
        )
        operation.place, free = place, operation.start + operation.duration


@inline_kernel
def room_between(state: Repairer, lane: Record, first: int, last: int) -> tuple[int, int]:
    """The time that a machine has for its places `first : last`, between the operations on either side."""
    low, high = 0, state.control[0].target
    if first > lane.first:
        low = state.operations[state.order[first - 1]].start + state.operations[state.order[first - 1]].duration
    if last < lane.last:
        high = state.operations[state.order[last]].start
    return low, high


@inner_kernel
def fade(state: Repairer, share: float) -> None:
    """Keep only this share of what the weights have learnt."""
    state.control[0].raises = 0
    for index in range(len(state.weights)):
        state.weights[index] *= share
    for number in range(len(state.operations)):
        state.operations[number].window_weight *= share
