"""What every hardness construction offers: an instance, and the way between its witnesses and normal schedules."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import verified_schedule
from blockshop.model.schedule import Schedule
from blockshop.model.verifier import verify

Witness = TypeVar("Witness")
Starts: TypeAlias = Mapping[tuple[str, str], int]
"""The start of each operation, by the names of its job and its machine."""


class Reduction(ABC, Generic[Witness]):
    """A question turned into an `instance` that has a normal schedule exactly when the answer is yes."""

    instance: Instance

    def schedule(self, witness: Witness) -> Schedule:
        """The normal schedule that `witness` gives. Raises `InputError`, with the reason, if it is no witness."""
        starts = self._lay_out(witness)
        times = [starts[job.id, machine] for job in self.instance.jobs for machine in job.machines]
        return verified_schedule(self.instance, np.array(times, dtype=np.int64), type(self).__name__)

    def witness(self, schedule: Schedule) -> Witness:
        """The witness that any normal schedule holds. Raises `InputError` if `schedule` is not one."""
        if violations := verify(self.instance, schedule):
            raise InputError(f"the schedule is not valid for this instance: {violations[0]}")
        if schedule.makespan > self.instance.load:
            raise InputError(
                f"only a normal schedule holds a witness, and this one ends at {schedule.makespan}, "
                f"after the load of {self.instance.load}"
            )
        return self._read(
            {(block.job, machine): block.start for block in schedule.blocks for machine in block.machines}
        )

    @abstractmethod
    def _lay_out(self, witness: Witness) -> Starts: ...

    @abstractmethod
    def _read(self, starts: Starts) -> Witness: ...
