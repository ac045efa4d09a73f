"""The steps of beam search: every partial schedule branches, and the children with the least strain go on."""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.beam.branching import branch
from blockshop.search.beam.state import Beam, sending_time
from blockshop.search.problem import Problem, Record
from blockshop.search.sorting import sort_by


@bare_kernel
def grow(problem: Problem, state: Beam, effort: int) -> bool:
    """Take steps for about so much effort, and say whether every partial schedule is complete."""
    control = state.control[0]
    control.effort = 0
    while control.size and control.effort < effort:
        count = 0
        for parent in range(control.size):
            before, count = count, branch(problem, state, parent, count)
            if count == before:
                _finish(problem, state, parent)
        for child in range(count):
            state.ranking[child], state.keys[child] = child, int(min(state.children[child].strain, 1e6) * 1e12)
        sort_by(state.ranking, 0, count, state.keys)
        control.size = min(count, state.moves.shape[1])
        control.step += 1
        for place in range(control.size):
            _apply(problem, state, state.children[state.ranking[place]], place)
        control.effort += control.size * (10 + (len(problem.duration) + 3 * state.free.shape[2]) // 50)
    return bool(control.size == 0)


@inline_kernel
def _finish(problem: Problem, state: Beam, place: int) -> None:
    control, makespan = state.control[0], 0
    for machine in range(problem.machine_count):
        makespan = max(makespan, state.free[control.step & 1, place, machine])
    if makespan < control.best:
        control.best, control.best_step, control.best_place = makespan, control.step, place


@inner_kernel
def _apply(problem: Problem, state: Beam, child: Record, place: int) -> None:
    """Make `child` the partial schedule at this place in the beam."""
    step = state.control[0].step
    side, job, sender = step & 1, child.job, problem.transmitter[child.job]
    free, left = state.free[side, place], state.left[side, place]
    heard, unsent = state.heard[side, place], state.unsent[side, place]
    _copy(state.free[1 - side, child.parent], free)
    _copy(state.left[1 - side, child.parent], left)
    _copy(state.heard[1 - side, child.parent], heard)
    _copy(state.unsent[1 - side, child.parent], unsent)
    move = state.moves[step, place]
    move.parent, move.job, move.sent, move.start = child.parent, job, child.sent, child.start
    end, before, after = child.start + problem.duration[job], 0, 0
    for bit in range(problem.first_operation[job + 1] - problem.first_operation[job]):
        before, after = before + (unsent[job] >> bit & 1), after + ((unsent[job] ^ child.sent) >> bit & 1)
        if child.sent >> bit & 1:
            machine = problem.operation_machine[problem.first_operation[job] + bit]
            free[machine], heard[machine] = end, sender
            left[machine] -= problem.duration[job] + state.control[0].switching
    unsent[job] ^= child.sent
    lane = problem.machine_count + sender
    free[lane] = end + problem.tuning
    left[lane] += sending_time(problem, state, job, after) - sending_time(problem, state, job, before)


@inline_kernel
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@bare_kernel
def trace_best(problem: Problem, state: Beam, starts: Ints) -> None:
    """Fill in the operation starts of the shortest complete schedule."""
    place = state.control[0].best_place
    for step in range(state.control[0].best_step, 0, -1):
        move = state.moves[step, place]
        for bit in range(problem.first_operation[move.job + 1] - problem.first_operation[move.job]):
            if move.sent >> bit & 1:
                starts[problem.first_operation[move.job] + bit] = move.start
        place = move.parent
