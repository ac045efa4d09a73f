"""The state of a dispatch, and how each run differs from the one before."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, callable_from_kernels, record
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.problem import NEVER, Problem, Records, blocks_for

LARGE = 100_000  # operations: from here on, dispatch gives up a little quality to stay quick

# A set of machines, such as `tuned_to` or `machines_left`, is held as the XOR of their codes.
# A job's `width` counts its machines left, and a machine last `heard` that transmitter, or -1.
_MACHINE = record("free wakes work_left place head tail code heard")
_TRANSMITTER = record("free work_left copies_left tuned_to waiting")
_JOB = record("machines_left width", "priority bulk")
_LINK = record("previous next")
_PROGRESS = record("released placed makespan lateness choices reach foresight effort", "caution")


class Dispatcher(NamedTuple):
    starts: Ints
    progress: Records
    machines: Records
    transmitters: Records
    jobs: Records
    arrivals: Ints  # the jobs, which the caller must keep in release order
    links: Records  # each machine's queue of released operations, from its `head` to its `tail`
    agenda: Ints  # a heap of the machines by when each `wakes` to look for work, the fullest first


@callable_from_kernels
def new_dispatcher(problem: Problem) -> Dispatcher:
    jobs, operations = len(problem.duration), len(problem.operation_job)
    return Dispatcher(
        np.zeros(operations, np.int64),
        np.zeros(1, _PROGRESS),
        np.zeros(problem.machine_count, _MACHINE),
        np.zeros(problem.transmitter_count, _TRANSMITTER),
        np.zeros(jobs, _JOB),
        np.arange(jobs),
        np.zeros(operations, _LINK),
        np.arange(problem.machine_count),
    )


@bare_kernel
def restart(problem: Problem, state: Dispatcher, chance: Ints, target: int) -> None:
    """Empty the schedule and draw a new temperament. Jobs that ended after `target` or their deadline gain priority.

    The first run must pass `NEVER`.
    """
    progress = state.progress[0]
    progress.released = progress.placed = progress.makespan = progress.lateness = progress.effort = 0
    progress.caution = 1.1 + below(chance, 100) / 200
    progress.foresight = 2 if target == NEVER else below(chance, 5)  # durations of notice that a deadline gets
    disorder = (0.3, 1.0, 5.0, 30.0)[below(chance, 4)]
    progress.choices = 3 if target == NEVER else 5 << below(chance, 4)
    # A machine looks `reach` times further down its queue while it sees no job that could start now.
    progress.reach = max(4, min(10, 60 * LARGE // max(1, len(state.starts))))
    for number in range(problem.machine_count):
        machine = state.machines[number]
        machine.free, machine.work_left, machine.heard = 0, 0, -1
        machine.wakes, machine.place, machine.head, machine.tail, state.agenda[number] = NEVER, number, -1, -1, number
        machine.code = 1 << number if number < 60 else below(chance, 1 << 30) << 30 | below(chance, 1 << 30)
    for number in range(problem.transmitter_count):
        transmitter = state.transmitters[number]
        transmitter.free = transmitter.work_left = transmitter.copies_left = 0
        transmitter.tuned_to = transmitter.waiting = 0
    for number in range(len(state.jobs)):
        job, duration = state.jobs[number], problem.duration[number]
        first, last = problem.first_operation[number], problem.first_operation[number + 1]
        transmitter = state.transmitters[problem.transmitter[number]]
        transmitter.work_left += (duration + problem.tuning) * blocks_for(problem, last - first)
        transmitter.copies_left += duration * (last - first)
        job.machines_left, job.width, last_start = 0, last - first, 0
        for operation in range(first, last):
            machine = state.machines[problem.operation_machine[operation]]
            machine.work_left += duration
            job.machines_left ^= machine.code
            last_start, state.starts[operation] = max(last_start, state.starts[operation]), -1
        job.bulk = duration * (2.0 + last - first)
        if target == NEVER:
            job.priority = 1.0
        else:
            late = last_start + duration > min(target, problem.deadline[number])
            job.priority = 1 + 0.9 * (job.priority - 1) + (below(chance, 100) / 50 if late else 0.0)
            job.bulk *= job.priority * (1 + disorder * (below(chance, 1000) / 1000) ** 2)
