"""The stages of a frame under one clock: choose the wavelengths, solve, try other wavelengths, and merge."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.bounds import lower_bound
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.schedule import Schedule
from blockshop.model.validation import NO_DEADLINE
from blockshop.network.assignment.reconsidering import Reconsideration, can_reconsider, within
from blockshop.network.assignment.strain import Burden
from blockshop.network.assignment.wavelengths import Wavelengths, Wishes
from blockshop.network.demand import Demand
from blockshop.network.frame.merging import merged_plan, prepare, seconds_to_merge
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.network.traffic import Traffic
from blockshop.network.wiring import Wiring
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions
from blockshop.solver import solve_with

_SHARE_BEFORE_RIVALS = 0.3  # of the time left, for the lightest assignment when others may do better
_SHARE_FOR_RIVALS = 0.6  # of what is left after that
_EFFORT_FOR_A_FLOOR = 3_000


def plan_frame(
    traffic: Traffic,
    hardware: Hardware,
    wishes: Wishes,
    options: SearchOptions,
    *,
    initial: Plan | Schedule | None = None,
    on_improvement: Callable[[Plan], object] | None = None,
) -> Plan:
    """Times that no decimal tick holds are rounded on the safe side. If deadlines then fail, the true times decide."""
    budget = Budget(options.time_limit)
    continues_exact = isinstance(initial, Plan) and "/" in str(initial.instance.tick)
    demand = Demand(traffic, hardware, exact=continues_exact)
    may_retry = demand.timing.rounded and initial is None and bool((demand.timing.deadline < NO_DEADLINE).any())
    share = 0.5 if may_retry else 1.0
    plan = _Planner(demand, within(options, budget, share), budget, on_improvement).plan(wishes, initial)
    if may_retry and plan.result.schedule is None:
        try:
            demand = Demand(traffic, hardware, exact=True)
        except InputError:  # the true times are too fine to count, so nothing is known of them
            proof = "there is none once times are rounded to picoseconds, and the true times are too fine to count"
            doubt = replace(plan.result, status="unknown", lower_bound=0, proof=proof)
            return plan.with_result(doubt) if plan.result.status == "infeasible" else plan
        return _Planner(demand, within(options, budget), budget, on_improvement).plan(wishes, None)
    if demand.timing.rounded:
        warnings.warn(
            "No decimal tick of a picosecond or more keeps every time exact, so times are rounded to whole "
            "picoseconds on the safe side: deadlines down, and durations, releases and tuning up",
            BlockshopWarning,
            stacklevel=4,
        )
    return plan


def merged_in_haste(plan: Plan, options: SearchOptions) -> Plan:
    """As much merging as someone who has pressed Ctrl-C will wait for."""
    return merged_plan(plan, Budget(0.15)) if _merges(options) and plan.cycle is None else plan


def _merges(options: SearchOptions) -> bool:
    """Whether blocks may be merged. One of the paper's algorithms must give its own construction, untouched."""
    return options.splitting == "free" and options.algorithm not in ALGORITHMS


