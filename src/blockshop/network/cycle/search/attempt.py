"""One board, from its first fit until nothing clashes or nothing improves."""

import math
from collections.abc import Sequence

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.network.cycle.problem import Lags, Problem
from blockshop.network.cycle.search.board import NOWHERE, lags_of, new_board
from blockshop.network.cycle.search.descent import fill, repair
from blockshop.network.cycle.search.unrolling import granted
from blockshop.search.stage import SLICE, Steps

_FLOW_EFFORT = 200  # to lay a board out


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
        self.problem, self._may_split, self._is_full = problem, may_split and not problem.whole, False
        self.copies = [1 if lags is None else len(lags) for lags in given] if copies is None else copies
        self._board = new_board(problem, self.copies, given, chance)
        self._operations, self._state = self._board.operations, self._board.state[0]
        self._firsts = np.flatnonzero(np.diff(self._operations["copy"], prepend=-1))

    @property
    def effort(self) -> int:
        return _FLOW_EFFORT * len(self.copies) + int(self._state.effort)

    @property
    def is_full(self) -> bool:
        return self._is_full

    @property
    def fits(self) -> bool:
        return self._is_full and not self._state.live

    def placement(self) -> list[Lags]:
        return lags_of(self._board)

    def filling(self) -> Steps:
        """After those that were given, those that repeat soonest, and of those, the ones with the least slack."""
        copies = self._operations[self._firsts]
        yield self.effort
        order = np.lexsort((-copies["duration"], copies["slack"], copies["kind"], copies["start"] == NOWHERE))
        yield from self._placing(self._firsts[order])

    def tidying(self) -> Steps:
        """Join blocks and bring them forward, the earliest first. It must fit."""
        firsts = self._firsts[self._operations["is_pinned"][self._firsts] == 0]
        phases = self._operations["start"][firsts] % self._state.shortest
        yield from self._placing(firsts[phases.argsort(kind="stable")])

    def repairing(self, patience: int, limit: float = math.inf) -> Steps:
        """Until it fits, or `patience` has brought no fewer clashes than ever before, or the effort reaches `limit`."""
        fewest, improved = math.inf, 0
        while not self.fits and self.effort < limit:
            if self._state.fewest < fewest:
                fewest, improved = self._state.fewest, self.effort
            elif self.effort > improved + patience:
                return
            before = self.effort
            repair(self._board, self._may_split, min(4 * SLICE, patience // 4))
            yield self.effort - before

    def unrolled(self) -> list[int] | None:
        """More copies for some flows that may have jitter, or None if none can have more.

        A flow that clashes gets enough to dodge each packet of the other. Failing that, all get one for each packet.
        """
        operations, cycle = self._operations, self.problem.cycle
        clashing = operations[operations["rival"] >= 0]
        rivals, flows = operations[clashing["rival"]], clashing["flow"].tolist()
        wishes = (
            zip(flows, (rivals["period"] * rivals["copies"]).tolist(), strict=True),
            ((one, cycle) for one in flows),
            ((one, cycle) for one in range(len(self.copies))),
        )
        return next(filter(None, (granted(self.problem, self.copies, list(wish)) for wish in wishes)), None)

    def _placing(self, firsts: Ints) -> Steps:
        done = 0
        while done < len(firsts):
            before, done = self.effort, fill(self._board, firsts, done, self._may_split, SLICE)
            self._is_full |= done == len(firsts)
            yield self.effort - before
