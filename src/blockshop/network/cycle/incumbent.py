"""The one owner of the best timetable, or of the proof that there is none. Stages report to it from any thread."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from blockshop.model.errors import Bug
from blockshop.network.cycle.problem import Lags, Problem
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.timetable import Timetable, timetable_of
from blockshop.network.cycle.verifier import verify_cycle
from blockshop.search.budget import Budget


class Fit(NamedTuple):
    """A verified timetable, and the placement that it was made from."""

    problem: Problem
    placement: Sequence[Lags]
    timetable: Timetable
    algorithm: str
    score: tuple[int, int, float]


class CycleIncumbent:
    """Verifies a placement before it accepts it. The first one settles the question, and a better one replaces it."""

    def __init__(self, request: Request, budget: Budget, on_improvement: Callable[[Fit], object] | None = None) -> None:
        self.request, self.budget = request, budget
        self.fit: Fit | None = None
        self.proof, self.prover = "", "none"
        self._on_improvement, self._closed, self._lock = on_improvement, False, threading.RLock()

    @property
    def is_settled(self) -> bool:
        return self.fit is not None or bool(self.proof)

    @property
    def is_done(self) -> bool:
        return self._closed or self.is_settled or self.budget.is_spent

    @property
    def makespan(self) -> None:
        """A cycle has no length to shorten, so no stage earns extra turns."""

    def offer(self, problem: Problem, placement: Sequence[Lags], algorithm: str) -> None:
        """Take a placement, which must be valid, if it has less jitter, then fewer splits, then less latency."""
        timetable = timetable_of(self.request, problem, placement)
        fit = Fit(problem, placement, timetable, algorithm, _score(self.request, timetable))
        if self._would_take(fit):
            if faults := verify_cycle(self.request, timetable):
                raise Bug(f"{algorithm} built an invalid cycle: {faults[0][1]}")
            with self._lock:
                if self._would_take(fit):
                    self.fit = fit
                    self._check()
                    if self._on_improvement is not None:
                        self._on_improvement(fit)

    def refute(self, proof: str, algorithm: str) -> None:
        """Record that the streams cannot fit. The proof must be about their exact times."""
        with self._lock:
            if not self._closed:
                self.proof, self.prover = proof, algorithm
                self._check()

    def close(self) -> None:
        """Ignore late reports from other threads."""
        with self._lock:
            self._closed = True

    def _would_take(self, fit: Fit) -> bool:
        return not self._closed and (self.fit is None or fit.score < self.fit.score)

    def _check(self) -> None:
        if self.fit is not None and self.proof:
            raise Bug(f"a valid cycle contradicts the proof ({self.proof})")


def _score(request: Request, timetable: Timetable) -> tuple[int, int, float]:
    """The streams with jitter, the transmissions of a cycle, and the sum of the slots' latencies."""
    counts, periods, tick = request.packet_counts, list(map(float, request.periods)), float(timetable.tick)
    offsets = [float(offset) for offset in timetable.offsets]
    return (
        sum(slots[0].stride > 1 for slots in timetable.by_stream),
        sum(counts[slot.stream] // slot.stride for slot in timetable.slots),
        sum((s.end * tick - s.packet * periods[s.stream] - offsets[s.stream]) / s.stride for s in timetable.slots),
    )
