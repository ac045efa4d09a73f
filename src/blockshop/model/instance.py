"""An instance: jobs, their machines and their transmitters, held in flat arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from blockshop.model.arrays import Ints, frozen, offsets, owners, spans, sum_by
from blockshop.model.errors import JobError
from blockshop.model.text import counted, printable
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE, check_instance, job_times, laser_count, whole_ticks

Rule: TypeAlias = Literal["releases", "deadlines", "sources", "tuning", "lasers", "switching"]
"""What an instance may ask beyond the paper's problem."""


@dataclass(frozen=True, slots=True, init=False)
class Job:
    """A packet: it runs once for `duration` on each of its `machines`. Jobs of one `source` share a transmitter."""

    id: str
    duration: int
    machines: tuple[str, ...]
    release: int
    deadline: int | None
    source: str | None

    def __init__(
        self,
        id: str,
        duration: int,
        machines: Iterable[str],
        release: int = 0,
        deadline: int | None = None,
        source: str | None = None,
    ) -> None:
        names = (machines,) if isinstance(machines, str) else tuple(machines)
        for field, value in zip(self.__slots__, (id, duration, names, release, deadline, source), strict=True):
            object.__setattr__(self, field, value)


class Instance:
    """An immutable Open Block instance. `machines` defaults to those the jobs name, in order of appearance.

    Job `j` owns the operations `first_operation[j] : first_operation[j + 1]`, and operation `o` runs on
    `machines[operation_machine[o]]`. `source[j]` indexes `sources`, or is -1; an absent deadline is `NO_DEADLINE`.

    Two blocks of one transmitter on different sets of machines are at least `tuning` apart. A block has at most
    `lasers` machines. Two blocks of different transmitters on one machine are at least `switching` apart.
    """

    job_ids: tuple[str, ...]
    machines: tuple[str, ...]
    sources: tuple[str, ...]
    duration: Ints
    release: Ints
    deadline: Ints
    source: Ints
    first_operation: Ints
    operation_machine: Ints
    tuning: int
    lasers: int | None
    switching: int
    tick: str | None

    def __init__(
        self,
        jobs: Iterable[Job],
        machines: Iterable[str] | None = None,
        *,
        tuning: int = 0,
        lasers: int | None = None,
        switching: int = 0,
        tick: str | None = None,
    ) -> None:
        jobs = list(jobs)
        used = list(chain.from_iterable(job.machines for job in jobs))
        names = tuple(dict.fromkeys(used) if machines is None else machines)
        machine_number = {name: number for number, name in enumerate(names)}
        if not machine_number.keys() >= set(used):
            index, name = next((j, m) for j, job in enumerate(jobs) for m in job.machines if m not in machine_number)
            raise JobError(
                f"job {jobs[index].id!r} runs on {name!r}, which is not among the machines", index, "machines"
            )
        sources = tuple(dict.fromkeys(job.source for job in jobs if job.source is not None))
        source_number = {None: -1} | {name: number for number, name in enumerate(sources)}
        ids = [job.id for job in jobs]
        built = self.from_arrays(
            job_ids=ids,
            machines=names,
            duration=[job.duration for job in jobs],
            first_operation=offsets([len(job.machines) for job in jobs]),
            operation_machine=[machine_number[name] for name in used],
            release=[job.release for job in jobs],
            deadline=[NO_DEADLINE if job.deadline is None else job.deadline for job in jobs],
            sources=sources,
            source=[source_number[job.source] for job in jobs],
            tuning=tuning,
            lasers=lasers,
            switching=switching,
            tick=tick,
        )
        vars(self).update(vars(built))

    @classmethod
    def from_arrays(
        cls,
        *,
        job_ids: Sequence[str],
        machines: Sequence[str],
        duration: ArrayLike,
        first_operation: ArrayLike,
        operation_machine: ArrayLike,
        release: ArrayLike | None = None,
        deadline: ArrayLike | None = None,
        sources: Sequence[str] = (),
        source: ArrayLike | None = None,
        tuning: int = 0,
        lasers: int | None = None,
        switching: int = 0,
        tick: str | None = None,
    ) -> Self:
        """Build an instance without a Python object for each job. The arrays are copied and checked."""
        ids = tuple(job_ids)
        instance = cls.__new__(cls)
        vars(instance).update(
            job_ids=ids,
            machines=tuple(machines),
            sources=tuple(sources),
            duration=job_times(ids, "duration", duration),
            release=job_times(ids, "release", np.zeros(len(ids), np.int64) if release is None else release),
            deadline=job_times(ids, "deadline", np.full(len(ids), NO_DEADLINE) if deadline is None else deadline),
            source=frozen(np.full(len(ids), -1) if source is None else source),
            first_operation=frozen(first_operation),
            operation_machine=frozen(operation_machine),
            tuning=whole_ticks("tuning", tuning),
            lasers=laser_count(lasers),
            switching=whole_ticks("switching", switching),
            tick=tick,
        )
        check_instance(instance)
        return instance

    def replace(self, **changes: Any) -> "Instance":
        """A copy with these arguments of `from_arrays` changed. Derive instances this way, and no rule gets lost."""
        return Instance.from_arrays(**self._fields() | changes)

    def subset(self, jobs: Ints) -> "Instance":
        """The instance of just these jobs, by number and in this order, on the same machines."""
        return self.replace(
            job_ids=[self.job_ids[job] for job in jobs.tolist()],
            duration=self.duration[jobs],
            first_operation=offsets(self.fanout[jobs]),
            operation_machine=self.operation_machine[self.operations_of(jobs)],
            release=self.release[jobs],
            deadline=self.deadline[jobs],
            source=self.source[jobs],
        )

    def retimed(self, origin: int, scale: int = 1) -> "Instance":
        """The instance on a clock that starts at `origin` and counts `scale` ticks as one. Times are rounded down."""
        if (origin, scale) == (0, 1):
            return self
        return self.replace(
            duration=self.duration // scale,
            release=(self.release - origin) // scale,
            deadline=np.where(self.deadline == NO_DEADLINE, NO_DEADLINE, (self.deadline - origin).clip(0) // scale),
            tuning=self.tuning // scale,
            switching=self.switching // scale,
            tick=self.tick if scale == 1 else None,
        )

    def operations_of(self, jobs: Ints) -> Ints:
        """The operations of these jobs, job by job."""
        return spans(self.first_operation[jobs], self.fanout[jobs])

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        """The jobs as objects, made on first use."""
        names = [self.machines[machine] for machine in self.operation_machine.tolist()]
        return tuple(
            map(
                Job,
                self.job_ids,
                self.duration.tolist(),
                (names[begin:end] for begin, end in pairwise(self.first_operation.tolist())),
                self.release.tolist(),
                (None if deadline == NO_DEADLINE else deadline for deadline in self.deadline.tolist()),
                (None if source < 0 else self.sources[source] for source in self.source.tolist()),
            )
        )

    @property
    def job_count(self) -> int:
        return len(self.job_ids)

    @property
    def operation_count(self) -> int:
        return len(self.operation_machine)

    @cached_property
    def fanout(self) -> Ints:
        """Each job's number of machines."""
        return frozen(self.first_operation[1:] - self.first_operation[:-1])

    @cached_property
    def operation_job(self) -> Ints:
        return frozen(owners(self.first_operation))

    @cached_property
    def operation_duration(self) -> Ints:
        return frozen(self.duration[self.operation_job])

    @cached_property
    def machine_loads(self) -> Ints:
        return frozen(sum_by(self.operation_machine, self.operation_duration, len(self.machines)))

    @cached_property
    def load(self) -> int:
        """The heaviest machine's total work."""
        return int(self.machine_loads.max(initial=0))

    @cached_property
    def transmitter(self) -> Ints:
        """Each job's transmitter: the sources come first, then one for each job that has none."""
        alone = self.source < 0
        return frozen(np.where(alone, len(self.sources) - 1 + alone.cumsum(), self.source))

    @cached_property
    def transmitter_count(self) -> int:
        return len(self.sources) + int(np.count_nonzero(self.source < 0))

    def transmitter_name(self, transmitter: int) -> str:
        """`transmitter A` for a source, and `job J1` for a job with a transmitter of its own."""
        if transmitter < len(self.sources):
            return f"transmitter {printable(self.sources[transmitter])}"
        return f"job {printable(self.job_ids[int(np.argmax(self.transmitter == transmitter))])}"

    @cached_property
    def horizon(self) -> int:
        """Time enough to run every operation on its own after the last release. No optimum is longer."""
        pause = max(self.tuning, self.switching)
        estimate = float((self.duration + float(pause)) @ self.fanout.astype(np.float64))
        if estimate > 2 * MAX_HORIZON:  # too large to add up in 64 bits, and refused in any case
            return int(estimate)
        work = int(self.duration @ self.fanout) + pause * self.operation_count
        return int(self.release.max(initial=0)) + work

    @cached_property
    def first_release(self) -> int:
        return int(self.release.min()) if self.job_count else 0

    @cached_property
    def has_releases(self) -> bool:
        return bool(self.release.any())

    @cached_property
    def has_deadlines(self) -> bool:
        """Whether any deadline could matter. One that is twice the horizon away does not."""
        return bool(self.deadline.min(initial=NO_DEADLINE) < 2 * self.horizon)

    @cached_property
    def shares_transmitters(self) -> bool:
        return bool(self.sources) and bool(np.bincount(self.transmitter).max(initial=0) > 1)

    @cached_property
    def lacks_lasers(self) -> bool:
        """Whether some job has more machines than one block may have."""
        return self.lasers is not None and self.lasers < int(self.fanout.max(initial=0))

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules that could make a difference to this instance."""
        in_force: dict[Rule, bool] = {
            "releases": self.has_releases,
            "deadlines": self.has_deadlines,
            "sources": self.shares_transmitters,
            "tuning": self.tuning > 0,
            "lasers": self.lacks_lasers,
            "switching": self.switching > 0,
        }
        return frozenset(rule for rule, holds in in_force.items() if holds)

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem, in which none of the further `rules` is in force."""
        return not self.rules

    def _fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Instance.__annotations__}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        mine, theirs = (
            (side.machines, side.tuning, side.lasers, side.switching, side.tick, side.jobs) for side in (self, other)
        )
        return mine == theirs

    def __hash__(self) -> int:
        return hash((self.job_ids, self.machines, self.load))

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self._fields(),)

    def __repr__(self) -> str:
        sizes = (self.job_count, "job"), (len(self.machines), "machine"), (self.operation_count, "operation")
        return f"<Instance: {', '.join(counted(*size) for size in sizes)}>"


def _unpickle(fields: dict[str, Any]) -> Instance:
    """Arrays come out of a pickle writable, so they go through the constructor again."""
    return Instance.from_arrays(**fields)
