"""The search for the assignment whose heaviest channel is lightest: rounds of annealing and of proof, each longer."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.network.assignment.annealing import anneal
from blockshop.network.assignment.bounds import least_load
from blockshop.network.assignment.exhaustive import FOUND, IMPOSSIBLE, PAUSED, explore, new_tree
from blockshop.network.assignment.hearing import Hearing, heaviest_first, heaviest_load
from blockshop.network.assignment.tally import NOWHERE, Tally, empty_tally, level, seat
from blockshop.search.budget import Budget
from blockshop.search.chance import generator

_FIRST_ROUND = 4_000_000  # steps, of which a few hundred million take a second
_SLICE = 2_000_000
_STAGES = 32
_HEATS = (0.03, 0.01, 0.1)
_LEAST_SECONDS = 0.15  # enough to settle a small case, whatever the time limit
_FEW_LISTENERS = 48  # With more, the exhaustive search goes on only while it raises the bound.
_MOST_CELLS = 2**24  # in a tally


class Chooser:
    """Holds the best `channel` for each listener, its heaviest `load`, and a `bound` for every assignment."""

    def __init__(self, hearing: Hearing, channels: int, seed: int) -> None:
        self._hearing, self._channels = hearing, min(channels, len(hearing.alone))
        self._chance = generator(seed, "assignment")
        self._by_load = (-hearing.alone).argsort(kind="stable")
        self._share = Budget(None)
        self.bound, self.proof = least_load(hearing, self._channels)
        self.channel = heaviest_first(hearing, self._channels)
        self.load = heaviest_load(hearing, self.channel)

    def offer(self, channel: Ints) -> None:
        """Take this assignment unless it is heavier than the best."""
        load = heaviest_load(self._hearing, channel)
        if load <= self.load:
            self.channel, self.load = channel.copy(), load

    def rounds(self, time_limit: float | None, budget: Budget) -> Iterator[None]:
        """Search until there is a proof, yielding before each round but the first.

        The number of rounds follows from `time_limit` alone, so that a run repeats, and they take about a fifth of it.
        Only on a slow machine does the clock end them, when half of what was left of `budget` has gone.
        """
        listeners = len(self._by_load)
        if self._channels in (1, listeners) or self._channels * listeners > _MOST_CELLS:
            return
        tally = empty_tally(self._hearing, self._channels)
        seat(self._hearing, tally, self._by_load[:0], tally.channel)  # so that loading Numba comes before the share
        self._share = Budget(max(_LEAST_SECONDS, budget.seconds_left / 2))
        if not self._seat(tally, np.full(listeners, NOWHERE)):
            return
        self.offer(tally.channel)
        self._level(tally)
        proving = True
        for number in range(_round_count(time_limit, len(self._hearing.member) + tally.shared.size)):
            if self.load == self.bound or self._share.is_spent:
                break
            if number:
                yield
            load, bound = self.load, self.bound
            self._anneal(tally, (2 if proving else 3) * _FIRST_ROUND << number, _HEATS[number % len(_HEATS)])
            if proving:
                self._close_in(_FIRST_ROUND << number)
                proving = self.bound > bound or listeners <= _FEW_LISTENERS
            if self.load < load:
                self._level(tally)

    def _anneal(self, tally: Tally, steps: int, heat: float) -> None:
        """Cool from a margin of one listener's load to a small part of it."""
        widest = float(self._hearing.alone.mean())
        narrowest = max(widest / 300, 0.5 * float(np.gcd.reduce(self._hearing.weight)))
        stages = max(_STAGES, steps // _SLICE)
        for margin in np.geomspace(widest, narrowest, stages).tolist():
            if self.load == self.bound or self._share.is_spent:
                return
            best = self.channel.copy()
            target = anneal(self._hearing, tally, best, self.load - 1, margin, heat, steps // stages, self._chance)
            self.channel, self.load = best, target + 1

    def _close_in(self, steps: int) -> None:
        """Try to prove the best load optimal, and failing that, to prove as much as can be."""
        outcome = FOUND
        while self.bound < self.load and outcome == FOUND:
            outcome = self._decide(self.load - 1, steps // 2)
        undecided = self.load - 1
        for _ in range(6):
            if self.bound >= min(undecided, self.load):
                return
            target = (self.bound + min(undecided, self.load) - 1) // 2
            if self._decide(target, steps // 8) == PAUSED:
                undecided = target

    def _decide(self, target: int, steps: int) -> int:
        tree, outcome = new_tree(self._hearing, self._channels), PAUSED
        for _ in range(math.ceil(steps / _SLICE)):
            if outcome == PAUSED and not self._share.is_spent:
                outcome = explore(self._hearing, tree, target, min(steps, _SLICE))
        if outcome == FOUND:
            self.offer(tree.tally.channel)
        elif outcome == IMPOSSIBLE:
            grain = int(np.gcd.reduce(self._hearing.weight))
            self.bound, self.proof = (target // grain + 1) * grain, "an exhaustive search found none lighter"
        return outcome

    def _level(self, tally: Tally) -> None:
        if self._seat(tally, self.channel):
            for _ in range(3):
                self._for_all(lambda listeners: level(self._hearing, tally, listeners, self.load))
            self.offer(tally.channel)

    def _seat(self, tally: Tally, wanted: Ints) -> bool:
        return self._for_all(lambda listeners: seat(self._hearing, tally, listeners, wanted))

    def _for_all(self, work: Callable[[Ints], int]) -> bool:
        """Give `work` the listeners, heaviest first and in slices. False if time ran out."""
        done, size = 0, 16
        while done < len(self._by_load):
            if self._share.is_spent:
                return False
            steps = work(self._by_load[done : done + size])
            done, size = done + size, size * 2 if steps < _SLICE else size
        return True


def _round_count(time_limit: float | None, words: int) -> int:
    """One more for each doubling of the limit: six for ten seconds, and as many for no limit.

    Steps are slower once the `words` of memory that they touch outgrow the processor's caches, so there are fewer.
    """
    seconds = 10 if time_limit is None or math.isinf(time_limit) else min(time_limit, 120)
    return max(1, int(math.log2(max(10 * seconds, 1))) - (words > 2**16) - (words > 2**20))
