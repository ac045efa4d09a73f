"""CP-SAT as a stage of the search. It cannot be paused, so each turn is a new and longer solve."""

import logging
from collections.abc import Iterator

import numpy as np

from blockshop.model.errors import BlockshopError
from blockshop.search.core import Core
from blockshop.search.cpsat.solving import EFFORT_PER_SECOND, solve_model
from blockshop.search.stage import EFFORT_PER_ITERATION, SECOND, Seat, Stage, Steps, Turn

_MOST_PAIRS = 200_000  # its presolve cannot be stopped promptly on a larger model
_EVEN_PAIRS = 2_000  # with about so many, it and repair do equally well

_log = logging.getLogger("blockshop")


def _count_pairs(core: Core) -> int:
    """About how many constraints the model would have."""
    instance = core.instance
    sizes = np.bincount(instance.transmitter[instance.operation_job]) if instance.tuning else instance.fanout
    if instance.switching:
        sizes = np.concatenate([sizes, np.bincount(instance.operation_machine)])
    return instance.operation_count * 10 + int(sizes @ sizes) // 2


def _fits(core: Core) -> bool:
    """Whether the model is small enough, and its times exact as doubles."""
    return _count_pairs(core) <= _MOST_PAIRS and core.ceiling * (core.instance.operation_count + 1) <= 2**53


def proving(core: Core, seed: int) -> Steps:
    """Solve for a tenth of a deterministic second, then for three times as long, and so on."""
    if not _fits(core):
        return
    seconds = 0.1
    while True:
        allowance = core.incumbent.budget.iterations_left * EFFORT_PER_ITERATION / EFFORT_PER_SECOND
        try:
            _solve(core, seed, max(0.0, min(seconds, allowance)))
        except BlockshopError:
            raise
        except Exception as error:
            if not core.incumbent.is_done:  # otherwise the program may be ending, and nobody needs the answer
                _log.warning("CP-SAT failed, so the search goes on without it: %s", error)
            return
        yield int(seconds * EFFORT_PER_SECOND)
        seconds, seed = 3 * seconds, seed + 1


def _solve(core: Core, seed: int, seconds: float) -> None:
    from ortools.sat.python import cp_model

    from blockshop.search.cpsat.model import Model

    ceiling, incumbent = core.ceiling, core.incumbent
    # Admitting the best schedule itself lets CP-SAT start from it.
    model = Model(core.instance, core.splitting, min(core.bound, ceiling), ceiling + core.has_schedule)
    if any(incumbent.is_done for _ in model.build()):
        return
    if core.has_schedule:
        model.hint(core.guide())

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            core.offer(np.array([self.value(start) for start in model.starts]), "exact")

    status, solver = solve_model(model.model, seed, seconds, lambda: incumbent.is_done, Reporter())
    if status == cp_model.INFEASIBLE:
        core.refute("CP-SAT")  # the model admits the best schedule, or while there is none, the whole horizon
    elif status != cp_model.UNKNOWN:
        core.raise_bound(round(solver.best_objective_bound), "CP-SAT")


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    """On the second worker. Beside the heuristics, its share falls with the size of its model."""
    if not seat.is_second:
        return
    share = 1.0 if seat.runs_only("exact") or not core.has_schedule else min(1.0, _EVEN_PAIRS / _count_pairs(core))
    if any(stage is not CP_SAT and stage.suits(core) and stage.proves(core) for stage in seat.stages):
        yield Turn(proving(core, seat.seed), share / 5, SECOND * (2 + 0.5 / share))  # that one is nearly always sooner
    else:
        yield Turn(proving(core, seat.seed), 2 * share, SECOND * 0.05 / share)


CP_SAT = Stage(
    name="CP-SAT",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
    proves=_fits,
)
