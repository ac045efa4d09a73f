"""What the algorithms have in common: check the precondition, construct, verify, and state what is proved."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from blockshop.algorithms.plain import plain_obstacle, refuse
from blockshop.jit import seconds_compiling
from blockshop.model.arrays import Ints
from blockshop.model.bounds import Bound, lower_bound
from blockshop.model.errors import Bug, InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Milestone, Result, verified_schedule

NORMAL = "makespan = load"


def _clock() -> float:
    return time.perf_counter() - seconds_compiling()


@dataclass(frozen=True)
class Run:
    """One call of an algorithm: its instance, its options and its clock."""

    instance: Instance
    epsilon: float | None = None
    time_limit: float | None = None
    seed: int = 0
    workers: int | None = None
    began: float = field(default_factory=_clock)

    def __post_init__(self) -> None:
        if self.time_limit is not None and not self.time_limit >= 0:
            raise InputError(f"the time limit must be 0 seconds or more, not {self.time_limit!r}")

    def search(self, instance: Instance, good_enough: int = 0) -> tuple[Result, bool]:
        """What the search makes of `instance` in the time that is left, and whether Ctrl-C ended it."""
        from blockshop.search import optimise

        left = None if self.time_limit is None else max(0.0, self.time_limit - (_clock() - self.began))
        try:
            found = optimise(instance, time_limit=left, seed=self.seed, workers=self.workers, good_enough=good_enough)
        except Interrupted as interruption:
            return interruption.result, True
        return found, False

    def result(self, starts: Ints, algorithm: str, guarantee: str | None, proved: Bound | None = None) -> Result:
        """The verified result with these operation starts. `proved` is a bound that was found on the way."""
        schedule = verified_schedule(self.instance, starts, algorithm)
        bound = lower_bound(self.instance)
        if proved is not None and proved.value > bound.value:
            bound = proved
        seconds = _clock() - self.began
        return Result(
            status="optimal" if schedule.makespan == bound.value else "feasible",
            schedule=schedule,
            lower_bound=bound.value,
            algorithm=algorithm,
            proof=bound.reason,
            seconds=seconds,
            guarantee=guarantee,
            tick=self.instance.tick,
            instance=self.instance,
            history=(Milestone(seconds, schedule.makespan, bound.value),),
        )


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """An entry in the catalogue.

    `condition` and `build` are given only plain instances that have jobs. An algorithm that may call on the
    search says how in `with_search`.
    """

    name: str
    theorem: str
    guarantee: str
    build: Callable[[Instance], Ints | None] = field(repr=False)
    condition: Callable[[Instance], str | None] = field(default=lambda instance: None, repr=False)
    with_search: Callable[[Run], Result] | None = field(default=None, repr=False)

    @property
    def normal(self) -> bool:
        """Whether the theorem promises a normal schedule."""
        return self.guarantee == NORMAL

    @property
    def promise(self) -> str:
        """The guarantee with its source, as a result states it."""
        return f"{self.guarantee} ({self.theorem})"

    def obstacle(self, instance: Instance) -> str | None:
        """The condition that `instance` fails, with its numbers, or None if the theorem applies."""
        return plain_obstacle(instance) or (self.condition(instance) if instance.job_count else None)

    def construct(self, instance: Instance) -> Ints | None:
        """Unverified operation starts for an instance with no obstacle, or None if that would take the search."""
        return self.build(instance) if instance.job_count else np.zeros(0, dtype=np.int64)

    def run(
        self,
        instance: Instance,
        *,
        epsilon: float | None = None,
        time_limit: float | None = 10.0,
        seed: int = 0,
        workers: int | None = None,
    ) -> Result:
        """The verified result. The options matter only to an algorithm that may call on the search."""
        run = Run(instance, epsilon, time_limit, seed, workers)
        refuse(self.name, self.obstacle(instance))
        if self.with_search is not None:
            return self.with_search(run)
        starts = self.construct(instance)
        if starts is None:
            raise Bug(f"{self.name} built no schedule")
        return run.result(starts, self.name, self.promise if instance.job_count else None)
