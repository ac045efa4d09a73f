"""Check a schedule against the seven rules. Nothing here is shared with the solvers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.activity import doing
from blockshop.model.arrays import Ints, order_by, spans
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule, Splitting, check_splitting
from blockshop.model.text import counted, listing, printable
from blockshop.model.ticks import format_time

Kind: TypeAlias = Literal[
    "unknown-job",
    "unknown-machine",
    "empty-block",
    "missing-operation",
    "extra-operation",
    "duration",
    "release",
    "deadline",
    "machine-overlap",
    "job-overlap",
    "transmitter-overlap",
    "tuning",
    "lasers",
    "switching",
    "splitting",
]

_MOST_OF_A_KIND = 1000


@dataclass(frozen=True)
class Violation:
    """One broken rule. `machine` and `time` are None where the rule has no such place."""

    kind: Kind
    jobs: tuple[str, ...]
    machine: str | None
    time: int | None
    message: str

    def __str__(self) -> str:
        return self.message


def verify(instance: Instance, schedule: Schedule, *, splitting: Splitting = "free") -> list[Violation]:
    """The ways in which `schedule` breaks the rules, up to 1,000 of each kind: an empty list if it is valid.

    Blocks that name unknown jobs or machines are reported first, and alone.
    """
    check_splitting(splitting)
    if not isinstance(schedule, Schedule):
        raise InputError(f"verify needs a Schedule, such as result.schedule, not {type(schedule).__name__}")
    with doing("verifying"):
        audit = _Audit(instance, schedule)
        return list(audit.names()) or [
            *audit.coverage(),
            *audit.windows(),
            *audit.machines(),
            *audit.transmitters(),
            *audit.lasers(),
            *audit.splitting(splitting),
        ]


def _where(faulty: NDArray[np.bool_]) -> list[int]:
    return faulty.nonzero()[0][:_MOST_OF_A_KIND].tolist()  # type: ignore[no-any-return]


def _plainly_disjoint(group: Ints, start: Ints, end: Ints) -> bool:
    """A quick sufficient test: lay the groups end to end, and sort each start with its length in the low bits."""
    span, length = int(end.max(initial=0)), end - start
    bits = int(length.max(initial=0)).bit_length()
    if span * (int(group.max(initial=0)) + 1) << bits >= 2**63 or start.min(initial=0) < 0 or length.min(initial=1) < 1:
        return False
    packed = (group * span + start) << bits | length
    packed.sort()
    starts = packed >> bits
    return bool((starts[1:] >= starts[:-1] + (packed[:-1] & (1 << bits) - 1)).all())


class _Audit:
    """One method for each group of rules. Overlaps are found between neighbours in time order."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        self.job, self.machine = schedule.numbered_as(instance)
        self.block = schedule.operation_block
        self.width = schedule.first_operation[1:] - schedule.first_operation[:-1]

    def names(self) -> Iterator[Violation]:
        for block in _where(self.job < 0):
            yield self._blame("unknown-job", [block], "is not a job of the instance")
        for operation in _where(self.machine < 0):
            name = self.schedule.machines[self.schedule.operation_machine[operation]]
            cause = f"runs on {printable(name)}, which is not a machine of the instance"
            yield self._blame("unknown-machine", [self.block[operation]], cause, name)
        for block in _where(self.width == 0):
            yield self._blame("empty-block", [block], "has no machines")

    def coverage(self) -> Iterator[Violation]:
        instance, machines = self.instance, len(self.instance.machines)
        wanted = instance.operation_job * machines + instance.operation_machine
        served = self.job[self.block] * machines + self.machine
        wanted.sort(kind="stable")  # the quickest on what is nearly in order
        served.sort(kind="stable")
        if np.array_equal(wanted, served):
            return
        wants, gets = Counter(wanted.tolist()), Counter(served.tolist())
        differences: list[tuple[Kind, Counter[int]]] = [
            ("missing-operation", wants - gets),
            ("extra-operation", gets - wants),
        ]
        for kind, pairs in differences:
            for pair in list(pairs)[:_MOST_OF_A_KIND]:
                job, machine = instance.job_ids[pair // machines], instance.machines[pair % machines]
                cause = "never runs" if not gets[pair] else "runs more than once" if wants[pair] else "has no operation"
                yield Violation(kind, (job,), machine, None, f"{printable(job)} {cause} on {printable(machine)}")

    def windows(self) -> Iterator[Violation]:
        start, end = self.schedule.start, self.schedule.end
        duration = self.instance.duration[self.job]
        for block in _where(end - start != duration):
            cause = f"lasts {self._time(end[block] - start[block])}, not {self._time(duration[block])}"
            yield self._blame("duration", [block], cause)
        release = self.instance.release[self.job]
        for block in _where(start < release):
            yield self._blame("release", [block], f"starts before its release at {self._time(release[block])}")
        deadline = self.instance.deadline[self.job]
        for block in _where(end > deadline):
            cause = f"ends at {self._time(end[block])}, after its deadline at {self._time(deadline[block])}"
            yield self._blame("deadline", [block], cause)

    def machines(self) -> Iterator[Violation]:
        instance, switching = self.instance, self.instance.switching
        start, end = self.schedule.start[self.block], self.schedule.end[self.block]
        if not switching and _plainly_disjoint(self.machine, start, end):
            return
        order = order_by(self.machine, start)
        machine, block = self.machine[order], self.block[order]
        shared, pause = machine[1:] == machine[:-1], start[order[1:]] - end[order[:-1]]
        for place in _where(shared & (pause < 0)):
            name = instance.machines[machine[place]]
            yield self._blame(
                "machine-overlap", block[place : place + 2].tolist(), f"overlap on {printable(name)}", name
            )
        transmitter = instance.transmitter[self.job][block]
        for place in _where(shared & (pause >= 0) & (pause < switching) & (transmitter[1:] != transmitter[:-1])):
            name = instance.machines[machine[place]]
            cause = f"are {self._time(pause[place])} apart on {printable(name)}"
            cause += f", but switching takes {self._time(switching)}"
            yield self._blame("switching", block[place : place + 2].tolist(), cause, name)

    def transmitters(self) -> Iterator[Violation]:
        instance = self.instance
        transmitter = instance.transmitter[self.job]
        order = order_by(transmitter, self.schedule.start)
        transmitter, earlier, later = transmitter[order], order[:-1], order[1:]
        shared = transmitter[1:] == transmitter[:-1]
        pause = self.schedule.start[later] - self.schedule.end[earlier]
        for place in _where(shared & (pause < 0)):
            pair = order[place : place + 2].tolist()
            if self.job[pair[0]] == self.job[pair[1]]:
                yield self._blame("job-overlap", pair, "overlap without being one block")
            else:
                cause = f"overlap on {instance.transmitter_name(transmitter[place])}"
                yield self._blame("transmitter-overlap", pair, cause)
        if instance.tuning:
            close = (shared & (pause >= 0) & (pause < instance.tuning)).nonzero()[0]
            for place in close[_where(self._machines_differ(earlier[close], later[close]))].tolist():
                cause = f"are {self._time(pause[place])} apart, but retuning takes {self._time(instance.tuning)}"
                yield self._blame("tuning", order[place : place + 2].tolist(), cause)

    def lasers(self) -> Iterator[Violation]:
        if (lasers := self.instance.lasers) is not None:
            for block in _where(self.width > lasers):
                cause = f"runs on {self.width[block]} machines at once, with only {counted(lasers, 'laser')}"
                yield self._blame("lasers", [block], cause)

    def splitting(self, splitting: Splitting) -> Iterator[Violation]:
        if splitting == "none":
            for block in _where(self.width < self.instance.fanout[self.job]):
                yield self._blame("splitting", [block], "is only part of its job, and splitting is none")
        elif splitting == "full":
            for block in _where(self.width > 1):
                yield self._blame("splitting", [block], "runs on several machines at once, and splitting is full")

    def _machines_differ(self, these: Ints, those: Ints) -> NDArray[np.bool_]:
        """For each pair of blocks, whether their machine sets differ."""
        differ: NDArray[np.bool_] = self.width[these] != self.width[those]
        alike = (~differ).nonzero()[0]
        width = self.width[these[alike]]
        first, pair = self.schedule.first_operation, alike.repeat(width)
        mine, theirs = (self.machine[spans(first[blocks[alike]], width)] for blocks in (these, those))
        differ[pair[mine[order_by(pair, mine)] != theirs[order_by(pair, theirs)]]] = True
        return differ

    def _blame(self, kind: Kind, blocks: list[int], cause: str, machine: str | None = None) -> Violation:
        jobs = [self.schedule.job_ids[self.schedule.job[block]] for block in blocks]
        starts = [int(self.schedule.start[block]) for block in blocks]
        who = listing([f"{job} at {self._time(start)}" for job, start in zip(jobs, starts, strict=True)])
        return Violation(kind, tuple(dict.fromkeys(jobs)), machine, starts[-1], f"{who} {cause}")

    def _time(self, ticks: int) -> str:
        return format_time(ticks, self.instance.tick)
