"""The hard core of an instance: what is left to search once everything that follows from it is taken away."""

from collections import defaultdict
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.model.schedule import splitting_in_effect
from blockshop.model.ticks import format_time
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import problem_of

_MOST_OPERATIONS_TO_PRUNE = 50_000


class Core:
    """A smaller instance with the same optimum, and the incumbent as seen in its terms.

    Times count from the first release, and are divided by their gcd. What `draft` already fits within the bound
    and the deadlines keeps its times, if it is unconnected to the rest or over before that is released. Without tuning
    or a lack of lasers, a machine whose jobs all run on another machine copies that one's times.

    Workers may leave things for each other in `shared`.
    """

    def __init__(self, incumbent: Incumbent, draft: Ints) -> None:
        whole = incumbent.instance
        self.incumbent, self._draft = incumbent, draft
        self.splitting = splitting_in_effect(whole, incumbent.splitting)
        late = draft + whole.operation_duration > np.minimum(whole.deadline[whole.operation_job], incumbent.bound)
        self._searched = np.ones(whole.operation_count, dtype=bool)
        model = np.arange(whole.operation_count)
        if whole.operation_count <= _MOST_OPERATIONS_TO_PRUNE:
            self._searched = _unfinished_parts(whole, late)
            if not whole.rules & {"tuning", "lasers"} and self.splitting != "full":
                model = _operations_to_copy(whole)
        if whole.has_releases:
            self._searched &= ~_finished_past(whole, draft, late)
        self._kept = self._searched & (model == np.arange(whole.operation_count))
        self._copied = (self._kept.cumsum() - 1)[model[self._searched]]
        part = _restricted(whole, self._kept)
        if part.lacks_lasers and self.splitting == "full":
            part = part.replace(lasers=None)  # they limit nothing, so no stage need stand aside
        self.origin = part.first_release
        self.scale = (
            gcd(
                int(np.gcd.reduce(part.duration)),
                int(np.gcd.reduce(part.release - self.origin)),
                part.tuning,
                part.switching,
            )
            or 1
        )
        self.instance = part.retimed(self.origin, self.scale)
        self.problem = problem_of(self.instance, self.splitting)
        self.shared: dict[str, Any] = {}
        self.is_reversible = not (self.instance.has_releases or self.instance.has_deadlines)
        if self.has_schedule:
            self.offer(self.guide(), incumbent.result().algorithm)

    @property
    def has_schedule(self) -> bool:
        return self.incumbent.makespan is not None

    @property
    def bound(self) -> int:
        return -((self.origin - self.incumbent.bound) // self.scale)

    @property
    def ceiling(self) -> int:
        """The longest makespan that would be an improvement."""
        best = self.incumbent.makespan
        return max(self.instance.horizon, self.bound) if best is None else (best - self.origin - 1) // self.scale

    def guide(self) -> Ints:
        """The starts of the best schedule, or while there is none, of the draft that misses some deadlines."""
        starts = self._draft if self.incumbent.starts is None else self.incumbent.starts
        guide: Ints = (starts[self._kept] - self.origin) // self.scale
        return guide

    def offer(self, starts: Ints, algorithm: str) -> None:
        lifted = self._draft.copy()
        lifted[self._searched] = self.origin + starts[self._copied] * self.scale
        self.incumbent.offer(lifted, algorithm)

    def raise_bound(self, bound: int, method: str) -> None:
        """Record that `method` showed no schedule to be shorter than `bound`. Whether any exists is left open."""
        bound = self.origin + bound * self.scale
        shown = format_time(bound, self.incumbent.instance.tick)
        self.incumbent.prove(bound, f"{method} ruled out every schedule shorter than {shown}")

    def refute(self, method: str, jobs: Ints | None = None) -> None:
        """Record that `method` showed there to be no schedule at all, as finding none within the horizon does.

        `jobs` are some that have none even on their own, if the method knows of such.
        """
        searched = np.unique(self.incumbent.instance.operation_job[self._kept])
        culprits = searched if jobs is None else searched[np.unique(jobs)]
        self.incumbent.refute(f"{method} found no schedule that meets the deadlines", "exact", culprits)


def _unfinished_parts(instance: Instance, late: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The operations linked, through machines and transmitters, to a `late` one."""
    transmitter, linked = instance.transmitter[instance.operation_job], late
    for _ in range(100):
        count = np.count_nonzero(linked)
        for resource in (instance.operation_machine, transmitter):
            linked = np.bincount(resource, linked)[resource] > 0
        if np.count_nonzero(linked) == count:
            return linked
    return np.ones_like(linked)  # a very long chain is not worth following to its end


def _finished_past(instance: Instance, starts: Ints, late: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The operations before the last idle moment that no `late` one precedes.

    At an idle moment, all that was released earlier is over and any pause after it has passed.
    """
    release = instance.release[instance.operation_job]
    early = np.flatnonzero(release <= release[late].min(initial=release.max()))
    early = early[release[early].argsort(kind="stable")]
    clear = starts[early] + instance.operation_duration[early] + max(instance.tuning, instance.switching)
    idle = release[early[1:]][np.maximum.accumulate(clear)[:-1] <= release[early[1:]]]
    return np.less(release, int(idle.max(initial=0)))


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


def _restricted(instance: Instance, kept: NDArray[np.bool_]) -> Instance:
    """The instance of just the kept operations."""
    if kept.all():
        return instance
    fanout = np.bincount(instance.operation_job[kept], minlength=instance.job_count)
    jobs = np.flatnonzero(fanout)
    return instance.subset(jobs).replace(
        first_operation=offsets(fanout[jobs]), operation_machine=instance.operation_machine[kept]
    )
