"""Dispatch as a stage of the search: once for a first schedule, then again and again with variations."""

from collections.abc import Iterator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.dispatch.rule import EFFORT_PER_OPERATION, advance
from blockshop.search.dispatch.state import new_dispatcher, restart
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import NEVER, problem_of
from blockshop.search.stage import SMALL_SHARE, Seat, Stage, Steps, Turn, head_start

_STEPS = 20_000  # between two looks at the clock
_EFFORT_PER_RUN = 3_000
_RUNS_ALONE = 200


def first_draft(incumbent: Incumbent, seed: int) -> Ints:
    """Starts that obey every rule but perhaps the deadlines. If they meet those too, they are offered."""
    instance = incumbent.instance
    starts = np.empty(instance.operation_count, dtype=np.int64)
    if incumbent.is_refuted:
        return np.zeros_like(starts)
    if instance.job_count:
        # Numbering the jobs in queue order lets a large dispatch read its memory from front to back.
        jobs = np.lexsort((instance.duration * (-2.0 - instance.fanout), instance.deadline, instance.release))
        problem = problem_of(instance, incumbent.splitting, jobs)
        origin = int(problem.release[0])  # the rule compares times with 0, and must not mind where the clock starts
        problem.release[:] -= origin
        problem.deadline[problem.deadline < NEVER] -= origin
        state = new_dispatcher(problem)
        restart(problem, state, generator(seed, "draft"), NEVER)
        while not advance(problem, state, _STEPS):
            pass  # Ctrl-C is seen here
        starts[instance.operations_of(jobs)] = state.starts + origin
        if state.progress["lateness"][0]:
            return starts
    incumbent.offer(starts, "dispatch")
    return starts


def dispatching(core: Core, seed: int, stream: str, runs: int = NEVER) -> Steps:
    """Each run favours the jobs that ended late in the runs before it."""
    problem, chance, target = core.problem, generator(seed, stream), NEVER
    state = new_dispatcher(problem)
    for _ in range(runs):
        restart(problem, state, chance, target)
        state.arrivals[:] = np.lexsort((-state.jobs["bulk"], problem.deadline, problem.release))
        while not advance(problem, state, _STEPS):
            if core.incumbent.is_done:
                return
        progress = state.progress[0]
        if not progress["lateness"] and progress["makespan"] <= core.ceiling:
            core.offer(state.starts, "dispatch")
        target = (core.bound + min(core.ceiling, int(progress["makespan"]))) // 2
        yield int(progress["effort"]) + EFFORT_PER_OPERATION * len(state.starts) + _EFFORT_PER_RUN


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    stream = f"dispatch {seat.worker}"
    if seat.runs_only("dispatch"):
        yield Turn(dispatching(core, seat.seed, stream, _RUNS_ALONE), 1.0)
    else:
        yield Turn(dispatching(core, seat.seed, stream), SMALL_SHARE, head_start(core))


DISPATCH = Stage(
    name="dispatch restarts",
    method="dispatch",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
