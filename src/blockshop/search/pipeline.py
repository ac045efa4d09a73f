"""The search from start to finish."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.overload import overloads
from blockshop.model.result import Result
from blockshop.model.schedule import Splitting
from blockshop.model.text import listing
from blockshop.model.ticks import format_time
from blockshop.search.core import Core
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.options import SearchOptions
from blockshop.search.portfolio import run_portfolio
from blockshop.search.problem import NEVER
from blockshop.search.stage import Steps

_ITERATIONS_PER_TRIAL = 20_000  # when asking whether some of the jobs are infeasible on their own
_MOST_TRIALS = 200
_SECONDS_TO_SET_UP = 1e-6  # for each operation: with less time left, no stage would get as far as a schedule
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
    options = SearchOptions("auto", time_limit, seed, workers, iterations, splitting)
    incumbent = Incumbent(instance, splitting, options.budget(), good_enough=good_enough)
    with incumbent.interruptible():
        improve(incumbent, first_draft(incumbent, seed), options)
    return incumbent.result()


def improve(incumbent: Incumbent, draft: Ints, options: SearchOptions, last_resort: Steps | None = None) -> None:
    """Go on from the first draft until the incumbent is done. `last_resort` gets a turn if that takes a while."""
    if incumbent.makespan is None and not incumbent.is_refuted:
        for proof in chain(overloads(incumbent.instance, incumbent.splitting), _overrun(incumbent)):
            if proof is not None:
                incumbent.refute(proof, "bounds")
            if incumbent.is_settled or (incumbent.is_done and incumbent.instance.operation_count > _SMALL):
                return
    if (
        not incumbent.is_done
        and incumbent.budget.seconds_left > _SECONDS_TO_SET_UP * incumbent.instance.operation_count
    ):
        core = Core(incumbent, draft if incumbent.starts is None else incumbent.starts)
        if not incumbent.is_done:
            run_portfolio(core, options, last_resort)


def _overrun(incumbent: Incumbent) -> Iterator[str]:
    """The proof that there is no schedule, if the bound lies past every deadline."""
    instance = incumbent.instance
    if incumbent.bound > (due := int(instance.deadline.max())):
        yield f"{incumbent.result().proof}, but every job is due by {format_time(due, instance.tick)}"


def name_culprits(incumbent: Incumbent, jobs: Ints, seed: int) -> None:
    """Say which of these infeasible `jobs` are to blame: drop ever smaller runs while the rest stay infeasible."""
    instance, budget = incumbent.instance, incumbent.budget
    trials = _MOST_TRIALS
    run, position = max(1, len(jobs) // 2), 0
    while run and trials and len(jobs) > 1 and not budget.is_spent:
        rest = np.delete(jobs, slice(position, position + run))
        trial = optimise(
            instance.subset(rest),
            time_limit=max(0.0, budget.seconds_left),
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
