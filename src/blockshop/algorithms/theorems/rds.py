"""Section 5.2: round-and-divide scheduling, a √2-approximation.

The paper sets RDS aside because √2 cannot be computed exactly. But every time in it is a + b√2 with whole a and b,
and only the floor of that is needed.
"""

from math import isqrt

import numpy as np

from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.rounding import divided, exponents
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import Result


def rds(instance: Instance) -> Result:
    """Round every duration up to a power of √2, and apply LNIS to the odd powers and RNIS to the even ones.

    Precondition: a plain instance.
    Guarantee: the makespan is under √2 times the load (section 5.2).
    Cost: a sort of the operations.
    """
    return ALGORITHM.run(instance)


def times_root_two(values: Ints) -> Ints:
    """⌊b√2⌋ for each b, which is the whole square root of 2b²."""
    if values.max(initial=0) >= 2**48:
        return np.array([isqrt(2 * value * value) for value in values.tolist()], dtype=np.int64)
    # The nearest whole number to the float product is the floor, or one more. Its square and 2b² may both wrap
    # round in 64 bits, but their difference is small and so comes out right.
    nearest: Ints = np.rint(values * np.sqrt(2)).astype(np.int64)
    return nearest - (nearest * nearest - 2 * values * values > 0)


def _build(instance: Instance) -> Ints:
    return divided(instance.operation_machine, exponents(instance.duration)[instance.operation_job], times_root_two)


ALGORITHM = Algorithm(name="rds", theorem="Section 5.2", guarantee="makespan < √2 × load", build=_build)
