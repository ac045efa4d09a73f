"""Dispatch: advance through time, and give each machine that falls free the most urgent job that can start.

Every free machine of that job joins the block. Each machine has its own queue and looks only at the head of it,
so the cost is near-linear in the operations. Deadlines order the queues, but may be missed.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, callable_from_kernels, inline_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.heap import ENTRY, settle
from blockshop.search.problem import FREE, FULL, NEVER, NONE, Problem, Record, Records, record

EFFORT_PER_OPERATION = 15  # besides what `progress.effort` counts
_REACH = 200  # how far down its queue a machine looks for jobs that could start now

# A set of machines is held as the XOR of their codes.
_MACHINE = record("free work_left first size code")
_TRANSMITTER = record("free work_left copies_left tuned_to")
_JOB = record("machines_left", "priority")
_PROGRESS = record("released placed makespan lateness choices effort", "caution")


class Dispatcher(NamedTuple):
    starts: Ints
    progress: Records
    machines: Records
    transmitters: Records
    jobs: Records
    queues: Records  # for each machine, a heap of its released operations by deadline
    queue_place: Ints
    agenda: Records  # a heap of the machines by when each next looks for work, the fullest first
    agenda_place: Ints


@callable_from_kernels
def new_dispatcher(problem: Problem) -> Dispatcher:
    operations = len(problem.operation_job)
    return Dispatcher(
        np.zeros(operations, np.int64),
        np.zeros(1, _PROGRESS),
        np.zeros(problem.machine_count, _MACHINE),
        np.zeros(problem.transmitter_count, _TRANSMITTER),
        np.zeros(len(problem.duration), _JOB),
        np.zeros(operations, ENTRY),
        np.zeros(operations, np.int64),
        np.zeros(problem.machine_count, ENTRY),
        np.zeros(problem.machine_count, np.int64),
    )


@bare_kernel
def restart(problem: Problem, state: Dispatcher, chance: Ints, target: int) -> None:
    """Empty the schedule and draw a new temperament. Jobs that ended after `target` or their deadline gain priority.

    The first call must pass `NEVER`.
    """
    progress = state.progress[0]
    progress.released = progress.placed = progress.makespan = progress.lateness = progress.effort = 0
    progress.caution = 1.1 + below(chance, 100) / 200
    progress.choices = 4 if target == NEVER else 4 << below(chance, 4)
    for number in range(problem.machine_count):
        machine, entry = state.machines[number], state.agenda[number]
        machine.free = machine.work_left = machine.size = 0
        machine.code = 1 << number if number < 60 else below(chance, 1 << 30) << 30 | below(chance, 1 << 30)
        entry.key, entry.tie, entry.member = NEVER, 0, number
        state.agenda_place[number] = number
    for number in range(problem.transmitter_count):
        transmitter = state.transmitters[number]
        transmitter.free = transmitter.work_left = transmitter.copies_left = transmitter.tuned_to = 0
    for job in range(len(problem.duration)):
        transmitter = state.transmitters[problem.transmitter[job]]
        transmitter.work_left += problem.duration[job] + problem.tuning
        state.jobs[job].machines_left = last_start = 0
        for operation in range(problem.first_operation[job], problem.first_operation[job + 1]):
            machine = state.machines[problem.operation_machine[operation]]
            machine.work_left += problem.duration[job]
            machine.size += 1
            transmitter.copies_left += problem.duration[job]
            state.jobs[job].machines_left ^= machine.code
            last_start = max(last_start, state.starts[operation])
            state.starts[operation] = -1
        if target == NEVER:
            state.jobs[job].priority = 1.0
        else:
            late = last_start + problem.duration[job] > min(target, problem.deadline[job])
            state.jobs[job].priority = 1 + 0.9 * (state.jobs[job].priority - 1) + late * below(chance, 100) / 50
    first = 0
    for number in range(problem.machine_count):
        machine = state.machines[number]
        machine.first = first
        first += machine.size
        machine.size = 0


@bare_kernel
def advance(problem: Problem, state: Dispatcher, chance: Ints, steps: int) -> bool:
    """Take up to so many steps, and say whether the schedule is complete."""
    progress = state.progress[0]
    for _ in range(steps):
        if progress.placed == len(state.starts):
            return True
        now, machine = state.agenda[0].key, state.agenda[0].member
        if progress.released < len(state.jobs) and problem.release[problem.by_release[progress.released]] <= now:
            _release(problem, state, chance, problem.by_release[progress.released])
            progress.released += 1
            continue
        operation, start = _choose(problem, state, machine, now)
        if start > now:
            _wake(state, machine, start)  # by then another job may be the better choice
        else:
            _send(problem, state, operation, start)
    return bool(progress.placed == len(state.starts))


@inline_kernel
def _release(problem: Problem, state: Dispatcher, chance: Ints, job: int) -> None:
    # Long and wide jobs go first, which leaves small ones to fill the end. The order is the same in every queue,
    # so that machines tend to want a job at the same time.
    size = problem.duration[job] * (2.0 + problem.first_operation[job + 1] - problem.first_operation[job])
    tie = -int(min(size * state.jobs[job].priority * (1000 + below(chance, 500)), 1e18))
    for operation in range(problem.first_operation[job], problem.first_operation[job + 1]):
        number = problem.operation_machine[operation]
        machine = state.machines[number]
        machine.size += 1
        deadline = problem.deadline[job]
        settle(state.queues, state.queue_place, machine.first, machine.size, machine.size - 1, deadline, tie, operation)
        time = max(machine.free, problem.release[job])
        if time < state.agenda[state.agenda_place[number]].key:
            _wake(state, number, time)


@inline_kernel
def _choose(problem: Problem, state: Dispatcher, number: int, now: int) -> tuple[int, int]:
    """The machine's best operation and its start: the earliest, then the first due, then the most urgent."""
    machine, progress = state.machines[number], state.progress[0]
    best, best_start, best_deadline, best_urgency = -1, NEVER, NEVER, 0.0
    choices = 0
    for position in range(machine.first, machine.first + min(machine.size, _REACH)):
        operation, deadline = state.queues[position].member, state.queues[position].key
        job = problem.operation_job[operation]
        transmitter = state.transmitters[problem.transmitter[job]]
        progress.effort += 1
        if transmitter.free > best_start:
            continue
        start, urgency = _appraise(problem, state, machine, job, now)
        sooner = start < best_start or (start == best_start and deadline < best_deadline)
        if sooner or (start == best_start and deadline == best_deadline and urgency > best_urgency):
            best, best_start, best_deadline, best_urgency = operation, start, deadline, urgency
        choices += start == now
        if choices == progress.choices:
            break
    return best, best_start


