"""Who is next: the operations in each machine's queue, and the machines on the agenda."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.dispatch.state import LARGE, Dispatcher
from blockshop.search.problem import Problem, Record

_REACH = 100  # how far from either end of a queue the right place for an operation is looked for


@inline_kernel
def enqueue(problem: Problem, state: Dispatcher, job: int) -> None:
    """Put a job in its machines' queues: by deadline, and then the largest first, so that small ones fill the end.

    The order is the same in every queue, so that machines tend to want a job at the same time. In a large instance,
    jobs with the same deadline just keep their order of arrival.
    """
    for operation in range(problem.first_operation[job], problem.first_operation[job + 1]):
        number = problem.operation_machine[operation]
        machine, link = state.machines[number], state.links[operation]
        previous, following = machine.tail, machine.head
        for _ in range(_REACH):
            if previous < 0 or not _outranks(problem, state, job, problem.operation_job[previous]):
                following = machine.head if previous < 0 else state.links[previous].next
                break
            if _outranks(problem, state, job, problem.operation_job[following]):
                break
            previous, following = state.links[previous].previous, state.links[following].next
        link.previous, link.next = machine.tail if following < 0 else state.links[following].previous, following
        _join(state, machine, link.previous, operation)
        _join(state, machine, operation, following)
        if max(machine.free, problem.release[job]) < machine.wakes:
            wake(state, number, max(machine.free, problem.release[job]))


@inline_kernel
def dequeue(state: Dispatcher, machine: Record, operation: int) -> None:
    _join(state, machine, state.links[operation].previous, state.links[operation].next)


@inner_kernel
def wake(state: Dispatcher, number: int, time: int) -> None:
    """Have a machine next look for work at this time."""
    machine, agenda = state.machines[number], state.agenda
    machine.wakes, hole = time, machine.place
    while True:
        other = (hole - 1) >> 1
        if hole == 0 or not _is_sooner(machine, state.machines[agenda[other]]):
            other = 2 * hole + 1
            if other + 1 < len(agenda) and _is_sooner(state.machines[agenda[other + 1]], state.machines[agenda[other]]):
                other += 1
            if other >= len(agenda) or not _is_sooner(state.machines[agenda[other]], machine):
                break
        agenda[hole] = agenda[other]
        state.machines[agenda[hole]].place = hole
        hole = other
    agenda[hole], machine.place = number, hole


@inline_kernel
def _outranks(problem: Problem, state: Dispatcher, job: int, other: int) -> bool:
    if problem.deadline[job] != problem.deadline[other]:
        return bool(problem.deadline[job] < problem.deadline[other])
    return len(state.starts) < LARGE and bool(state.jobs[job].bulk > state.jobs[other].bulk)


@inline_kernel
def _is_sooner(machine: Record, other: Record) -> bool:
    return bool(machine.wakes < other.wakes or (machine.wakes == other.wakes and machine.work_left > other.work_left))


@inline_kernel
def _join(state: Dispatcher, machine: Record, previous: int, following: int) -> None:
    if previous < 0:
        machine.head = following
    else:
        state.links[previous].next = following
    if following < 0:
        machine.tail = previous
    else:
        state.links[following].previous = previous
