"""One board, from its first fit until nothing clashes or nothing improves."""

import math
from collections.abc import Sequence

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.network.cycle.problem import LONGEST, Lags, Problem
from blockshop.network.cycle.search.board import EFFORT, FEWEST, NOWHERE, QUEUED, lags_of, new_search
from blockshop.network.cycle.search.descent import culprits, fill, repair, tidy
from blockshop.search.stage import SLICE, Steps

_FLOW_EFFORT = 200  # to lay a board out
_MOST_COPIES = 5_000  # of one flow
_MOST_OPERATIONS = 100_000  # that unrolling may add


class Attempt:
    """Flows start from their `given` lags. One with none has so many `copies`, by default one, and a first fit."""

    def __init__(
        self,
        problem: Problem,
        given: Sequence[Lags | None],
        chance: Ints,
        *,
        copies: Sequence[int] | None = None,
        may_split: bool = True,
    ) -> None:
        self.problem, self._may_split = problem, may_split and not problem.whole
        self.copies = [1 if lags is None else len(lags) for lags in given] if copies is None else copies
        self._search = new_search(problem, self.copies, given, chance)

    @property
    def effort(self) -> int:
        return _FLOW_EFFORT * len(self.copies) + int(self._search.board.tally[EFFORT])

    @property
    def fits(self) -> bool:
        return not self._search.board.tally[QUEUED]

    def placement(self) -> list[Lags]:
        return lags_of(self.problem, self._search)

    def filling(self) -> Steps:
        """Those that repeat soonest go first, and of those, the ones with the least slack."""
        layout, done = self._search.layout, 0
        first = layout.first_of_copy[:-1]
        keys = layout.slack[layout.flow[first]], layout.kind[first], self._search.board.start[first] == NOWHERE
        order = np.lexsort((-layout.duration[first], *keys))
        yield self.effort
        while done < len(order):
            before, done = self.effort, fill(self._search, order, done, self._may_split, SLICE)
            if done == len(order):
                repair(self._search, self._may_split, 0)  # which finds the clashes
            yield self.effort - before

    def repairing(self, patience: int, limit: float = math.inf) -> Steps:
        """Until it fits, or `patience` has brought no fewer clashes than ever before, or the effort reaches `limit`."""
        tally, fewest, improved = self._search.board.tally, math.inf, 0
        while not self.fits and self.effort < limit:
            if tally[FEWEST] < fewest:
                fewest, improved = tally[FEWEST], self.effort
            elif self.effort > improved + patience:
                return
            before = self.effort
            repair(self._search, self._may_split, min(4 * SLICE, max(patience // 4, before // 8)))
            yield self.effort - before

    def tidying(self) -> Steps:
        """Join blocks and bring them forward, the earliest first. It must fit."""
        layout, done = self._search.layout, 0
        first = layout.first_of_copy[:-1]
        first = first[layout.is_pinned[layout.flow[first]] == 0]
        order = layout.copy[first[(self._search.board.start[first] % layout.periods[0]).argsort(kind="stable")]]
        while done < len(order):
            before, done = self.effort, tidy(self._search, order, done, SLICE)
            yield self.effort - before

    def clashing(self) -> list[tuple[int, int]]:
        """Each flow that has a clash, and one that it clashes with."""
        pairs = np.zeros((len(self._search.layout.flow), 2), np.int64)
        return [(one, other) for one, other in pairs[: culprits(self._search, pairs)].tolist()]

    def unrolled(self) -> list[int] | None:
        """More copies for some flows that may have jitter, or None if none can have more.

        A flow that clashes gets enough to dodge each packet of the other. Failing that, all get one for each packet.
        """
        flows, cycle = self.problem.flows, self.problem.cycle
        lengths = [flow.period * count for flow, count in zip(flows, self.copies, strict=True)]
        clashing = self.clashing()
        wishes = (
            [(one, lengths[other]) for one, other in clashing],
            [(one, cycle) for one, _ in clashing],
            [(one, cycle) for one in range(len(flows))],
        )
        for wish in wishes:
            copies = list(self.copies)
            room = _MOST_OPERATIONS - sum((count - 1) * len(f.machines) for f, count in zip(flows, copies, strict=True))
            for one, length in wish:
                flow = flows[one]
                count = math.lcm(copies[one] * flow.period, length) // flow.period
                added = (count - copies[one]) * len(flow.machines)
                if (
                    flow.jitter
                    and flow.pinned is None
                    and added <= room
                    and count <= min(_MOST_COPIES, LONGEST // flow.period)
                ):
                    copies[one], room = count, room - added
            if copies != list(self.copies):
                return copies
        return None
