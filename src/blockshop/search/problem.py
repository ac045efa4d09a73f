"""An instance as the kernels see it."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import inline_kernel
from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting, splitting_in_effect

FREE, NONE, FULL = range(3)
NEVER = 2**62  # later than any time, and the same as the model's NO_DEADLINE

Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]


class Problem(NamedTuple):
    """The arrays of an `Instance`, writable so that Numba sees one type wherever they were made."""

    duration: Ints
    release: Ints
    deadline: Ints
    transmitter: Ints
    first_operation: Ints
    operation_job: Ints
    operation_machine: Ints
    machine_count: int
    transmitter_count: int
    tuning: int
    splitting: int
    lasers: int  # NEVER for no limit
    switching: int


def problem_of(instance: Instance, splitting: Splitting) -> Problem:
    return renumbered(instance, splitting, np.arange(instance.job_count))[0]


def renumbered(instance: Instance, splitting: Splitting, jobs: Ints) -> tuple[Problem, Ints]:
    """The problem with its jobs in this order, and which operation of `instance` each of its operations is."""
    fanout, operations = instance.fanout[jobs], instance.operations_of(jobs)
    splitting = splitting_in_effect(instance, splitting)
    problem = Problem(
        instance.duration[jobs],
        instance.release[jobs],
        instance.deadline[jobs],
        instance.transmitter[jobs],
        offsets(fanout),
        np.arange(len(jobs)).repeat(fanout),
        instance.operation_machine[operations],
        len(instance.machines),
        instance.transmitter_count,
        instance.tuning,
        {"free": FREE, "none": NONE, "full": FULL}[splitting],
        instance.lasers if instance.lasers and instance.lacks_lasers and splitting == "free" else NEVER,
        instance.switching,
    )
    return problem, operations


@inline_kernel
def blocks_for(problem: Problem, machines: int) -> int:
    """The fewest blocks in which the lasers can reach so many machines."""
    return min(machines, 1) if machines <= problem.lasers else (machines - 1) // problem.lasers + 1
