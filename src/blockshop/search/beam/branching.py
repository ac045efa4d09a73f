"""The children of a partial schedule: the few best blocks that its first free transmitter could send.

A block takes those of a job's machines that are ready soonest: one of them, or two, and so on up to all. A child's
value is the strain on all lanes, for each unit of room that the transmitters have left.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.beam.state import CHILDREN, Beam, sending_time, strain
from blockshop.search.problem import NEVER, NONE, Problem

_MOST_JOBS = 48  # that a transmitter chooses from


@inner_kernel
def branch(problem: Problem, state: Beam, parent: int, count: int) -> int:
    """Add the children of `parent` to so many, and return how many there then are. A complete schedule has none."""
    control, machines = state.control[0], problem.machine_count
    free, left = state.free[control.step & 1, parent], state.left[control.step & 1, parent]
    lane, following = _first_free(problem, state, parent)
    if lane < 0:
        return count
    rest, room = -control.weight * strain(state, free[lane], left[lane]), 0.0
    for other in range(machines):
        rest += strain(state, max(free[other], following) if left[other] else free[other], left[other])
    for other in range(machines, len(free)):
        rest += control.weight * strain(state, free[other], left[other])
        room += max(control.horizon - free[other], 0.0) + control.cushion
    control.effort += len(free) // 2

    first, choices = count, _MOST_JOBS
    for job in range(state.first_job[lane - machines], state.first_job[lane - machines + 1]):
        if choices == 0 or state.unsent[control.step & 1, parent, job] == 0:
            continue
        width, choices = _sort_by_wait(problem, state, parent, job), choices - 1
        others, sent = left[lane] - sending_time(problem, state, job, width), 0
        most = min(width, problem.lasers)
        for size in range(1, most + 1):
            start, sent = state.waits[size - 1], sent | 1 << state.by_wait[size - 1]
            if size < most and (state.waits[size] == start or problem.splitting == NONE):
                continue
            end, unsent = start + problem.duration[job], sending_time(problem, state, job, width - size)
            value = rest + control.weight * strain(state, end + problem.tuning, others + unsent)
            for index in range(size):
                machine = problem.operation_machine[problem.first_operation[job] + state.by_wait[index]]
                value -= strain(state, max(free[machine], following), left[machine])
                value += strain(state, max(end, following), left[machine] - problem.duration[job] - control.switching)
            value /= max(room - (end + problem.tuning - free[lane]), control.cushion)
            count = _keep(state, first, count, parent, job, sent, start, value)
            control.effort += 2 + size
    return count


@inline_kernel
def _first_free(problem: Problem, state: Beam, parent: int) -> tuple[int, int]:
    """The lane of the first free transmitter that has work, or -1, and when the next is free.

    A machine that the first does not serve will be idle until then.
    """
    side = state.control[0].step & 1
    lane, soonest, following = -1, NEVER, NEVER
    for other in range(problem.machine_count, state.free.shape[2]):
        if state.left[side, parent, other]:
            free = state.free[side, parent, other]
            following = min(following, max(soonest, free))
            if free < soonest:
                lane, soonest = other, free
    return lane, soonest if following == NEVER else following


@inline_kernel
def _sort_by_wait(problem: Problem, state: Beam, parent: int, job: int) -> int:
    """List a job's unsent operations by when they could start, and return how many there are."""
    side, sender, width = state.control[0].step & 1, problem.transmitter[job], 0
    for bit in range(problem.first_operation[job + 1] - problem.first_operation[job]):
        if state.unsent[side, parent, job] >> bit & 1:
            machine = problem.operation_machine[problem.first_operation[job] + bit]
            heard = state.heard[side, parent, machine]
            wait = state.free[side, parent, machine] + (problem.switching if heard >= 0 and heard != sender else 0)
            wait = max(wait, state.free[side, parent, problem.machine_count + sender])
            place, width = width, width + 1
            while place and state.waits[place - 1] > wait:
                state.waits[place], state.by_wait[place] = state.waits[place - 1], state.by_wait[place - 1]
                place -= 1
            state.waits[place], state.by_wait[place] = wait, bit
    return width


@inline_kernel
def _keep(state: Beam, first: int, count: int, parent: int, job: int, sent: int, start: int, value: float) -> int:
    """Add a child to those from `first` up to `count`, in place of the worst if there are enough."""
    place = count
    if count == first + CHILDREN:
        place = first
        for other in range(first + 1, count):
            if state.children[other].strain > state.children[place].strain:
                place = other
        if state.children[place].strain <= value:
            return count
    child = state.children[place]
    child.parent, child.job, child.sent, child.start, child.strain = parent, job, sent, start, value
    return max(count, place + 1)
