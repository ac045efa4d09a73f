"""Every algorithm that applies, on one instance."""

import math
import warnings
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.comparison.layout import NOTHING, table
from blockshop.model.errors import BlockshopWarning, InputError, PreconditionError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.text import listing, printable
from blockshop.model.ticks import format_time
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions
from blockshop.solver import solve_with

_SEARCHES = ("dispatch", "search", "exact", "auto")
_SECONDS_TO_WARM_UP = 0.02
_JOBS_TO_WARM_UP = 30


@dataclass(frozen=True, repr=False)
class AlgorithmComparison:
    """The result of each algorithm that ran, and for each that does not apply, the condition that fails."""

    results: dict[str, Result] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)

    @property
    def lower_bound(self) -> int:
        """The best bound that any algorithm proved, against which all are measured."""
        return max((result.lower_bound for result in self.results.values()), default=0)

    def records(self) -> list[dict[str, Any]]:
        """One flat record for each algorithm that ran, as a data frame takes them. Times are in ticks."""
        bound = self.lower_bound
        return [
            {
                "algorithm": name,
                "status": "optimal" if result.makespan == bound else result.status,
                "makespan": result.makespan,
                "lower_bound": bound,
                "ratio": None if result.makespan is None else round(result.makespan / bound, 6) if bound else 1.0,
                "splits": None if result.schedule is None else result.schedule.splits,
                "seconds": round(result.seconds, 6),
                "guarantee": result.guarantee,
                "built_by": None if result.schedule is None else result.algorithm,
                "tick": result.tick,
            }
            for name, result in self.results.items()
        ]

    def summary(self) -> str:
        """A table for a person to read."""
        header = ["algorithm", ">makespan", ">ratio", ">seconds", "status", "guarantee"]
        parts = [table(header, [_row(record) for record in self.records()])]
        if self.results:
            best = max(self.results.values(), key=lambda result: (result.status == "infeasible", result.lower_bound))
            bound = f"Ratios are to the bound of {format_time(best.lower_bound, best.tick)}"
            parts.append(f"{'No schedule exists' if best.status == 'infeasible' else bound}: {printable(best.proof)}.")
        by_obstacle = defaultdict(list)
        for name, obstacle in self.skipped.items():
            by_obstacle[obstacle].append(name)
        if by_obstacle:
            lines = (f"  {listing(names, most=20)}: {printable(obstacle)}" for obstacle, names in by_obstacle.items())
            parts.append("\n".join(["Not applicable", *lines]))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return self.summary()


def compare_algorithms(
    instance: Instance,
    *,
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
    iterations: int | None = None,
    epsilon: float | None = None,
    on_progress: Callable[[AlgorithmComparison], object] | None = None,
) -> AlgorithmComparison:
    """Run the algorithms with a guarantee that apply, then each stage of the search alone, then `auto`.

    `time_limit` is for them all, and those that search get equal shares. `iterations` is for each, and `epsilon`
    for `ptas`. `on_progress` is given the comparison so far after each algorithm.
    """
    options = SearchOptions("ptas", time_limit, seed, workers, iterations, epsilon=epsilon)
    solve_with(Instance([]), options)  # checks epsilon
    if not isinstance(instance, Instance):
        raise InputError(f"compare_algorithms needs an Instance, not {type(instance).__name__}")
    budget = Budget(time_limit)
    skipped = {name: obstacle for name, entry in ALGORITHMS.items() if (obstacle := entry.obstacle(instance))}
    names = [*(name for name in ALGORITHMS if name not in skipped), *_SEARCHES]
    searchers = sum(name in _SEARCHES or ALGORITHMS[name].with_search is not None for name in names)

    def run(name: str, subject: Instance, seconds: float | None) -> Result:
        accuracy = epsilon if name == "ptas" else None
        return solve_with(subject, replace(options, algorithm=name, time_limit=seconds, epsilon=accuracy))

    # Otherwise the first algorithm to need a library would be charged for loading it.
    sample = instance.subset(np.arange(min(instance.job_count, _JOBS_TO_WARM_UP)))
    for name in names:
        with suppress(PreconditionError), warnings.catch_warnings(action="ignore", category=BlockshopWarning):
            run(name, sample, _SECONDS_TO_WARM_UP)

    share = max(budget.seconds_left, 0.0) / searchers
    results: dict[str, Result] = {}
    for name in names:
        try:
            results[name] = run(name, instance, None if math.isinf(share) else share)
        except PreconditionError as refusal:
            skipped[name] = str(refusal)
        if on_progress is not None:
            on_progress(AlgorithmComparison(dict(results), dict(skipped)))
    return AlgorithmComparison(results, skipped)


def _row(record: dict[str, Any]) -> list[str]:
    name, builder, found = record["algorithm"], record["built_by"], record["makespan"] is not None
    return [
        name if builder in (name, None) else f"{name} (by {builder})",
        format_time(record["makespan"], record["tick"]) if found else NOTHING,
        f"{record['ratio']:.4f}" if found else NOTHING,
        f"{record['seconds']:.3f}",
        record["status"],
        record["guarantee"] or NOTHING,
    ]
