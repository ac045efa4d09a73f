"""A schedule: blocks in flat arrays. It may be wrong; only `verify` says that it is not."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Self, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from blockshop.model.arrays import Ints, frozen, offsets, order_by, owners
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.text import counted
from blockshop.model.validation import NO_DEADLINE

Splitting: TypeAlias = Literal["free", "none", "full"]
"""How a job may be cut into blocks: in any way, not at all, or into single operations."""


def check_splitting(splitting: str) -> None:
    if splitting not in get_args(Splitting):
        raise InputError(f"splitting must be free, none or full, not {splitting!r}")


def splitting_in_effect(instance: Instance, splitting: Splitting) -> Splitting:
    """With one laser, free splitting is full splitting."""
    return "full" if splitting == "free" and instance.lasers == 1 else splitting


class Block(NamedTuple):
    """The operations of one job that start together."""

    job: str
    start: int
    end: int
    machines: tuple[str, ...]


class Schedule:
    """An immutable set of blocks.

    Block `b` belongs to `job_ids[job[b]]`, lasts from `start[b]` to `end[b]`, and runs on the `machines`
    numbered `operation_machine[first_operation[b] : first_operation[b + 1]]`. The arrays keep no particular order.
    """

    job_ids: tuple[str, ...]
    machines: tuple[str, ...]
    job: Ints
    start: Ints
    end: Ints
    first_operation: Ints
    operation_machine: Ints

    def __init__(self, blocks: Iterable[Block]) -> None:
        blocks = list(blocks)
        job_number: dict[str, int] = {}
        machine_number: dict[str, int] = {}
        job = [job_number.setdefault(block.job, len(job_number)) for block in blocks]
        machine = [machine_number.setdefault(name, len(machine_number)) for block in blocks for name in block.machines]
        built = self.from_arrays(
            job_ids=tuple(job_number),
            machines=tuple(machine_number),
            job=job,
            start=[block.start for block in blocks],
            end=[block.end for block in blocks],
            first_operation=offsets([len(block.machines) for block in blocks]),
            operation_machine=machine,
        )
        vars(self).update(vars(built))

    @classmethod
    def from_arrays(
        cls,
        *,
        job_ids: Sequence[str],
        machines: Sequence[str],
        job: ArrayLike,
        start: ArrayLike,
        end: ArrayLike,
        first_operation: ArrayLike,
        operation_machine: ArrayLike,
    ) -> Self:
        """Build a schedule without a Python object for each block."""
        schedule = cls.__new__(cls)
        vars(schedule).update(
            job_ids=tuple(job_ids),
            machines=tuple(machines),
            job=frozen(job),
            start=_block_times("start", start),
            end=_block_times("end", end),
            first_operation=frozen(first_operation),
            operation_machine=frozen(operation_machine),
        )
        return schedule

    @classmethod
    def from_starts(cls, instance: Instance, starts: Ints) -> Self:
        """The schedule in which each operation of `instance` begins at its entry in `starts`."""
        job = instance.operation_job
        order = order_by(job, starts)
        starts = starts[order]
        opens = np.ones(len(job) + 1, dtype=bool)
        opens[1:-1] = (job[1:] != job[:-1]) | (starts[1:] != starts[:-1])
        first = opens.nonzero()[0]
        job, starts = job[first[:-1]], starts[first[:-1]]
        return cls.from_arrays(
            job_ids=instance.job_ids,
            machines=instance.machines,
            job=job,
            start=starts,
            end=starts + instance.duration[job],
            first_operation=first,
            operation_machine=instance.operation_machine[order],
        )

    def starts(self, instance: Instance) -> Ints:
        """The start of each operation of `instance`, for which this schedule must be valid."""
        job, machine = self.numbered_as(instance)
        starts = np.empty(instance.operation_count, dtype=np.int64)
        block = self.operation_block[order_by(job[self.operation_block], machine)]
        starts[order_by(instance.operation_job, instance.operation_machine)] = self.start[block]
        return starts

    def numbered_as(self, instance: Instance) -> tuple[Ints, Ints]:
        """`job` and `operation_machine` in the numbering of `instance`, with -1 for a name it lacks."""
        return (
            _renumbered(self.job, self.job_ids, instance.job_ids),
            _renumbered(self.operation_machine, self.machines, instance.machines),
        )

    @cached_property
    def operation_block(self) -> Ints:
        return frozen(owners(self.first_operation))

    @cached_property
    def makespan(self) -> int:
        return int(self.end.max(initial=0))

    @cached_property
    def splits(self) -> int:
        """How many more blocks there are than jobs."""
        return len(self) - int(np.count_nonzero(np.bincount(self.job)))

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The blocks as objects, in time order, made on first use."""
        names = [self.machines[machine] for machine in self.operation_machine.tolist()]
        blocks = list(
            map(
                Block,
                [self.job_ids[job] for job in self.job.tolist()],
                self.start.tolist(),
                self.end.tolist(),
                [tuple(names[begin:end]) for begin, end in pairwise(self.first_operation.tolist())],
            )
        )
        return tuple(blocks[block] for block in order_by(self.start, self.job).tolist())

    def __len__(self) -> int:
        return len(self.job)

    def __bool__(self) -> bool:
        return True  # so that `if result.schedule` also holds for the empty instance

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Schedule is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        mine, theirs = (sorted((*block[:3], sorted(block.machines)) for block in side.blocks) for side in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return hash((len(self), self.makespan))

    def __repr__(self) -> str:
        return f"<Schedule: {counted(len(self), 'block')}, makespan {self.makespan}>"


def _block_times(field: str, values: ArrayLike) -> Ints:
    times = np.asarray(values)
    if times.size and (times.dtype.kind not in "iu" or times.min() <= -NO_DEADLINE or times.max() >= NO_DEADLINE):
        raise InputError(f"every block's {field} must be a whole number of ticks, below 2^62")
    return frozen(times)


def _renumbered(numbers: Ints, names: tuple[str, ...], new_names: tuple[str, ...]) -> Ints:
    if names is new_names or names == new_names:
        return numbers
    new_number = {name: number for number, name in enumerate(new_names)}
    return np.array([new_number.get(name, -1) for name in names], dtype=np.int64)[numbers]
