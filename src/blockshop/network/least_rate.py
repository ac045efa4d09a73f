"""The least line rate: the lowest at which traffic is found to fit, beside the highest at which it provably cannot.

A plan still holds at a higher rate, since every transmission may keep its start and end sooner. So a proof that nothing
fits at one rate covers all below it, and the search closes in on the least from both sides.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count

import msgspec

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.errors import BlockshopWarning, InputError, PreconditionError
from blockshop.model.schedule import Schedule
from blockshop.network.assignment.reconsidering import within
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.details import RateSearch
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.network.traffic import Traffic
from blockshop.network.trials import Trials, amended
from blockshop.network.units import format_rate
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions

_STEPS_IN_A_DECADE = 9000  # the rates tried have four figures
_FASTEST = 15 * _STEPS_IN_A_DECADE  # 1000 Tb/s
_FIRST_LEAP = 1.15  # times the bound
_FIRST_SECONDS, _FIRST_ITERATIONS, _GROWTH = 0.04, 100, 3  # for one trial, and from round to round
_DOWN, _UP = -1, 1
_SHARE_FOR_THE_PLAN = 0.05  # of the time limit, to shorten or polish the plan at the rate found


def plan_least_rate(
    traffic: Traffic,
    hardware: Hardware,
    wishes: Wishes,
    options: SearchOptions,
    *,
    initial: Plan | Schedule | None = None,
    keep: Plan | None = None,
    on_improvement: Callable[[Plan], object] | None = None,
) -> Plan:
    """The plan at the least rate found, or if there is none, the failure at the fastest. `hardware.rate` is not used.

    The time limit is for the whole search, and a limit on iterations for each rate that is tried.
    """
    budget = Budget(options.time_limit)
    if options.algorithm in ALGORITHMS:
        raise PreconditionError(f"{options.algorithm} takes no account of deadlines, so it cannot seek the least rate")
    if initial is not None:
        raise InputError("an initial plan is for one line rate, so the search for the least cannot start from it")
    if not traffic.streams and (traffic.arrays[2].counts < 0).all():
        raise InputError("nothing limits the line rate, as the traffic has no deadline or period: any rate will do")
    search = _Search(Trials(traffic, hardware, wishes, options, keep), options, budget, on_improvement)
    try:
        with warnings.catch_warnings(action="ignore", category=BlockshopWarning):  # of rates that nobody asked for
            search.run()
    except KeyboardInterrupt:
        if search.best is None:
            raise KeyboardInterrupt from None  # without the plan of a trial that settled nothing
        raise PlanInterrupted(search.presented()) from None
    return search.presented()


def _rate(step: int) -> Fraction:
    """Step 0 is 1 b/s, and the next is 1.001."""
    decade, place = divmod(step, _STEPS_IN_A_DECADE)
    return Fraction((1000 + place) * 10**decade, 1000)


def _step(rate: float) -> int:
    """The nearest."""
    decade = math.floor(math.log10(rate := max(rate, 1)))
    return min(decade * _STEPS_IN_A_DECADE + round(1000 * rate / 10**decade) - 1000, _FASTEST)


class _Search:
    """Nothing fits at step `_slow`, and the `best` plan is at step `_fast`. Each starts just outside the range."""

    def __init__(
        self, trials: Trials, options: SearchOptions, budget: Budget, watcher: Callable[[Plan], object] | None
    ) -> None:
        self._trials, self._options, self._budget, self._watcher = trials, options, budget, watcher
        self._slow, self._fast, self._proof = -1, _FASTEST + 1, ""
        self._stride = {_DOWN: _FASTEST, _UP: _FASTEST}
        self._reserve = _SHARE_FOR_THE_PLAN * min(budget.seconds_left, 600)
        self._seeds, self._quickest, self._was_cut_short = count(options.seed), math.inf, False
        self.best: Plan | None = None
        self._failure: Plan | None = None

    def run(self) -> None:
        self._bound_quickly()
        limits = replace(self._options, time_limit=0)
        self._find_any(limits)
        if self.best is not None:
            if self._may_go_on:
                self._try(self._slow + 1, limits)  # where the least rate often is
            self._advance(_DOWN, limits, doubts=4)
        for limits in self._rounds():
            gap, self._was_cut_short = self._gap, False
            if self.best is None:
                self._try(_FASTEST, limits)
            if self.best is not None:
                self._stride[_DOWN] *= _GROWTH  # longer trials may reach further
                self._advance(_DOWN, limits, doubts=3)
                self._advance(_UP, limits, doubts=1)
            if self._gap == gap and not self._was_cut_short:  # more time would change nothing
                break
        if self.best is not None:
            self._advance(_DOWN, limits, doubts=10)  # to the last figure, if the rounds have ended before the time
            self.best = self._trials.finished(_rate(self._fast), self.best, within(self._options, self._budget))

    def presented(self) -> Plan:
        plan = self.best or self._failure
        assert plan is not None
        found = None if self.best is None else format_rate(_rate(self._fast))
        too_slow = None if self._slow < 0 else format_rate(_rate(self._slow))
        search = RateSearch(found, too_slow, self._proof, settled=self._gap == 1)
        return amended(plan, seconds=self._budget.seconds).with_details(least_rate=msgspec.to_builtins(search))

    @property
    def _gap(self) -> int:
        return self._fast - self._slow

    @property
    def _spare_seconds(self) -> float:
        return self._budget.seconds_left - self._reserve

    @property
    def _may_go_on(self) -> bool:
        return self._gap > 1 and self._spare_seconds > self._quickest

    def _bound_quickly(self) -> None:
        """Use the arguments that need no search. Try them around the full load, then bisect while time allows."""
        open_from, full = _FASTEST + 1, _step(self._trials.rate_at_full_load())
        guesses = [full - 1, full, full + 1, full + _STEPS_IN_A_DECADE]
        while open_from - self._slow > 1:
            if self._slow >= 0 and self._budget.seconds_left < 2 * self._budget.seconds:
                return
            middle = (self._slow + open_from) // 2
            step = next((guess for guess in guesses if self._slow < guess < open_from), middle)
            if proof := self._trials.quick_proof(_rate(step)):
                self._slow, self._proof = step, proof
            else:
                open_from = step

    def _find_any(self, limits: SearchOptions) -> None:
        """Leap up from the bound until something fits."""
        bound, factor = _rate(self._slow + 1), _FIRST_LEAP
        while self.best is None and self._failure is None:
            self._try(_step(bound * factor), limits)
            factor = min(factor**3, 1e15)

    def _rounds(self) -> Iterator[SearchOptions]:
        """Ever longer limits for a trial."""
        seconds, iterations, most = _FIRST_SECONDS, _FIRST_ITERATIONS, self._options.iterations
        while self._may_go_on:
            if most is None:
                yield replace(self._options, time_limit=seconds)
            else:
                yield replace(self._options, time_limit=None, iterations=min(iterations, most))
                if iterations >= most:
                    return
            seconds, iterations = _GROWTH * seconds, _GROWTH * iterations

    def _advance(self, side: int, limits: SearchOptions, doubts: int) -> None:
        """Move one end towards the other: by halves, or by less after an undecided trial. So many of those end it."""
        while doubts and self._may_go_on:
            stride = max(min(self._stride[side], self._gap // 2), 1)
            is_decided = self._try((self._fast if side == _DOWN else self._slow) + side * stride, limits)
            self._stride[side] = 2 * stride if is_decided else max(stride // _GROWTH, 1)
            if not is_decided:
                doubts = doubts - 1 if stride > 1 else 0

    def _try(self, step: int, limits: SearchOptions) -> bool:
        """Plan at one rate, and say whether that moved either end."""
        seconds = min(math.inf if limits.time_limit is None else limits.time_limit, max(self._spare_seconds, 0))
        limits = replace(limits, time_limit=None if math.isinf(seconds) else seconds, seed=next(self._seeds))
        began, plan = self._budget.seconds, None
        try:
            plan = self._trials.attempt(_rate(step), limits, self.best)
        except InputError:  # at a low rate, times may be too long to count; any other fault is met at the fastest too
            if step == _FASTEST:
                raise
        spent = self._budget.seconds - began
        self._quickest = min(self._quickest, spent)
        self._was_cut_short |= limits.iterations is not None or spent > seconds / 4
        if plan is not None and plan.result.makespan is not None:
            self.best, self._fast = plan, step
        else:
            if step == _FASTEST:
                self._failure = plan
            if plan is None or not (proof := self._trials.proof_in(plan)):
                return False
            self._slow, self._proof = step, proof
        if self._watcher is not None and self.best is not None:
            self._watcher(self.presented())
        return True
