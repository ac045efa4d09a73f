"""Jobs and blocks as plain columns, a batch at a time, which is how every writer walks them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, spans
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.model.validation import NO_DEADLINE

_BATCH = 4096  # small enough to stay in the processor's cache


class JobColumns(NamedTuple):
    id: Sequence[str]
    duration: list[int]
    machines: list[tuple[str, ...]]
    release: list[int]
    deadline: list[int | None]
    source: list[str | None]


class BlockColumns(NamedTuple):
    job: list[str]
    start: list[int]
    end: list[int]
    machines: list[tuple[str, ...]]


def job_columns(instance: Instance) -> Iterator[JobColumns]:
    machines = np.array(instance.machines, dtype=object)
    sources = np.array([*instance.sources, None], dtype=object)
    for begin in range(0, instance.job_count, _BATCH):
        jobs = np.arange(begin, min(begin + _BATCH, instance.job_count))
        yield JobColumns(
            instance.job_ids[begin : begin + _BATCH],
            instance.duration[jobs].tolist(),
            _machine_lists(instance, jobs, machines),
            instance.release[jobs].tolist(),
            [None if deadline == NO_DEADLINE else deadline for deadline in instance.deadline[jobs].tolist()],
            sources[instance.source[jobs]].tolist(),
        )


def block_columns(schedule: Schedule) -> Iterator[BlockColumns]:
    """The blocks in time order."""
    machines, ids = np.array(schedule.machines, dtype=object), np.array(schedule.job_ids, dtype=object)
    order = order_by(schedule.start, schedule.job)
    for begin in range(0, len(order), _BATCH):
        blocks = order[begin : begin + _BATCH]
        yield BlockColumns(
            ids[schedule.job[blocks]].tolist(),
            schedule.start[blocks].tolist(),
            schedule.end[blocks].tolist(),
            _machine_lists(schedule, blocks, machines),
        )


def _machine_lists(owner: Instance | Schedule, chosen: Ints, machines: np.ndarray) -> list[tuple[str, ...]]:
    first = owner.first_operation[chosen]
    width = owner.first_operation[chosen + 1] - first
    names = tuple(machines[owner.operation_machine[spans(first, width)]].tolist())
    return [names[begin:end] for begin, end in pairwise(offsets(width).tolist())]
