"""Section 5.1: 2R-LNIS, a 2-approximation by rounding."""

from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.no_idle import left_no_idle
from blockshop.algorithms.rounding import exponents
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import Result


def round2(instance: Instance) -> Result:
    """Round every duration up to a power of 2, and apply LNIS.

    Precondition: a plain instance.
    Guarantee: the makespan is under twice the load (section 5.1).
    Cost: a sort of the operations.
    """
    return ALGORITHM.run(instance)


def _build(instance: Instance) -> Ints:
    rounded = 1 << ((exponents(instance.duration) + 1) // 2)
    return left_no_idle(instance.operation_machine, rounded[instance.operation_job])


ALGORITHM = Algorithm(name="round2", theorem="Section 5.1", guarantee="makespan < 2 × load", build=_build)
