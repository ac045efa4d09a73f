"""Of the plans that fit, a nicer one: with less jitter, then fewer splits, then less latency."""

from collections.abc import Sequence
from itertools import chain

from blockshop.network.cycle.problem import Lags, Problem, shortest_pattern
from blockshop.network.cycle.search.attempt import Attempt
from blockshop.network.cycle.search.unrolling import fewest_copies
from blockshop.search.budget import Budget
from blockshop.search.chance import generator
from blockshop.search.stage import EFFORT_PER_ITERATION, Steps

_EFFORT = 6_000_000  # for each of the two kinds of flaw
_PATIENCE = 2_000  # for each flow, in one try


def polished(problem: Problem, placement: Sequence[Lags], seed: int, budget: Budget) -> list[Lags]:
    """Another placement that fits, after a fixed effort and a pass or two over the flows, as far as `budget` allows."""
    polisher = _Polisher(problem, placement, seed)
    for effort in chain([0], polisher.steps()):
        budget.iterations_left -= effort / EFFORT_PER_ITERATION
        if budget.is_spent:
            break
    return polisher.best


class _Polisher:
    def __init__(self, problem: Problem, placement: Sequence[Lags], seed: int) -> None:
        self.best = list(map(shortest_pattern, placement))
        self._problem, self._chance = problem, generator(seed, "polish")

    def steps(self) -> Steps:
        problem = self._problem
        if uneven := [one for one, lags in enumerate(self.best) if len(lags) > 1]:
            fewest = fewest_copies(problem)
            yield from self._mending([one for one in uneven if fewest[one] == 1], may_split=True)
        blocks = {one: len(set(lags[0].tolist())) for one, lags in enumerate(self.best) if len(lags) == 1}
        split = [one for one, count in blocks.items() if count > problem.fewest_blocks(problem.flows[one])]
        yield from self._mending(split, may_split=False)
        attempt = Attempt(problem, self.best, self._chance)
        yield from attempt.filling()
        for _ in range(2):  # the second pass uses the room that the first has made
            yield from attempt.tidying()
            self.best = attempt.placement()

    def _mending(self, flawed: list[int], *, may_split: bool) -> Steps:
        """Place these flows afresh, whole and without jitter, and repair. If that fails, try each half, and so on."""
        flows, spent = self._problem.flows, 0
        batches = [sorted((one for one in flawed if flows[one].pinned is None), key=lambda one: flows[one].duration)]
        while batches and spent < _EFFORT and (batch := batches.pop()):
            afresh = set(batch)
            given = [None if one in afresh else lags for one, lags in enumerate(self.best)]
            attempt = Attempt(self._problem, given, self._chance, may_split=may_split)
            yield from attempt.filling()
            yield from attempt.repairing(_PATIENCE * (len(flows) + 20), max((_EFFORT - spent) // 2, _EFFORT // 16))
            spent += attempt.effort
            if attempt.fits:
                self.best = list(map(shortest_pattern, attempt.placement()))
            elif len(batch) > 1:
                batches += batch[len(batch) // 2 :], batch[: len(batch) // 2]
