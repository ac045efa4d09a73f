"""The hard core of an instance: what is left to search once everything that follows from it is taken away."""

from collections import defaultdict
from math import gcd

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.model.ticks import format_time
from blockshop.model.validation import NO_DEADLINE
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import problem_of

_MOST_OPERATIONS_TO_PRUNE = 50_000


class Core:
    """A smaller instance with the same optimum, and the incumbent as seen in its terms.

    Times are divided by their gcd. Unconnected parts that `draft` already fits within the bound keep its times.
    Without tuning, a machine whose jobs all run on another machine copies that one's times.
    """

    def __init__(self, incumbent: Incumbent, draft: Ints) -> None:
        whole = incumbent.instance
        self.incumbent, self.splitting, self._draft = incumbent, incumbent.splitting, draft
        self._scale = gcd(int(np.gcd.reduce(whole.duration)), int(np.gcd.reduce(whole.release)), whole.tuning)
        self._searched = np.ones(whole.operation_count, dtype=bool)
        model = np.arange(whole.operation_count)
        if whole.operation_count <= _MOST_OPERATIONS_TO_PRUNE:
            self._searched = _unfinished_parts(whole, draft, incumbent.bound)
            if not whole.tuning and self.splitting != "full":
                model = _operations_to_copy(whole)
        self._kept = self._searched & (model == np.arange(whole.operation_count))
        self._origin = (self._kept.cumsum() - 1)[model[self._searched]]
        self.instance = _restricted(whole, self._kept, self._scale)
        self.problem = problem_of(self.instance, self.splitting)
        self.is_reversible = not (self.instance.has_releases or self.instance.has_deadlines)
        if self.has_schedule:
            self.offer(self.guide(), incumbent.result().algorithm)

    @property
    def has_schedule(self) -> bool:
        return self.incumbent.makespan is not None

    @property
    def bound(self) -> int:
        return -(-self.incumbent.bound // self._scale)

    @property
    def ceiling(self) -> int:
        """The longest makespan that would be an improvement."""
        best = self.incumbent.makespan
        return max(self.instance.horizon, self.bound) if best is None else (best - 1) // self._scale

    def guide(self) -> Ints:
        """The starts of the best schedule, or while there is none, of the draft that misses some deadlines."""
        starts = self._draft if self.incumbent.starts is None else self.incumbent.starts
        guide: Ints = starts[self._kept] // self._scale
        return guide

    def offer(self, starts: Ints, algorithm: str) -> None:
        lifted = self._draft.copy()
        lifted[self._searched] = starts[self._origin] * self._scale
        self.incumbent.offer(lifted, algorithm)

    def rule_out(self, makespan: int, method: str) -> None:
        """Record that `method` found no schedule this short."""
        if makespan >= self.instance.horizon:
            self.incumbent.refute(f"{method} found no schedule that meets the deadlines", "exact")
        else:
            bound = (makespan + 1) * self._scale
            shown = format_time(bound, self.incumbent.instance.tick)
            self.incumbent.prove(bound, f"{method} ruled out every schedule shorter than {shown}")


def _unfinished_parts(instance: Instance, starts: Ints, bound: int) -> NDArray[np.bool_]:
    """The operations linked, through machines and transmitters, to one that ends after the bound or its deadline."""
    transmitter = instance.transmitter[instance.operation_job]
    due = np.minimum(instance.deadline[instance.operation_job], bound)
    linked: NDArray[np.bool_] = starts + instance.operation_duration > due
    for _ in range(100):
        count = np.count_nonzero(linked)
        for resource in (instance.operation_machine, transmitter):
            linked = np.bincount(resource, linked)[resource] > 0
        if np.count_nonzero(linked) == count:
            return linked
    return np.ones_like(linked)  # a very long chain is not worth following to its end


def _operations_to_copy(instance: Instance) -> Ints:
    """For each operation, the one of its job whose time it can take: itself, unless its machine is covered."""
    jobs_on: dict[int, dict[int, int]] = defaultdict(dict)
    machine_of, first = instance.operation_machine.tolist(), instance.first_operation.tolist()
    for operation, job in enumerate(instance.operation_job.tolist()):
        jobs_on[machine_of[operation]][job] = operation
    model, uncovered = np.arange(instance.operation_count), set[int]()
    for machine, jobs in sorted(jobs_on.items(), key=lambda entry: -len(entry[1])):
        job = next(iter(jobs))
        candidates = (other for other in machine_of[first[job] : first[job + 1]][:100] if other in uncovered)
        cover = next((jobs_on[other] for other in candidates if jobs.keys() <= jobs_on[other].keys()), None)
        if cover is None:
            uncovered.add(machine)
        else:
            model[list(jobs.values())] = [cover[job] for job in jobs]
    return model


def _restricted(instance: Instance, kept: NDArray[np.bool_], scale: int) -> Instance:
    """The instance of just the kept operations, with its times divided by `scale`."""
    if scale == 1 and kept.all():
        return instance
    fanout = np.bincount(instance.operation_job[kept], minlength=instance.job_count)
    jobs = np.flatnonzero(fanout)
    deadline = instance.deadline[jobs]
    return Instance.from_arrays(
        job_ids=[instance.job_ids[job] for job in jobs.tolist()],
        machines=instance.machines,
        duration=instance.duration[jobs] // scale,
        first_operation=offsets(fanout[jobs]),
        operation_machine=instance.operation_machine[kept],
        release=instance.release[jobs] // scale,
        deadline=np.where(deadline == NO_DEADLINE, deadline, deadline // scale),
        sources=instance.sources,
        source=instance.source[jobs],
        tuning=instance.tuning // scale,
    )
