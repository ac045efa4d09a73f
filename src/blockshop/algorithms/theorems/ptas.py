"""Theorem 5.2: a linear-time approximation scheme for a fixed number of machines.

Why it works, with k large jobs that end by time C ≤ optimum: take the machine that ends last. If its small jobs are
done by C, some medium job runs at every moment after C, so it ends by C + ε × load. Otherwise, until its last small
job starts, it idles only while that job runs elsewhere or does not fit before one of k large operations, and
afterwards only while its last medium job runs elsewhere. `partition` keeps the sum of those within ε × load.
"""

import warnings
from fractions import Fraction
from math import floor, inf
from numbers import Real
from typing import NamedTuple

import numpy as np

from blockshop.algorithms.aggregates import by_length
from blockshop.algorithms.algorithm import Algorithm, Run
from blockshop.algorithms.dense import UNPLACED, dense
from blockshop.algorithms.theorems import greedy
from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.bounds import Bound
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.text import counted

DEFAULT_EPSILON = 0.1


class Partition(NamedTuple):
    """The large and the medium jobs, and the length up to which the rest, the small ones, may be glued."""

    large: Ints
    medium: Ints
    threshold: int


def ptas(
    instance: Instance,
    *,
    epsilon: float = DEFAULT_EPSILON,
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
) -> Result:
    """Schedule the few large jobs well, glue the small ones, and fill the holes greedily.

    Precondition: a plain instance, and ε > 0.
    Guarantee: the makespan is at most (1 + ε) times the optimum (Theorem 5.2). The large jobs may need the search,
    which gets the other options. If it runs out of time, there is a warning, and no `guarantee`.
    Cost: a sort of the operations, plus a term in m and ε alone, which is exponential.
    """
    return ALGORITHM.run(instance, epsilon=epsilon, time_limit=time_limit, seed=seed, workers=workers)


def partition(instance: Instance, epsilon: float) -> Partition:
    """Step 2, with the fewest large jobs, k, for which longest medium + (k + 1) × longest small ≤ ε × load.

    The medium jobs are the longest run after the large ones, by falling length, whose total is at most ε × load.
    """
    # Through its text, so that 0.1 is one tenth. No allowance above the horizon makes a difference.
    allowance = min(floor(Fraction(str(epsilon)) * instance.load), instance.horizon)
    length = instance.duration * instance.fanout
    if length.max(initial=0) <= allowance:
        return Partition(length[:0], length[:0], allowance)
    order = order_by(np.zeros_like(length), length.max() - length)
    falling, total = np.append(length[order], 0), offsets(length[order])
    first_small = total.searchsorted(total + allowance, side="right") - 1
    first_medium = np.arange(len(total))
    threshold = (allowance - np.where(first_small > first_medium, falling, 0)) // (first_medium + 1)
    large = int((falling[first_small] <= threshold).argmax())
    return Partition(order[:large], order[large : first_small[large]], int(threshold[large]))


def _fill_holes(instance: Instance, parts: Partition, large_starts: Ints) -> Ints:
    """Steps 1 and 4: glue the small jobs, and place them and the medium ones greedily around the large ones."""
    glued = by_length(instance, parts.threshold, exempt=np.concatenate([parts.large, parts.medium]))
    placed = np.full(len(glued.machine), UNPLACED)
    placed[glued.holder[instance.operations_of(parts.large)]] = large_starts
    unglued = np.bincount(glued.of_job) == 1
    return glued.unglued(dense(glued.aggregate, glued.machine, glued.duration, unglued, placed))


def _greedy_start(instance: Instance, parts: Partition) -> tuple[Instance, Ints, int]:
    """The large jobs alone, their greedy schedule and its makespan. One within the whole load is as good as any."""
    large = instance.subset(parts.large)
    starts = greedy.build(large) if large.job_count else parts.large
    return large, starts, int((starts + large.operation_duration).max(initial=0))


def _build(instance: Instance) -> Ints | None:
    parts = partition(instance, DEFAULT_EPSILON)
    _, starts, makespan = _greedy_start(instance, parts)
    return _fill_holes(instance, parts, starts) if makespan <= instance.load else None


def _with_search(run: Run) -> Result:
    instance, epsilon = run.instance, DEFAULT_EPSILON if run.epsilon is None else run.epsilon
    if isinstance(epsilon, bool) or not isinstance(epsilon, Real) or not 0 < float(epsilon) < inf:
        raise InputError(f"epsilon must be a number above 0, such as 0.1, not {epsilon!r}")
    parts = partition(instance, epsilon)
    large, starts, makespan = _greedy_start(instance, parts)
    bound, interrupted = Bound(0, ""), False
    if makespan > instance.load:  # step 3
        found, interrupted = run.search(large, good_enough=instance.load)
        bound = Bound(found.lower_bound, f"for the {counted(large.job_count, 'longest job')} alone, {found.proof}")
        if found.schedule is not None and found.schedule.makespan < makespan:
            starts, makespan = found.schedule.starts(large), found.schedule.makespan
    if instance.job_count:
        starts = _fill_holes(instance, parts, starts)
    solved = makespan <= max(instance.load, bound.value)
    guarantee = f"makespan ≤ (1 + {epsilon}) × optimum ({ALGORITHM.theorem})" if solved else None
    result = run.result(starts, ALGORITHM.name, guarantee, bound)
    if interrupted:
        raise Interrupted(result)
    if not solved:
        warnings.warn(
            f"ptas ran out of time on its {counted(large.job_count, 'large job')}, so it does not guarantee "
            f"1 + {epsilon} times the optimum; raise the time limit or epsilon",
            BlockshopWarning,
            stacklevel=4,
        )
    return result


ALGORITHM = Algorithm(
    name="ptas", theorem="Theorem 5.2", guarantee="makespan ≤ (1 + ε) × optimum", build=_build, with_search=_with_search
)
