"""What all families share: the seeding, the check of sizes, and the way from drawn jobs to an instance."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral
from random import Random

from blockshop.model.arrays import offsets
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.validation import MAX_OPERATIONS, NO_DEADLINE

_MOST_PAIRS = 2 * MAX_OPERATIONS  # a job takes about half of the machines open to it


@dataclass(slots=True)
class Draft:
    """A job as it is drawn: machines and source by number, from 0."""

    duration: int
    machines: list[int] = field(default_factory=list)
    release: int = 0
    source: int | None = None
    deadline: int = NO_DEADLINE


def seeded(family: str, jobs: int, machines: int, seed: int, widest: int | None = None) -> Random:
    """The random numbers of one instance, whose jobs each choose up to `widest` machines."""
    for name, count in (("jobs", jobs), ("machines", machines)):
        if not isinstance(count, Integral) or not 1 <= count <= MAX_OPERATIONS:
            raise InputError(f"{name} must be a whole number from 1 to {MAX_OPERATIONS:,}, not {count!r}")
    if not isinstance(seed, Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    if int(jobs) * min(int(machines), widest or machines) > _MOST_PAIRS:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines are too many for the {family} family: "
            f"an instance holds up to {MAX_OPERATIONS:,} operations"
        )
    return Random(f"{family}-{jobs}-{machines}-{seed}")


def assemble(drafts: Iterable[Draft], machines: int, tuning: int = 0) -> Instance:
    """Jobs J1, J2, ... on machines M1, M2, ... A job that no machine took is left out."""
    jobs = [draft for draft in drafts if draft.machines]
    senders = dict.fromkeys(job.source for job in jobs if job.source is not None)
    sender_number = {None: -1} | {sender: number for number, sender in enumerate(senders)}
    return Instance.from_arrays(
        job_ids=[f"J{number + 1}" for number in range(len(jobs))],
        machines=[f"M{number + 1}" for number in range(machines)],
        duration=[job.duration for job in jobs],
        first_operation=offsets([len(job.machines) for job in jobs]),
        operation_machine=[machine for job in jobs for machine in sorted(job.machines)],
        release=[job.release for job in jobs],
        deadline=[job.deadline for job in jobs],
        sources=[f"N{sender + 1}" for sender in senders],
        source=[sender_number[job.source] for job in jobs],
        tuning=tuning,
    )
