"""Dispatch: advance through time, and give each machine that falls free the most urgent job that can start.

Every free machine of that job joins the block. Each machine has its own queue and looks only at the head of it,
so the cost is near-linear in the operations. Deadlines order the queues, but may be missed.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel, kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.heap import ENTRY, settle
from blockshop.search.problem import FREE, FULL, NEVER, NONE, Problem, Records, record

_CHOICES = 6  # a machine picks among so many jobs that could start now,
_REACH = 200  # and looks so far down its queue for them

# A set of machines is held as the XOR of their codes.
_MACHINE = record("free work_left first size code")
_TRANSMITTER = record("free work_left copies_left tuned_to")
_JOB = record("machines_left")
_PROGRESS = record("released placed makespan lateness", "caution")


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


@kernel
def new_dispatcher(problem: Problem) -> Dispatcher:
    operations = len(problem.operation_job)
    return Dispatcher(
        np.empty(operations, np.int64),
        np.empty(1, _PROGRESS),
        np.empty(problem.machine_count, _MACHINE),
        np.empty(problem.transmitter_count, _TRANSMITTER),
        np.empty(len(problem.duration), _JOB),
        np.empty(operations, ENTRY),
        np.empty(operations, np.int64),
        np.empty(problem.machine_count, ENTRY),
        np.empty(problem.machine_count, np.int64),
    )


@bare_kernel
def restart(problem: Problem, state: Dispatcher, chance: Ints) -> None:
    """Empty the schedule, and draw how wary of splitting the next one will be."""
    progress = state.progress[0]
    progress.released = progress.placed = progress.makespan = progress.lateness = 0
    progress.caution = 1 + below(chance, 100) / 200
    for number in range(problem.machine_count):
        machine, entry = state.machines[number], state.agenda[number]
        machine.free = machine.work_left = machine.size = 0
        machine.code = 1 << number if number < 60 else below(chance, 1 << 30) << 30 | below(chance, 1 << 30)
        entry.key, entry.tie, entry.item = NEVER, 0, number
        state.agenda_place[number] = number
    for number in range(problem.transmitter_count):
        transmitter = state.transmitters[number]
        transmitter.free = transmitter.work_left = transmitter.copies_left = transmitter.tuned_to = 0
    for job in range(len(problem.duration)):
        transmitter = state.transmitters[problem.transmitter[job]]
        transmitter.work_left += problem.duration[job] + problem.tuning
        state.jobs[job].machines_left = 0
        for operation in range(problem.first_operation[job], problem.first_operation[job + 1]):
            machine = state.machines[problem.operation_machine[operation]]
            machine.work_left += problem.duration[job]
            machine.size += 1
            transmitter.copies_left += problem.duration[job]
            state.jobs[job].machines_left ^= machine.code
            state.starts[operation] = -1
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
        now, machine = state.agenda[0].key, state.agenda[0].item
        if progress.released < len(state.jobs) and problem.release[problem.by_release[progress.released]] <= now:
            _release(problem, state, chance, problem.by_release[progress.released])
            progress.released += 1
            continue
        operation, start, whole = _choose(problem, state, machine, now)
        if start > now and not whole:
            _wake(state, machine, start)  # by then another job may be the better choice
        else:
            _send(problem, state, operation, start)
    return progress.placed == len(state.starts)


@inline_kernel
def _release(problem: Problem, state: Dispatcher, chance: Ints, job: int) -> None:
    tie = below(chance, 1 << 30)  # the same in every queue, so that machines tend to want a job at the same time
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
def _choose(problem: Problem, state: Dispatcher, number: int, now: int) -> tuple[int, int, bool]:
    """The machine's best operation, its start, and whether that start waits for the rest of its job."""
    machine, caution = state.machines[number], state.progress[0].caution
    best, best_start, best_deadline, best_urgency, best_whole = -1, NEVER, NEVER, 0.0, False
    choices = 0
    for position in range(machine.first, machine.first + min(machine.size, _REACH)):
        operation, deadline = state.queues[position].item, state.queues[position].key
        job = problem.operation_job[operation]
        transmitter = state.transmitters[problem.transmitter[job]]
        if transmitter.free > best_start:
            continue
        left = machine.code if problem.splitting == FULL else state.jobs[job].machines_left
        alone = problem.splitting == FREE and transmitter.tuned_to == machine.code
        start = max(now, _ready(problem, transmitter, machine.code if alone else left))
        together = max(now, _ready(problem, transmitter, left))
        if left != machine.code:
            for mate in range(problem.first_operation[job], problem.first_operation[job + 1]):
                if state.starts[mate] < 0:
                    together = max(together, state.machines[problem.operation_machine[mate]].free)
        urgency = transmitter.work_left + transmitter.copies_left / 4
        whole = False
        if together > start:
            if not alone:
                start = max(now, _ready(problem, transmitter, -1))
            # Split only if waiting for the whole block would delay this machine more than the transmitter.
            split_finish = start + problem.duration[job] + problem.tuning + caution * transmitter.work_left
            whole = problem.splitting == NONE or together + max(machine.work_left, transmitter.work_left) < split_finish
            whole = whole or together <= start
            start = together if whole else start
        else:
            urgency *= 4 if problem.tuning and transmitter.tuned_to == left else 2
        if (start, deadline, -urgency) < (best_start, best_deadline, -best_urgency):
            best, best_start, best_deadline, best_urgency, best_whole = operation, start, deadline, urgency, whole
        choices += start == now
        if choices == _CHOICES:
            break
    return best, best_start, best_whole


@inline_kernel
def _ready(problem: Problem, transmitter: np.record, machines: int) -> int:
    """When the transmitter can next send to this set of machines."""
    return transmitter.free + (problem.tuning if transmitter.tuned_to != 0 and transmitter.tuned_to != machines else 0)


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
            settle(state.queues, state.queue_place, machine.first, machine.size, hole, end.key, end.tie, end.item)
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
