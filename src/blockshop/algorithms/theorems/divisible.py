"""Theorem 3.3: durations that divide one another give a normal schedule.

A chain is a set of durations in which each divides the next larger. The paper's powers αa^k are one, and its proof
needs no more than that.
"""

from itertools import combinations, pairwise

import numpy as np

from blockshop.algorithms.algorithm import NORMAL, Algorithm, Run
from blockshop.algorithms.no_idle import left_no_idle, packed, right_no_idle
from blockshop.algorithms.plain import plain_obstacle, refuse
from blockshop.model.arrays import Ints, sum_by
from blockshop.model.errors import PreconditionError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.text import listing
from blockshop.model.ticks import format_time
from blockshop.model.validation import MAX_HORIZON, whole_ticks

# Each step of a chain at least doubles, so no two chains hold this many durations.
_TOO_MANY = 2 * MAX_HORIZON.bit_length() + 1


def divisible(instance: Instance) -> Result:
    """Pack one chain from time 0 (LNIS) and another back from the load (RNIS), with the simple jobs between.

    Precondition: a plain instance in which two chains cover the multi-jobs' durations. They are found here.
    Guarantee: the makespan is the load (Theorem 3.3).
    Cost: a sort of the operations.
    """
    return ALGORITHM.run(instance)


def lnis(instance: Instance) -> Result:
    """Left no-idle scheduling: each machine runs its jobs longest first, from time 0 and without a pause.

    Precondition: a plain instance whose durations form one chain.
    Guarantee: the makespan is the load (Theorem 3.3).
    Cost: a sort of the operations.
    """
    run = Run(instance)
    refuse("lnis", plain_obstacle(instance) or _one_chain(instance))
    return run.result(left_no_idle(instance.operation_machine, instance.operation_duration), "lnis", ALGORITHM.promise)


def rnis(instance: Instance, *, finish: int | None = None) -> Result:
    """Right no-idle scheduling: the mirror image of `lnis`, ending at `finish`, which by default is the load."""
    run = Run(instance)
    refuse("rnis", plain_obstacle(instance) or _one_chain(instance))
    finish = instance.load if finish is None else whole_ticks("finish", finish)
    if finish < instance.load:
        end, load = (format_time(time, instance.tick) for time in (finish, instance.load))
        raise PreconditionError(f"rnis cannot finish at {end}: the load is {load}")
    starts = right_no_idle(instance.operation_machine, instance.operation_duration, finish)
    return run.result(starts, "rnis", ALGORITHM.promise if finish == instance.load else None)


def _one_chain(instance: Instance) -> str | None:
    for pair in pairwise(_distinct(instance.duration)):
        if _apart(*pair):
            shorter, longer = (format_time(duration, instance.tick) for duration in pair)
            return f"it needs each duration to divide the next larger, and {shorter} does not divide {longer}"
    return None


def _condition(instance: Instance) -> str | None:
    # Most instances fail among their first few jobs, which spares a pass over the rest.
    for jobs in (slice(16), slice(None)):
        durations = _distinct(instance.duration[jobs][instance.fanout[jobs] > 1])
        if _second_chain(durations) is None:
            # By Dilworth's theorem, what two chains cannot cover has three members that no chain joins.
            three = next(
                (a, b, c) for a, b, c in combinations(durations, 3) if _apart(a, b) and _apart(a, c) and _apart(b, c)
            )
            return (
                "it needs the multi-jobs' durations to form at most two chains of divisors, and none of "
                f"{listing([format_time(duration, instance.tick) for duration in three])} divides another"
            )
    return None


def _build(instance: Instance) -> Ints | None:
    multi = instance.fanout > 1
    second_chain = _second_chain(_distinct(instance.duration[multi]))
    if second_chain is None:
        return None
    second = multi & np.isin(instance.duration, second_chain)
    left, middle, right = (jobs[instance.operation_job].nonzero()[0] for jobs in (multi & ~second, ~multi, second))
    machine, duration = instance.operation_machine, instance.operation_duration
    left_ends = sum_by(machine[left], duration[left], len(instance.machines))
    starts = np.empty_like(duration)
    starts[left] = left_no_idle(machine[left], duration[left])
    starts[middle] = left_ends[machine[middle]] + packed(machine[middle], duration[middle])
    starts[right] = right_no_idle(machine[right], duration[right], instance.load)
    return starts


def _distinct(durations: Ints) -> list[int]:
    """The different durations in rising order, or enough of them to show that two chains are too few."""
    if len(durations) <= _TOO_MANY:
        return sorted(set(durations.tolist()))
    rising = np.sort(durations)
    return rising[np.diff(rising, prepend=0) > 0][:_TOO_MANY].tolist()  # type: ignore[no-any-return]


def _apart(one: int, other: int) -> bool:
    return bool(one % other and other % one)


def _second_chain(durations: list[int]) -> list[int] | None:
    """A chain that leaves a chain behind, if there is one: two-colour the graph of durations that are apart."""
    is_second: dict[int, bool] = {}
    for origin in durations:
        if origin in is_second:
            continue
        is_second[origin] = False
        reached = [origin]
        for duration in reached:
            for other in durations:
                if not _apart(duration, other):
                    continue
                if other not in is_second:
                    is_second[other] = not is_second[duration]
                    reached.append(other)
                elif is_second[other] == is_second[duration]:
                    return None
    return [duration for duration in durations if is_second[duration]]


ALGORITHM = Algorithm(name="divisible", theorem="Theorem 3.3", guarantee=NORMAL, condition=_condition, build=_build)