class _Planner:
    """Its time limit counts from when it is made, and `clock` tells the seconds that its results report."""

    def __init__(
        self, demand: Demand, options: SearchOptions, clock: Budget, on_improvement: Callable[[Plan], object] | None
    ) -> None:
        self._demand, self._options, self._clock, self._watcher = demand, options, clock, on_improvement
        self._budget = Budget(options.time_limit)
        self._best: Plan | None = None

    def plan(self, wishes: Wishes, initial: Plan | Schedule | None) -> Plan:
        demand, options = self._demand, self._options
        wavelengths = Wavelengths(wishes, demand.messages, demand.timing.duration, options.seed)
        if isinstance(initial, Plan):
            wavelengths.adopt(initial, "initial")
            if initial.result.schedule is None:
                raise InputError(f"the initial plan holds no schedule, as its status is {initial.result.status}")
            initial = initial.result.schedule
        try:
            if _merges(options) and wishes.channels != 1 and (demand.messages.fanout > 1).any():
                prepare()
            self._choose(wavelengths)
            found = self._scheduled(wavelengths, initial)
            final = merged_plan(found, self._budget) if _merges(options) else found
        except KeyboardInterrupt as interruption:
            best = self._best or self._solved(wavelengths.wiring(), replace(options, time_limit=0), quietly=True)
            raise PlanInterrupted(
                merged_in_haste(best, options) if isinstance(interruption, Interrupted) else best
            ) from None
        self._offer(final, announce=final.frame_length != found.frame_length)
        return final.with_result(replace(final.result, seconds=self._clock.seconds))

    def _choose(self, wavelengths: Wavelengths) -> None:
        spent = 0.0
        for _ in wavelengths.improve(self._options.time_limit, self._budget):
            # Whoever watches may stop us from another thread, and should then have a plan in hand.
            if self._watcher is not None and spent <= self._budget.seconds / 10:
                began = self._budget.seconds
                self._watcher(self._solved(wavelengths.wiring(), replace(self._options, time_limit=0), quietly=True))
                spent += self._budget.seconds - began

    def _scheduled(self, wavelengths: Wavelengths, initial: Schedule | None) -> Plan:
        wiring = wavelengths.wiring()
        instance = self._demand.instance(wiring)
        if wavelengths.is_open and initial is None and self._options.algorithm not in ALGORITHMS:
            return self._reconsidered(wavelengths, wiring, instance)
        return self._solved(wiring, self._time_for(instance), instance, initial)

    def _reconsidered(self, wavelengths: Wavelengths, lightest: Wiring, instance: Instance) -> Plan:
        """The lightest assignment's plan, or a better one's. The best of all then gets the time that is left."""
        timing, budget = self._demand.timing, self._budget
        lasers = 1 if self._options.splitting == "full" else instance.lasers
        burden = Burden(
            self._demand.messages, timing.duration, timing.tuning, lasers, (timing.release, timing.deadline)
        )
        has_rivals = can_reconsider(wavelengths, burden)
        by_load = instance.first_release + lightest.details["assignment"]["load"]
        is_doubtful = has_rivals and (instance.has_deadlines or self._bound(instance) > by_load)
        first = self._solved(lightest, self._time_for(instance, _SHARE_BEFORE_RIVALS if is_doubtful else 1), instance)

        floor: float = instance.first_release + wavelengths.least_load
        if has_rivals and (first.result.makespan or math.inf) > floor:
            floor = max(floor, self._floor_for_any_number())
        rivals = Reconsideration(first, wavelengths, self._attempt, within(self._options, budget, _SHARE_FOR_RIVALS))
        # A frame that is only the load can be beaten only by a lighter assignment, which has been sought already.
        rivals.run(burden, int(timing.deadline.max()), floor, walk=first.result.makespan != by_load)

        best, so_far = rivals.best, rivals.best.result
        if so_far.status in ("feasible", "unknown") and (is_doubtful or best is not first):
            best = self._solved(rivals.wiring, self._time_for(best.instance), best.instance, so_far.schedule, so_far)
        return rivals.concluded(best)

    def _attempt(self, wiring: Wiring, options: SearchOptions, to_beat: float) -> Plan | None:
        instance = self._demand.instance(wiring)
        if self._bound(instance) >= to_beat:
            return None
        plan = self._solved(wiring, options, instance, quietly=True)
        if (plan.result.makespan or math.inf) < to_beat:
            self._offer(plan)
        return plan

    def _floor_for_any_number(self) -> float:
        """A frame that no assignment to any number of wavelengths can beat, or infinity if none has a plan."""
        options = replace(
            within(self._options, self._budget, 0.1), algorithm="auto", workers=1, iterations=_EFFORT_FOR_A_FLOOR
        )
        whole = options.splitting == "none"
        result = solve_with(self._demand.relaxed, replace(options, splitting="none" if whole else "free"))
        return math.inf if result.status == "infeasible" else result.lower_bound

    def _solved(
        self,
        wiring: Wiring,
        options: SearchOptions,
        instance: Instance | None = None,
        initial: Schedule | None = None,
        earlier: Result | None = None,
        *,
        quietly: bool = False,
    ) -> Plan:
        """One solve, on our clock. One that goes on from an `earlier` result keeps that one's credit and proof."""
        began = self._clock.seconds

        def present(result: Result) -> Plan:
            history = tuple(step._replace(seconds=step.seconds + began) for step in result.history)
            result = replace(result, seconds=result.seconds + began, history=history)
            return self._demand.plan(wiring, result if earlier is None else _continued(earlier, result))

        watch = None if quietly or self._watcher is None else lambda result: self._offer(present(result))
        try:
            plan = present(
                solve_with(instance or self._demand.instance(wiring), options, initial=initial, on_improvement=watch)
            )
        except Interrupted as interruption:
            if not quietly:
                self._best = present(interruption.result)
            raise
        if not quietly:
            self._offer(plan, announce=False)
        return plan

    def _offer(self, plan: Plan, *, announce: bool = True) -> None:
        self._best = plan
        if announce and self._watcher is not None:
            self._watcher(plan)

    def _time_for(self, instance: Instance, share: float = 1.0) -> SearchOptions:
        """The options of a solve that leaves time to merge."""
        options = within(self._options, self._budget, share)
        if not (options.time_limit and _merges(options)):
            return options
        return replace(
            options, time_limit=options.time_limit - min(2 * seconds_to_merge(instance), options.time_limit / 10)
        )

    def _bound(self, instance: Instance) -> int:
        return lower_bound(instance, splitting=self._options.splitting).value


def _continued(earlier: Result, later: Result) -> Result:
    if later.algorithm == "initial":
        later = replace(later, algorithm=earlier.algorithm)
    if later.status != "infeasible" and earlier.lower_bound > later.lower_bound:
        status = "optimal" if later.makespan == earlier.lower_bound else later.status
        later = replace(later, status=status, lower_bound=earlier.lower_bound, proof=earlier.proof)
    length = earlier.makespan or math.inf
    news = (
        step for step in later.history if (step.makespan or math.inf) < length or step.lower_bound > earlier.lower_bound
    )
    return replace(later, history=(*earlier.history, *news))