@inline_kernel
def _appraise(problem: Problem, state: Dispatcher, machine: Record, job: int, now: int) -> tuple[int, float]:
    """When `machine` should start `job` at the earliest, and how urgent that is."""
    transmitter = state.transmitters[problem.transmitter[job]]
    left = machine.code if problem.splitting == FULL else state.jobs[job].machines_left
    urgency = (transmitter.work_left + transmitter.copies_left / 2) * state.jobs[job].priority
    together = max(now, _ready(problem, transmitter, left))
    alone = problem.splitting == FREE and transmitter.tuned_to == machine.code
    apart = max(now, _ready(problem, transmitter, machine.code if alone else -1))
    width, last_work, idle_work = 1, machine.work_left, 0  # idle_work: the fullest machine that waiting leaves idle
    if left != machine.code:
        width = 0
        for mate in range(problem.first_operation[job], problem.first_operation[job + 1]):
            if state.starts[mate] < 0:
                other = state.machines[problem.operation_machine[mate]]
                width += other.free <= now
                if other.free > together:
                    together, idle_work, last_work = other.free, max(idle_work, last_work), other.work_left
                elif other.free < together:
                    idle_work = max(idle_work, other.work_left)
        state.progress[0].effort += 2
    urgency *= 1 + 2 * width
    if together <= apart or problem.splitting == NONE:
        return together, urgency * (4 if problem.tuning and transmitter.tuned_to == left else 2)
    # A split costs the transmitter another duration. Wait for the whole block if that delays the end less.
    split_finish = apart + problem.duration[job] + problem.tuning + state.progress[0].caution * transmitter.work_left
    return together if together + max(idle_work, transmitter.work_left) < split_finish else apart, urgency


@inline_kernel
def _ready(problem: Problem, transmitter: Record, machines: int) -> int:
    """When the transmitter can next send to this set of machines."""
    free: int = transmitter.free
    return free if transmitter.tuned_to == 0 or transmitter.tuned_to == machines else free + problem.tuning


@inline_kernel
def _send(problem: Problem, state: Dispatcher, leader: int, start: int) -> None:
    """Start `leader`, and with it every operation of its job that can join."""
    job, progress = problem.operation_job[leader], state.progress[0]
    transmitter, duration = state.transmitters[problem.transmitter[job]], problem.duration[job]
    first, last = problem.first_operation[job], problem.first_operation[job + 1]
    must_stay_alone = start < _ready(problem, transmitter, -1) and transmitter.tuned_to != state.jobs[job].machines_left
    if problem.splitting == FULL or must_stay_alone:
        first, last = leader, leader + 1
    transmitter.free, transmitter.tuned_to = start + duration, 0
    for operation in range(first, last):
        number = problem.operation_machine[operation]
        machine = state.machines[number]
        if state.starts[operation] >= 0 or machine.free > start:
            continue
        state.starts[operation] = start
        machine.free = start + duration
        machine.work_left -= duration
        machine.size -= 1
        hole, end = state.queue_place[operation], state.queues[machine.first + machine.size]
        if hole < machine.size:
            settle(state.queues, state.queue_place, machine.first, machine.size, hole, end.key, end.tie, end.member)
        _wake(state, number, machine.free if machine.size else NEVER)
        transmitter.tuned_to ^= machine.code
        transmitter.copies_left -= duration
        progress.placed += 1
    state.jobs[job].machines_left ^= transmitter.tuned_to
    if state.jobs[job].machines_left == 0:
        transmitter.work_left -= duration + problem.tuning
    progress.makespan = max(progress.makespan, start + duration)
    progress.lateness = max(progress.lateness, start + duration - problem.deadline[job])


@inline_kernel
def _wake(state: Dispatcher, machine: int, time: int) -> None:
    hole, tie = state.agenda_place[machine], -state.machines[machine].work_left
    settle(state.agenda, state.agenda_place, 0, len(state.agenda), hole, time, tie, machine)
