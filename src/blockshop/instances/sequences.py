"""Constructions that are written machine by machine, as the jobs that each one runs from time 0 without a pause."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TypeAlias

from blockshop.instances.reduction import Starts
from blockshop.model.instance import Instance, Job

Piece: TypeAlias = tuple[str, int]
"""A job's name and duration."""
Sequences: TypeAlias = Iterable[tuple[str, Sequence[Piece]]]
"""Each machine's name, with its jobs in order."""


def instance_of(sequences: Sequences) -> Instance:
    machines = []
    machines_of: dict[Piece, list[str]] = defaultdict(list)
    for machine, jobs in sequences:
        machines.append(machine)
        for job in jobs:
            machines_of[job].append(machine)
    return Instance([Job(*job, where) for job, where in machines_of.items()], machines)


def starts_of(sequences: Sequences) -> Starts:
    return {
        (job, machine): end - duration
        for machine, jobs in sequences
        for (job, duration), end in zip(jobs, accumulate(duration for _, duration in jobs), strict=True)
    }
