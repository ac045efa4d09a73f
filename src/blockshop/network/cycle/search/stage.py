"""The search for a fit: without jitter while that makes progress, and then with it for the flows that clash."""

import itertools
from collections.abc import Sequence

from blockshop.network.cycle.incumbent import CycleIncumbent
from blockshop.network.cycle.problem import Lags, Problem
from blockshop.network.cycle.search.attempt import Attempt
from blockshop.network.cycle.search.unrolling import fewest_copies
from blockshop.search.budget import Budget
from blockshop.search.chance import generator
from blockshop.search.stage import EFFORT_PER_ITERATION, SECOND, Steps, Turn, taking_turns

_LEAST_PATIENCE = 50_000
_PATIENCE = 10_000  # for each operation
_STUBBORNNESS = 10  # times the patience, before all is given up for a new start
_JITTER_SHARES = 0.3, 1.5  # for workers in turn, beside 1 for the search without jitter
_MOST_REFITS = 6


def first_fit(problem: Problem, given: Sequence[Lags | None], budget: Budget) -> Attempt:
    """A board with everything on it, some of which may clash. Only on a very large one does `budget` stop it short."""
    copies = [least if lags is None else len(lags) for least, lags in zip(fewest_copies(problem), given, strict=True)]
    attempt = Attempt(problem, given, generator(0, "first fit"), copies=copies)
    for _ in attempt.filling():
        if attempt.effort > SECOND and budget.seconds_left <= 0:
            break
    return attempt


def first_fit_with_jitter(attempt: Attempt, budget: Budget) -> Attempt:
    """Start again a few times, each with more flows unrolled. A spent `budget` allows only a moment's work."""
    problem, spent = attempt.problem, 0
    for _ in range(_MOST_REFITS):
        if attempt.is_full and not attempt.fits and (copies := attempt.unrolled()):
            attempt = Attempt(
                problem, [flow.pinned for flow in problem.flows], generator(0, "first fit"), copies=copies
            )
            for effort in attempt.filling():
                spent += effort
                if spent > SECOND // 10 and (
                    budget.seconds_left <= 0 or spent > budget.iterations_left * EFFORT_PER_ITERATION
                ):
                    break
    return attempt


class Searcher:
    """One worker's search. It repairs the draft without adding jitter, and starts afresh when that is long stuck.

    From the first time that it is stuck at all, a share of the effort goes to a copy of its board on which flows that
    clash are unrolled. Both go on, because an unrolled flow is tied to its place by its jitter limit.
    """

    def __init__(self, incumbent: CycleIncumbent, draft: Attempt, seed: int, worker: int) -> None:
        self._incumbent, self._problem, self._chance = incumbent, draft.problem, generator(seed, f"cycle {worker}")
        self._jitter_share = _JITTER_SHARES[worker % len(_JITTER_SHARES)]
        self._steady = Attempt(draft.problem, draft.placement(), self._chance)
        self._patience = _LEAST_PATIENCE + _PATIENCE * sum(len(flow.machines) for flow in draft.problem.flows)

    def steps(self) -> Steps:
        yield from self._working(self._steady, self._patience)
        turns = [Turn(self._without_jitter(), 1.0), Turn(self._with_jitter(), self._jitter_share)]
        yield from taking_turns(self._incumbent, turns)

    def _without_jitter(self) -> Steps:
        for doublings in itertools.count():
            yield from self._working(self._steady, _STUBBORNNESS * self._patience << doublings)
            fresh = Attempt(
                self._problem,
                [flow.pinned for flow in self._problem.flows],
                self._chance,
                copies=fewest_copies(self._problem),
            )
            yield from self._working(fresh, self._patience)
            self._steady = fresh

    def _with_jitter(self) -> Steps:
        for doublings in itertools.count() if any(flow.jitter for flow in self._problem.flows) else ():
            attempt = self._steady
            while copies := attempt.unrolled():
                attempt = Attempt(self._problem, attempt.placement(), self._chance, copies=copies)
                yield from self._working(attempt, self._patience << doublings)
            if attempt is self._steady:
                return
            yield from self._working(attempt, _STUBBORNNESS * self._patience << doublings)

    def _working(self, attempt: Attempt, patience: int) -> Steps:
        if not attempt.is_full:
            yield from attempt.filling()
        yield from attempt.repairing(patience)
        if attempt.fits:
            self._incumbent.offer(self._problem, attempt.placement(), "search")
            yield 0  # and is not resumed, as the question is settled
