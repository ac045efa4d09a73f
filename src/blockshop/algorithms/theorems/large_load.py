"""Theorem 3.2: an instance whose load is large beside its longest duration has a normal schedule."""

from math import ceil

import numpy as np

from blockshop.algorithms.algorithm import NORMAL, Algorithm, Run
from blockshop.algorithms.cyclic_shift import cyclic_shift
from blockshop.algorithms.phases import phases, phases_factor
from blockshop.algorithms.theorems import srds
from blockshop.model.arrays import Ints
from blockshop.model.bounds import Bound
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.ticks import format_time


def large_load(
    instance: Instance, *, time_limit: float | None = 10.0, seed: int = 0, workers: int | None = None
) -> Result:
    """Glue the jobs, and schedule them as an open shop: by `phases` under (6), and by `cyclic_shift` under (7).

    Precondition: a plain instance with work on m machines and longest duration p, whose load is at least
    (16/3 m log₂ m + 61/9 m − 7.4)p, which is condition (6), or at least m²p, which is condition (7).
    Guarantee: the makespan is the load (Theorem 3.2). The constructions here are proved to reach it only from a load
    of (m² + m − 1)p. Should they fail below that, the search takes over with the options given, and the result's
    `algorithm` says so.
    Cost: a sort of the operations, plus a term in m alone.
    """
    return ALGORITHM.run(instance, time_limit=time_limit, seed=seed, workers=workers)


def _least_loads(instance: Instance) -> tuple[int, int]:
    """The loads that conditions (6) and (7) ask for."""
    machines, longest = int(np.count_nonzero(instance.machine_loads)), int(instance.duration.max())
    return ceil(phases_factor(machines) * longest), machines**2 * longest


def _condition(instance: Instance) -> str | None:
    least = _least_loads(instance)
    if instance.load >= min(least):
        return None
    six, seven, longest, load = (
        format_time(time, instance.tick) for time in (*least, int(instance.duration.max()), instance.load)
    )
    return (
        f"with {np.count_nonzero(instance.machine_loads):,} machines and a longest duration of {longest} it needs "
        f"a load of at least {six} (condition 6) or {seven} (condition 7), and the load is {load}"
    )


def _build(instance: Instance) -> Ints | None:
    for least, construction in zip(_least_loads(instance), (phases, cyclic_shift), strict=True):
        if instance.load >= least and (starts := construction(instance)) is not None:
            return starts
    return None


def _with_search(run: Run) -> Result:
    starts = ALGORITHM.construct(run.instance)
    if starts is not None:
        return run.result(starts, ALGORITHM.name, ALGORITHM.promise)
    found, interrupted = run.search(run.instance)
    if found.schedule is None:
        starts, builder = srds.build(run.instance), srds.ALGORITHM.name
    else:
        starts, builder = found.schedule.starts(run.instance), found.algorithm
    result = run.result(starts, f"{builder} (fallback from large-load)", None, Bound(found.lower_bound, found.proof))
    if interrupted:
        raise Interrupted(result)
    return result


ALGORITHM = Algorithm(
    name="large-load",
    theorem="Theorem 3.2",
    guarantee=NORMAL,
    condition=_condition,
    build=_build,
    with_search=_with_search,
)
