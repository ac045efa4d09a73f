"""Dispatch as a stage of the search: once for a first schedule, then again and again with variations."""

from blockshop.model.arrays import Ints
from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.dispatch import EFFORT_PER_OPERATION, advance, new_dispatcher, restart
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import NEVER, problem_of
from blockshop.search.stage import Steps

_STEPS = 20_000  # between two looks at the clock


def first_draft(incumbent: Incumbent, seed: int) -> Ints:
    """Starts that obey every rule but perhaps the deadlines. If they meet those too, they are offered."""
    if not incumbent.instance.job_count:
        incumbent.offer(incumbent.instance.operation_job, "dispatch")
        return incumbent.instance.operation_job
    problem, chance = problem_of(incumbent.instance, incumbent.splitting), generator(seed, "draft")
    state = new_dispatcher(problem)
    restart(problem, state, chance, NEVER)
    while not advance(problem, state, chance, _STEPS):
        pass  # Ctrl-C is seen here
    if not state.progress["lateness"][0]:
        incumbent.offer(state.starts, "dispatch")
    return state.starts


def dispatching(core: Core, seed: int, stream: str) -> Steps:
    """Each run favours the jobs that ended late in the runs before it."""
    state, chance, target = new_dispatcher(core.problem), generator(seed, stream), NEVER
    while True:
        restart(core.problem, state, chance, target)
        while not advance(core.problem, state, chance, _STEPS):
            yield 0
        progress = state.progress[0]
        if not progress["lateness"] and progress["makespan"] <= core.ceiling:
            core.offer(state.starts, "dispatch")
        target = (core.bound + min(core.ceiling, int(progress["makespan"]))) // 2
        yield int(progress["effort"]) + EFFORT_PER_OPERATION * len(state.starts) + 3000
