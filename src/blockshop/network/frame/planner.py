"""The three stages of a plan under one clock: choose the wavelengths, solve, and merge."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.schedule import Schedule
from blockshop.network.assignment.wavelengths import Wavelengths
from blockshop.network.frame.merging import merged_plan, prepare, seconds_to_merge
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.search.budget import Budget
from blockshop.solver import solve


class Planner:
    """Its clock starts when it is made. `options` are those of `solve`."""

    def __init__(
        self, time_limit: float | None, on_improvement: Callable[[Plan], object] | None, **options: Any
    ) -> None:
        self._budget = Budget(time_limit)
        solve(Instance([]), time_limit=time_limit, **options)  # so that a bad option is refused before any work
        self._time_limit, self._options, self._on_improvement = time_limit, options, on_improvement
        self._merges = merges_after(options["algorithm"], options["splitting"])

    def plan(self, wavelengths: Wavelengths, initial: Plan | Schedule | None) -> Plan:
        if isinstance(initial, Plan):
            wavelengths.adopt(initial)
            if initial.result.schedule is None:
                raise InputError(f"the initial plan holds no schedule, as its status is {initial.result.status}")
            initial = initial.result.schedule
        try:
            if self._merges and wavelengths.may_split:
                prepare()
            self._choose(wavelengths)
            instance, present = wavelengths.fixed()
        except KeyboardInterrupt:
            raise PlanInterrupted(self._at_once(wavelengths)) from None
        return self._solve(instance, present, initial)

    def _choose(self, wavelengths: Wavelengths) -> None:
        spent = 0.0
        for _ in wavelengths.improve(self._time_limit, self._budget):
            # Whoever watches may stop us from another thread, and should then have a plan in hand.
            if self._on_improvement is not None and spent <= self._budget.seconds / 10:
                began = self._budget.seconds
                self._on_improvement(self._at_once(wavelengths))
                spent += self._budget.seconds - began

    def _at_once(self, wavelengths: Wavelengths) -> Plan:
        """A first plan for the best assignment so far."""
        instance, present = wavelengths.fixed()
        began = self._budget.seconds
        return present(_later(solve(instance, time_limit=0, **self._options), began))

    def _solve(self, instance: Instance, present: Callable[[Result], Plan], initial: Schedule | None) -> Plan:
        budget, watcher = self._budget, self._on_improvement
        left = None if math.isinf(budget.seconds_left) else max(budget.seconds_left, 0.0)
        if left and self._merges:
            left -= min(2 * seconds_to_merge(instance), left / 10)
        began = budget.seconds
        try:
            result = solve(
                instance,
                time_limit=left,
                **self._options,
                initial=initial,
                on_improvement=None if watcher is None else lambda found: watcher(present(_later(found, began))),
            )
        except Interrupted as interruption:
            found = present(_later(interruption.result, began))
            raise PlanInterrupted(merged_in_haste(found) if self._merges else found) from None
        found = present(_later(result, began))
        try:
            final = merged_plan(found, budget) if self._merges else found
        except KeyboardInterrupt:
            raise PlanInterrupted(found) from None
        if watcher is not None and final.frame_length != found.frame_length:
            watcher(final)
        return replace(final, result=replace(final.result, seconds=budget.seconds))


def merges_after(algorithm: str, splitting: str) -> bool:
    """Whether blocks may be merged. One of the paper's algorithms must give its own construction, untouched."""
    return splitting == "free" and algorithm not in ALGORITHMS


def merged_in_haste(plan: Plan) -> Plan:
    """As much merging as someone who has pressed Ctrl-C will wait for."""
    return merged_plan(plan, Budget(0.15))


def _later(result: Result, seconds: float) -> Result:
    """`result` on a clock that began so much earlier."""
    history = tuple(milestone._replace(seconds=milestone.seconds + seconds) for milestone in result.history)
    return replace(result, seconds=result.seconds + seconds, history=history)
