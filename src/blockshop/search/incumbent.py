"""The one owner of the best schedule and the best bound. Every stage reports to it, from any thread."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from blockshop.model.arrays import Ints
from blockshop.model.bounds import lower_bound
from blockshop.model.errors import Bug
from blockshop.model.instance import Instance
from blockshop.model.overload import too_wide
from blockshop.model.result import Interrupted, Milestone, Result, Status, verified_schedule
from blockshop.model.schedule import Schedule, Splitting
from blockshop.search.budget import Budget


class Incumbent:
    """Verifies a schedule before it accepts it, and knows when there is nothing left to do."""

    def __init__(
        self,
        instance: Instance,
        splitting: Splitting,
        budget: Budget,
        *,
        good_enough: int = 0,
        on_improvement: Callable[[Result], object] | None = None,
    ) -> None:
        self.instance, self.splitting, self.budget = instance, splitting, budget
        self.bound, self._proof, _ = lower_bound(instance, splitting=splitting)
        self.starts: Ints | None = None
        self.makespan: int | None = None
        self.culprits: Ints | None = None
        self._best: tuple[Schedule | None, str] = None, "none"
        self._refuted = self._closed = False
        self._good_enough, self._on_improvement = good_enough, on_improvement
        self._history: list[Milestone] = []
        self._lock = threading.RLock()
        if proof := too_wide(instance, splitting):
            self.refute(proof, "bounds")

    @property
    def is_settled(self) -> bool:
        return self._refuted or (self.makespan is not None and self.makespan <= max(self.bound, self._good_enough))

    @property
    def is_done(self) -> bool:
        return self._closed or self.is_settled or self.budget.is_spent

    def offer(self, starts: Ints, algorithm: str) -> None:
        """Take these operation starts if they are shorter than the best. They must be valid."""
        makespan = int((starts + self.instance.operation_duration).max(initial=0))
        if self._would_take(makespan):
            schedule = verified_schedule(self.instance, starts, algorithm, self.splitting)
            with self._lock:
                if self._would_take(makespan):
                    self._best, self.starts, self.makespan = (schedule, algorithm), starts.copy(), makespan
                    self._announce()

    def prove(self, bound: int, proof: str) -> None:
        """Take this lower bound if it is higher than the best."""
        with self._lock:
            if bound > self.bound and not (self._refuted or self._closed):
                self.bound, self._proof = bound, proof
                self._announce()

    def refute(self, proof: str, algorithm: str, culprits: Ints | None = None) -> None:
        """Record that no schedule exists. `culprits` are jobs that have none alone, if `proof` does not name them."""
        with self._lock:
            if self._refuted and culprits is not None:
                return  # a late report from another thread must not replace a proof that names the jobs
            self._refuted, self._proof, self.culprits = True, proof, culprits
            self._check()
            self._best = None, algorithm

    @property
    def is_refuted(self) -> bool:
        return self._refuted

    def result(self) -> Result:
        with self._lock:
            schedule, algorithm = self._best
            status: Status = "infeasible" if self._refuted else "unknown"
            if schedule is not None:
                status = "optimal" if schedule.makespan == self.bound else "feasible"
            return Result(
                status=status,
                schedule=schedule,
                lower_bound=self.bound,
                algorithm=algorithm,
                proof=self._proof,
                seconds=self.budget.seconds,
                splitting=self.splitting,
                tick=self.instance.tick,
                instance=self.instance,
                history=tuple(self._history),
            )

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C carry the best result out with it. Afterwards, late reports from other threads are ignored."""
        try:
            yield
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None
        finally:
            self._closed = True

    def _would_take(self, makespan: int) -> bool:
        return not self._closed and (self.makespan is None or makespan < self.makespan)

    def _announce(self) -> None:
        self._check()
        self._history.append(Milestone(self.budget.seconds, self.makespan, self.bound))
        if self._on_improvement is not None:
            self._on_improvement(self.result())

    def _check(self) -> None:
        if self.makespan is not None and (self._refuted or self.makespan < self.bound):
            raise Bug(f"a valid schedule contradicts the proof ({self._proof})")
