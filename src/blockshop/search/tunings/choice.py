"""The best family for one transmitter, by branch and bound on the linear program."""

import heapq
from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from blockshop.search.stage import Steps
from blockshop.search.tunings.completion import complete
from blockshop.search.tunings.demand import Demand, Set, bits
from blockshop.search.tunings.merging import merged_members
from blockshop.search.tunings.pieces import MOST_PIECES, pieces_of

if TYPE_CHECKING:
    from blockshop.search.tunings.program import Program, Solution

_EFFORT_PER_BIT = 250  # of each set, to complete a family
_EFFORT_PER_VARIABLE = 1_000  # to build the program
_FEW_SETS = 200
_WHOLE = 1e-6  # a value so near to 0 or 1 counts as that


class Choice:
    """The best `family` so far with its `loss`, and a `least_loss` that no family goes below.

    The two meet by the end of `improving`, unless the demand had to be relaxed.
    """

    def __init__(self, demand: Demand) -> None:
        self.demand, self.family = demand, complete(demand, [])
        self.loss, self.least_loss = demand.loss(self.family), 0
        self.effort_to_complete = _EFFORT_PER_BIT * demand.bit_count()
        self._try([bit for wanted in demand.work for bit in bits(wanted)])

    def improving(self, most_pieces: int = MOST_PIECES) -> Steps:
        """Lower `loss` and raise `least_loss`, with a program of at most so many pieces."""
        from blockshop.search.tunings.program import Program  # loads OR-Tools

        pieces = pieces_of(self.demand, most_pieces)
        yield pieces.effort
        # Merging is quick where the sets are few, and the only hope where the program is slow or relaxed.
        if len(self.demand.work) <= _FEW_SETS or pieces.loose or len(pieces.of) < len(self.demand.work):
            self._try((yield from merged_members(self.demand)))
        program = Program(self.demand, pieces)
        yield _EFFORT_PER_VARIABLE * program.size
        yield from self._branching(program)

    def _branching(self, program: "Program") -> Steps:
        """Dive from the branch with the least bound until it is cut off, again and again."""
        age, settled = count(), self.loss  # the least bound of the branches that ended without being cut off
        branches: list[tuple[int, int, dict[int, int]]] = [(0, next(age), {})]
        while branches and branches[0][0] < min(self.loss, settled):
            bound, _, fixed = heapq.heappop(branches)
            while bound < self.loss:
                solution = yield from program.solve(fixed)
                variable = None
                if solution is not None:
                    bound = max(bound, solution.least_loss)
                    self.least_loss = min(self.loss, settled, bound, branches[0][0] if branches else bound)
                    self._try(solution.favoured)
                    yield self.effort_to_complete
                    variable = _undecided(program, solution)
                if solution is None or variable is None:
                    settled = min(settled, bound)
                    break
                nearer = int(solution.values[variable] > 0.4)
                heapq.heappush(branches, (bound, next(age), fixed | {variable: 1 - nearer}))
                fixed = fixed | {variable: nearer}
        self.least_loss = min(self.loss, settled)

    def _try(self, promising: Iterable[Set]) -> None:
        family = complete(self.demand, promising)
        if (loss := self.demand.loss(family)) < self.loss:
            self.family, self.loss = family, loss


def _undecided(program: "Program", solution: "Solution") -> int | None:
    """The variable to branch on: a member if any is in doubt, and rather a narrow one, on which more sets depend."""
    doubt = np.minimum(solution.values, 1 - solution.values)
    doubt[doubt < _WHOLE] = 0
    of_members = doubt[: len(program.members)] / [member.bit_count() for member in program.members]
    if not doubt.any():
        return None
    return int((of_members if of_members.any() else doubt).argmax())
