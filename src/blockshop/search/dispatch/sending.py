"""Sending a block: when its transmitter and its machines are ready for it, and which machines join."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.dispatch.queues import dequeue, wake
from blockshop.search.dispatch.state import Dispatcher
from blockshop.search.problem import FULL, NEVER, Problem, Record, blocks_for


@inline_kernel
def ready(problem: Problem, transmitter: Record, machines: int) -> int:
    """When the transmitter can next send to this set of machines."""
    free: int = transmitter.free
    return free if transmitter.tuned_to == 0 or transmitter.tuned_to == machines else free + problem.tuning


@inline_kernel
def listening(problem: Problem, machine: Record, sender: int) -> int:
    """When the machine can next take a block from this transmitter."""
    free: int = machine.free
    return free + problem.switching if problem.switching and machine.heard >= 0 and machine.heard != sender else free


@inline_kernel
def send(problem: Problem, state: Dispatcher, leader: int, start: int) -> None:
    """Start `leader`, and with it every operation of its job that can join. Scarce lasers go to the fullest."""
    number, progress = problem.operation_job[leader], state.progress[0]
    job, transmitter = state.jobs[number], state.transmitters[problem.transmitter[number]]
    duration, blocks = problem.duration[number], blocks_for(problem, job.width)
    first, last = problem.first_operation[number], problem.first_operation[number + 1]
    must_stay_alone = start < ready(problem, transmitter, -1) and transmitter.tuned_to != job.machines_left
    if problem.splitting == FULL or must_stay_alone:
        first, last = leader, leader + 1
    transmitter.free, transmitter.tuned_to, transmitter.waiting = start + duration, 0, 0
    if job.width > problem.lasers:
        _start_fullest(problem, state, leader, first, last, start)
    else:
        for operation in range(first, last):
            if _can_join(problem, state, operation, start):
                _start(problem, state, operation, start)
    job.machines_left ^= transmitter.tuned_to
    transmitter.work_left -= (duration + problem.tuning) * (blocks - blocks_for(problem, job.width))
    progress.makespan = max(progress.makespan, start + duration)
    progress.lateness = max(progress.lateness, start + duration - problem.deadline[number])


@inner_kernel
def _start_fullest(problem: Problem, state: Dispatcher, chosen: int, first: int, last: int, start: int) -> None:
    for _ in range(problem.lasers):
        _start(problem, state, chosen, start)
        chosen, most = -1, -1
        for operation in range(first, last):
            work = state.machines[problem.operation_machine[operation]].work_left
            if work > most and _can_join(problem, state, operation, start):
                chosen, most = operation, work
        if chosen < 0:
            return


@inline_kernel
def _can_join(problem: Problem, state: Dispatcher, operation: int, start: int) -> bool:
    machine, sender = (
        state.machines[problem.operation_machine[operation]],
        problem.transmitter[problem.operation_job[operation]],
    )
    return bool(state.starts[operation] < 0 and listening(problem, machine, sender) <= start)


@inline_kernel
def _start(problem: Problem, state: Dispatcher, operation: int, start: int) -> None:
    job, number = problem.operation_job[operation], problem.operation_machine[operation]
    machine, duration, sender = state.machines[number], problem.duration[job], problem.transmitter[job]
    state.starts[operation] = start
    machine.free, machine.heard = start + duration, sender
    machine.work_left -= duration
    dequeue(state, machine, operation)
    wake(state, number, machine.free if machine.head >= 0 else NEVER)
    state.transmitters[sender].tuned_to ^= machine.code
    state.transmitters[sender].copies_left -= duration
    state.jobs[job].width -= 1
    state.progress[0].placed += 1
