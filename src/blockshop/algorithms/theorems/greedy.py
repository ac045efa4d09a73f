"""Section 5.3: the greedy algorithm."""

import numpy as np

from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.dense import dense
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import Result


def greedy(instance: Instance) -> Result:
    """Never leave a machine idle while one of its jobs could run there; of those, take the longest.

    Until its last job starts, a machine is idle only while that job runs elsewhere. Hence the guarantee.

    Precondition: a plain instance.
    Guarantee: the makespan is at most the load plus the longest job length, duration times fan-out (section 5.3).
    Cost: a sort of the operations, and O(m) for each turn that a machine takes.
    """
    return ALGORITHM.run(instance)


def build(instance: Instance) -> Ints:
    """The greedy schedule's starts. Any job may run on several machines at once."""
    may_join = np.ones(instance.job_count, dtype=bool)
    return dense(instance.operation_job, instance.operation_machine, instance.operation_duration, may_join)


ALGORITHM = Algorithm(
    name="greedy", theorem="Section 5.3", guarantee="makespan ≤ load + longest job length", build=build
)
