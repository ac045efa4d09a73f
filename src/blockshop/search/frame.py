"""The search as a single kernel, for callers that schedule very many small frames."""

import numpy as np

from blockshop.jit import kernel
from blockshop.model.arrays import Ints
from blockshop.search.dispatch import advance, new_dispatcher, restart
from blockshop.search.problem import FULL, NEVER, Problem
from blockshop.search.sorting import sort_by


@kernel
def schedule_frame(
    duration: Ints,
    release: Ints,
    transmitter: Ints,
    first_operation: Ints,
    operation_machine: Ints,
    machine_count: int,
    transmitter_count: int,
    tuning: int,
    splitting: int,
    seed: int,
    iterations: int,
) -> Ints:
    """Operation starts for jobs without deadlines, which the caller must verify."""
    jobs, operations = len(duration), len(operation_machine)
    deadline, by_release = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    operation_job, best = np.empty(operations, np.int64), np.empty(operations, np.int64)
    for job in range(jobs):
        deadline[job], by_release[job] = NEVER, job
        for operation in range(first_operation[job], first_operation[job + 1]):
            operation_job[operation] = job
    sort_by(by_release, 0, jobs, release)
    problem = Problem(
        duration,
        release,
        deadline,
        transmitter,
        by_release,
        first_operation,
        operation_job,
        operation_machine,
        machine_count,
        transmitter_count,
        tuning,
        splitting,
    )
    chance = np.empty(1, np.int64)
    chance[0] = (seed % 0x7FFFFFFF * 48271 + 0x5BD1E995) % 0xFFFFFFFF + 1
    bound, makespan = _bound(problem), NEVER
    dispatcher = new_dispatcher(problem)
    for _ in range(1 + min(iterations // max(operations, 1), operations, 8)):
        restart(problem, dispatcher, chance)
        advance(problem, dispatcher, chance, NEVER)
        if dispatcher.progress[0].makespan < makespan:
            makespan = dispatcher.progress[0].makespan
            for operation in range(operations):
                best[operation] = dispatcher.starts[operation]
        if makespan <= bound:
            break
    return best


@kernel
def _bound(problem: Problem) -> int:
    """When the last machine or transmitter would finish if it never waited for another."""
    finish = np.zeros(problem.machine_count + problem.transmitter_count, np.int64)
    bound = 0
    for job in problem.by_release:
        first, last = problem.first_operation[job], problem.first_operation[job + 1]
        sender = problem.machine_count + problem.transmitter[job]
        copies = last - first if problem.splitting == FULL else 1
        finish[sender] = max(finish[sender], problem.release[job]) + copies * problem.duration[job]
        bound = max(bound, finish[sender])
        for operation in range(first, last):
            machine = problem.operation_machine[operation]
            finish[machine] = max(finish[machine], problem.release[job]) + problem.duration[job]
            bound = max(bound, finish[machine])
    return bound
