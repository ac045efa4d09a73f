"""Dispatch as a stage of the search: again and again, with variations."""

from collections.abc import Iterator

import numpy as np

from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.dispatch.rule import EFFORT_PER_OPERATION, STEPS, advance
from blockshop.search.dispatch.state import new_dispatcher, restart
from blockshop.search.problem import NEVER
from blockshop.search.stage import SMALL_SHARE, Seat, Stage, Steps, Turn, head_start

_EFFORT_PER_RUN = 3_000
_RUNS_ALONE = 200


def dispatching(core: Core, seed: int, stream: str, runs: int = NEVER) -> Steps:
    """Each run favours the jobs that ended late in the runs before it."""
    problem, chance, target = core.problem, generator(seed, stream), NEVER
    state = new_dispatcher(problem)
    for _ in range(runs):
        restart(problem, state, chance, target)
        state.arrivals[:] = np.lexsort((-state.jobs["bulk"], problem.deadline, problem.release))
        while not advance(problem, state, STEPS):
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
