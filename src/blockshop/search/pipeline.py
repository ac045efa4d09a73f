"""The search from start to finish."""

import numpy as np

from blockshop.executor.cores import usable_cores
from blockshop.jit import is_filling_cache
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.overload import overloads
from blockshop.model.result import Result
from blockshop.model.schedule import Splitting
from blockshop.model.text import listing
from blockshop.search.budget import Budget
from blockshop.search.compilation import compile_kernels
from blockshop.search.core import Core
from blockshop.search.dispatch.stage import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.portfolio import Stages, run_portfolio
from blockshop.search.problem import NEVER
from blockshop.search.stage import Steps

_ITERATIONS_PER_TRIAL = 20_000  # when asking whether some of the jobs are infeasible on their own
_MOST_TRIALS = 200
_SMALL = 10_000  # operations: up to here an overload is looked for whatever the time limit


def optimise(
    instance: Instance,
    *,
    time_limit: float | None,
    seed: int,
    workers: int | None,
    iterations: int | None = None,
    good_enough: int = 0,
    splitting: Splitting = "free",
) -> Result:
    """Search without the paper's algorithms, until there is a proof or a makespan of at most `good_enough`."""
    incumbent = Incumbent(instance, splitting, Budget(time_limit, iterations), good_enough=good_enough)
    with incumbent.interruptible():
        improve(incumbent, first_draft(incumbent, seed), "auto", seed, workers)
    return incumbent.result()


def improve(
    incumbent: Incumbent, draft: Ints, stages: Stages, seed: int, workers: int | None, last_resort: Steps | None = None
) -> None:
    """Go on from the first draft until the incumbent is done. `last_resort` gets a turn if that takes a while."""
    if is_filling_cache():
        compile_kernels()  # all at once, so that no later run is kept waiting
    if incumbent.makespan is None:
        for proof in overloads(incumbent.instance, incumbent.splitting):
            if proof is not None:
                incumbent.refute(proof, "bounds")
            if incumbent.is_settled or (incumbent.is_done and incumbent.instance.operation_count > _SMALL):
                return
    if not incumbent.is_done:
        core = Core(incumbent, draft if incumbent.starts is None else incumbent.starts)
        if not incumbent.is_done:
            run_portfolio(core, stages, seed, workers or min(usable_cores(), 8), last_resort)


def name_culprits(incumbent: Incumbent, seed: int) -> None:
    """Say which jobs make an infeasible instance so: drop ever smaller runs of jobs while the rest stay infeasible."""
    instance, budget = incumbent.instance, incumbent.budget
    jobs, trials = np.arange(instance.job_count), _MOST_TRIALS
    run, position = max(1, len(jobs) // 2), 0
    while run and trials and len(jobs) > 1 and not budget.is_spent:
        rest = np.delete(jobs, slice(position, position + run))
        trial = optimise(
            instance.subset(rest),
            time_limit=budget.seconds_left,
            seed=seed,
            workers=1,
            iterations=_ITERATIONS_PER_TRIAL,
            good_enough=NEVER,
            splitting=incumbent.splitting,
        )
        trials -= 1
        jobs, position = (rest, position) if trial.status == "infeasible" else (jobs, position + run)
        if position >= len(jobs):
            run, position = run // 2, 0

    incumbent.refute(_accusation(instance.subset(jobs)), "exact")


def _accusation(culprits: Instance) -> str:
    machines = np.flatnonzero(np.bincount(culprits.operation_machine) > 1)
    sources = np.flatnonzero(np.bincount(culprits.source[culprits.source >= 0]) > 1)
    shared = [f"machine {culprits.machines[machine]}" for machine in machines]
    shared += [f"transmitter {culprits.sources[source]}" for source in sources]
    names = listing(culprits.job_ids, most=20)
    who = (
        f"job {names} cannot meet its deadline"
        if culprits.job_count == 1
        else f"jobs {names} cannot meet their deadlines"
    )
    return f"{who} on {listing(shared) or 'its transmitter'}: an exhaustive search tried every order"
