"""When the lightest assignment disappoints, plan others, and keep track of what that proves about them all."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

from blockshop.model.arrays import Ints
from blockshop.network.assignment.rivals import all_lighter, canonical, walks
from blockshop.network.assignment.strain import Burden, Strain
from blockshop.network.assignment.wavelengths import Wavelengths
from blockshop.network.plans import Plan
from blockshop.network.wiring import Wiring
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions

Attempt: TypeAlias = Callable[[Wiring, SearchOptions, float], Plan | None]
"""Plans one wiring. It may give None instead, if a bound shows that no frame is shorter than the third argument."""

_EFFORTS = (300, 3_000, 30_000)  # iterations for each rival that is still undecided, round by round
_ALLOWANCE = 10  # times a limit on iterations, for all the rivals that stay undecided
_PATIENCE = 5  # walks in a row that bring no shorter frame
_PATIENCE_WITHOUT_A_PLAN = 60
_MOST_CELLS = 500_000  # messages × nodes


def within(options: SearchOptions, budget: Budget, share: float = 1.0) -> SearchOptions:
    """`options` with this share of the time that `budget` has left."""
    return replace(
        options, time_limit=None if math.isinf(budget.seconds_left) else share * max(budget.seconds_left, 0.0)
    )


def can_reconsider(wavelengths: Wavelengths, burden: Burden) -> bool:
    return wavelengths.is_open and len(burden.messages) * len(burden.messages.nodes) <= _MOST_CELLS


class Reconsideration:
    """Holds the `best` plan, starting from the `first`, which has the lightest assignment, and that plan's `wiring`.

    A cycle has no length to shorten, so any plan of one will do.
    """

    def __init__(self, first: Plan, wavelengths: Wavelengths, attempt: Attempt, options: SearchOptions) -> None:
        self.best, self.wiring = first, wavelengths.wiring()
        self._wavelengths, self._attempt, self._options = wavelengths, attempt, options
        self._lightest, self._budget = (
            canonical(wavelengths.lightest).tobytes(),
            Budget(options.time_limit, options.iterations and _ALLOWANCE * options.iterations),
        )
        self._tried: set[bytes] = set()
        self._floor = 0.0  # no assignment has a shorter frame

    def run(self, burden: Burden, capacity: float, floor: float = 0, *, walk: bool = True) -> None:
        """No channel can carry more than `capacity`, such as the last deadline, and no frame is shorter than `floor`.

        Rivals are all tried if they are few, and otherwise sought by random walks, if `walk` allows.
        """
        wavelengths = self._wavelengths
        channels, limit = (
            min(wavelengths.wishes.channels or 1, len(wavelengths.nodes)),
            min(capacity + 1, _length(self.best)),
        )
        self._floor = math.inf if wavelengths.least_load > capacity else floor
        if self._is_settled or not can_reconsider(wavelengths, burden):
            return
        strain = Strain(burden, wavelengths.wishes.tunable, wavelengths.nodes, channels)
        rivals = all_lighter(wavelengths.hearing, channels, limit)
        if rivals is not None:
            self._try_all(sorted(rivals, key=strain))
        elif walk:
            self._try_some(walks(strain, wavelengths.lightest, channels, self._options.seed, self._budget))

    def concluded(self, plan: Plan) -> Plan:
        """`plan`, which is the best or an improvement on it, with a note of what was tried and proved."""
        is_proved = plan.result.status in ("optimal", "infeasible") and _length(plan) <= self._floor
        more = {"tried": len(self._tried) + 1} if self._tried else {}
        if is_proved and (plan.cycle is None or plan.result.status == "infeasible"):
            more["conclusive"] = True
        return plan.with_details(assignment=plan.notes.stated["assignment"] | more) if more else plan

    @property
    def _is_settled(self) -> bool:
        return _length(self.best) <= self._floor

    def _try_all(self, rivals: list[Ints]) -> None:
        """Those that are not listed are too heavy to beat the best, so the least bound of these is one for all."""
        bounds = [_bound(self.best) if rival.tobytes() == self._lightest else 0.0 for rival in rivals]
        for effort in _EFFORTS:
            for place, rival in enumerate(rivals):
                if bounds[place] < _length(self.best) and not (self._is_settled or self._budget.is_spent):
                    bounds[place] = max(bounds[place], self._try(rival, effort))
            if effort >= (self._options.iterations or math.inf):
                break
        self._floor = max(self._floor, min([*bounds, _length(self.best)]))

    def _try_some(self, rivals: Iterable[Ints]) -> None:
        misses = 0
        for rival in rivals:
            before = self.best
            if rival.tobytes() not in self._tried:
                self._try(rival, _EFFORTS[1])
            misses = misses + 1 if self.best is before else 0
            if self._is_settled or misses == (_PATIENCE if _length(before) < math.inf else _PATIENCE_WITHOUT_A_PLAN):
                return

    def _try(self, rival: Ints, effort: int) -> float:
        """Plan one rival, and return the bound that this proves for it."""
        if rival.tobytes() != self._lightest:
            self._tried.add(rival.tobytes())
        options = replace(
            within(self._options, self._budget), workers=1, iterations=min(effort, self._options.iterations or effort)
        )
        wiring, length = self._wavelengths.wiring(rival), _length(self.best)
        plan = self._attempt(wiring, options, length)
        if plan is None:
            return length
        self._budget.iterations_left -= effort * (_bound(plan) < min(length, _length(plan)))
        if _length(plan) < length:
            self.best, self.wiring = plan, wiring
        return _bound(plan)


def _length(plan: Plan) -> float:
    if plan.result.status in ("infeasible", "unknown"):
        return math.inf
    return 0 if plan.cycle else plan.result.makespan or 0


def _bound(plan: Plan) -> float:
    if plan.result.status == "infeasible":
        return math.inf
    return 0 if plan.cycle else plan.result.lower_bound
