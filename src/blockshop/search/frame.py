"""The search as a single kernel, for callers that schedule very many small frames."""

import numpy as np

from blockshop.jit import kernel
from blockshop.model.arrays import Ints
from blockshop.search.dispatch.rule import EFFORT_PER_OPERATION, advance
from blockshop.search.dispatch.state import new_dispatcher, restart
from blockshop.search.problem import FULL, NEVER, NONE, Problem, blocks_for
from blockshop.search.repair.descent import descend
from blockshop.search.repair.state import aim, new_repairer
from blockshop.search.sorting import sort_by
from blockshop.search.stage import EFFORT_PER_ITERATION

_DISPATCH_RUNS = 6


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
    lasers: int,
) -> Ints:
    """Operation starts for jobs without deadlines, which the caller must verify.

    `lasers` is for free splitting only. One laser is better given as full splitting.
    """
    jobs, operations = len(duration), len(operation_machine)
    deadline = np.zeros(jobs, np.int64)
    operation_job, best = np.zeros(operations, np.int64), np.zeros(operations, np.int64)
    for job in range(jobs):
        deadline[job] = NEVER
        for operation in range(first_operation[job], first_operation[job + 1]):
            operation_job[operation] = job
    problem = Problem(
        duration,
        release,
        deadline,
        transmitter,
        first_operation,
        operation_job,
        operation_machine,
        machine_count,
        transmitter_count,
        tuning,
        splitting,
        lasers,
        0,
    )
    chance = np.zeros(1, np.int64)
    chance[0] = (seed % 0x7FFFFFFF * 48271 + 0x5BD1E995) % 0xFFFFFFFF + 1
    dispatcher = new_dispatcher(problem)
    sort_by(dispatcher.arrivals, 0, jobs, release)
    bound, makespan, effort = frame_bound(problem, dispatcher.arrivals), NEVER, iterations * EFFORT_PER_ITERATION
    for _ in range(min(jobs, _DISPATCH_RUNS)):
        restart(problem, dispatcher, chance, NEVER if makespan == NEVER else bound)
        advance(problem, dispatcher, NEVER)
        effort -= dispatcher.progress[0].effort + EFFORT_PER_OPERATION * operations
        if dispatcher.progress[0].makespan < makespan:
            makespan = dispatcher.progress[0].makespan
            for operation in range(operations):
                best[operation] = dispatcher.starts[operation]
        if makespan <= bound or effort <= 0:
            return best
    if splitting != NONE and jobs > 2:
        _repair(problem, best, makespan, bound, chance, effort)
    return best


@kernel
def _repair(problem: Problem, best: Ints, makespan: int, bound: int, chance: Ints, effort: int) -> None:
    """Aim halfway from the makespan to the bound, again and again, until a try fails."""
    state, starts = new_repairer(problem), np.zeros(len(best), np.int64)
    while makespan > bound and effort > 0:
        for operation in range(len(best)):
            starts[operation] = best[operation]
        aim(state, starts, (makespan + bound) // 2)
        if not descend(state, chance, effort):
            return
        effort, makespan = effort - state.control[0].effort, 0
        for operation in range(len(best)):
            best[operation] = state.operations[operation].start
            makespan = max(makespan, best[operation] + state.operations[operation].duration)


@kernel
def frame_bound(problem: Problem, by_release: Ints) -> int:
    """When the last machine or transmitter would finish if it never waited for another.

    A transmitter retunes for each block that takes it to a new machine. Machines 63 apart count as one.
    """
    finish = np.zeros(problem.machine_count + problem.transmitter_count, np.int64)
    visited = np.zeros(len(finish), np.int64)
    bound = 0
    for job in by_release:
        first, last = problem.first_operation[job], problem.first_operation[job + 1]
        sender, retunings = problem.machine_count + problem.transmitter[job], 0
        if finish[sender] <= problem.release[job]:
            finish[sender], visited[sender] = problem.release[job] - problem.tuning, 0  # it starts tuned
        for operation in range(first, last):
            machine = problem.operation_machine[operation]
            finish[machine] = max(finish[machine], problem.release[job]) + problem.duration[job]
            bound = max(bound, finish[machine])
            retunings += not visited[sender] >> machine % 63 & 1
            visited[sender] |= 1 << machine % 63
        blocks = last - first if problem.splitting == FULL else blocks_for(problem, last - first)
        finish[sender] += blocks * problem.duration[job] + min(blocks, retunings) * problem.tuning
        bound = max(bound, finish[sender])
    return bound
