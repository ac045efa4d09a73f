"""The search for a fit: without jitter while that makes progress, and then with it for the flows that clash."""

from collections.abc import Sequence

from blockshop.network.cycle.incumbent import CycleIncumbent
from blockshop.network.cycle.problem import Lags, Problem
from blockshop.network.cycle.search.attempt import Attempt
from blockshop.search.chance import generator
from blockshop.search.stage import Steps

_LEAST_PATIENCE = 50_000
_PATIENCE = 10_000  # for each operation
_STUBBORNNESS = 10  # times the patience, before all is given up for a new start
_MOST_REFITS = 6


def first_fit(problem: Problem, given: Sequence[Lags | None], copies: Sequence[int] | None = None) -> Attempt:
    """A board with everything on it, whatever the time limit. Some of it may clash."""
    attempt = Attempt(problem, given, generator(0, "first fit"), copies=copies)
    for _ in attempt.filling():
        pass
    return attempt


def first_fit_with_jitter(attempt: Attempt) -> Attempt:
    """Start again a few times, each with more flows unrolled."""
    for _ in range(_MOST_REFITS):
        if not attempt.fits and (copies := attempt.unrolled()):
            attempt = first_fit(attempt.problem, [flow.pinned for flow in attempt.problem.flows], copies)
    return attempt


def searching(incumbent: CycleIncumbent, draft: Attempt, seed: int, worker: int) -> Steps:
    """Repair the draft. When nothing is left to unroll and repair is stuck, begin again with twice the patience."""
    problem, chance = draft.problem, generator(seed, f"cycle {worker}")
    patience = _LEAST_PATIENCE + _PATIENCE * sum(len(flow.machines) for flow in problem.flows)
    attempt = Attempt(problem, draft.placement(), chance, copies=draft.copies)
    while True:
        yield from attempt.filling()
        yield from attempt.repairing(patience)
        copies = None if attempt.fits else attempt.unrolled()
        if copies is None:
            yield from attempt.repairing(_STUBBORNNESS * patience)
        if attempt.fits:
            incumbent.offer(problem, attempt.placement(), "search")
            return
        if copies:
            attempt = Attempt(problem, attempt.placement(), chance, copies=copies)
        else:
            attempt, patience = Attempt(problem, [flow.pinned for flow in problem.flows], chance), 2 * patience
