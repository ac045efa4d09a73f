"""The three gluing procedures (section 2.4), each with its way back to a schedule of the original jobs.

Gluing keeps every machine's load but rules some schedules out, so an optimum or a bound of the glued instance
proves nothing about the original.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from blockshop.algorithms.aggregates import Aggregates, by_length, by_longest_operation, by_machine_set
from blockshop.algorithms.plain import plain_obstacle, refuse
from blockshop.model.arrays import offsets
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import verified_schedule
from blockshop.model.schedule import Schedule
from blockshop.model.validation import whole_ticks
from blockshop.model.verifier import verify


@dataclass(frozen=True, eq=False)
class Gluing:
    """The `instance` that a gluing procedure made of the `original`. Its aggregated jobs are named G1, G2 and so on."""

    original: Instance
    instance: Instance
    _aggregates: Aggregates = field(repr=False)

    @cached_property
    def members(self) -> dict[str, tuple[str, ...]]:
        """The ids of the original jobs in each aggregated job, in the order in which they run."""
        members: list[list[str]] = [[] for _ in range(self._aggregates.size)]
        for job, aggregate in zip(self.original.job_ids, self._aggregates.of_job.tolist(), strict=True):
            members[aggregate].append(job)
        return dict(zip(_names(self._aggregates), map(tuple, members), strict=True))

    def unglue(self, schedule: Schedule) -> Schedule:
        """Turn a schedule of the glued instance into one of the original, with the same makespan."""
        if violations := verify(self.instance, schedule):
            raise InputError(f"this is not a valid schedule of the glued instance: {violations[0]}")
        return verified_schedule(self.original, self._aggregates.unglued(schedule.starts(self.instance)), "ungluing")


def first_gluing(instance: Instance) -> Gluing:
    """Make one job of all the jobs that have the same machines (Lemma 2.1).

    Precondition: a plain instance.
    Guarantee: at most min(n, 2^m) jobs, no two with the same machines.
    Cost: a sort of the operations.
    """
    refuse("the first gluing procedure", plain_obstacle(instance))
    glued = by_machine_set(instance)
    first = offsets(np.bincount(glued.aggregate))
    made = Instance.from_arrays(
        job_ids=_names(glued),
        machines=instance.machines,
        duration=glued.duration[first[:-1]],
        first_operation=first,
        operation_machine=glued.machine,
        tick=instance.tick,
    )
    return Gluing(instance, made, glued)


def second_gluing(instance: Instance, *, threshold: int) -> Gluing:
    """Glue jobs until all but one have an operation longer than half of `threshold` (Lemma 2.2).

    The operations of an aggregated job differ in length, so the result is an open shop: each operation is a simple
    job, whose source is its aggregated job.

    Precondition: a plain instance.
    Guarantee: at most 2m × load / threshold + 1 aggregated jobs. Gluing makes no operation longer than `threshold`.
    Cost: a scan and a sort of the operations.
    """
    refuse("the second gluing procedure", plain_obstacle(instance))
    return _open_shop(instance, by_longest_operation(instance, whole_ticks("threshold", threshold)))


def third_gluing(instance: Instance, *, threshold: int) -> Gluing:
    """Glue jobs until all but one have a length, or total work, of more than half of `threshold` (Lemma 2.2).

    The result is an open shop, as in `second_gluing`.

    Precondition: a plain instance.
    Guarantee: at most 2m × load / threshold + 1 aggregated jobs. Gluing makes no job longer than `threshold`.
    Cost: a scan and a sort of the operations.
    """
    refuse("the third gluing procedure", plain_obstacle(instance))
    return _open_shop(instance, by_length(instance, whole_ticks("threshold", threshold)))


def _names(glued: Aggregates) -> list[str]:
    return [f"G{number + 1}" for number in range(glued.size)]


def _open_shop(instance: Instance, glued: Aggregates) -> Gluing:
    names = _names(glued)
    operations = zip(glued.aggregate.tolist(), glued.machine.tolist(), strict=True)
    made = Instance.from_arrays(
        job_ids=[f"{names[aggregate]}/{instance.machines[machine]}" for aggregate, machine in operations],
        machines=instance.machines,
        duration=glued.duration,
        first_operation=np.arange(len(glued.machine) + 1),
        operation_machine=glued.machine,
        sources=names,
        source=glued.aggregate,
        tick=instance.tick,
    )
    return Gluing(instance, made, glued)
