"""The algorithms that come with a theorem, by their command-line names."""

from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.theorems import (
    divisible,
    five_fourths,
    four_machines,
    greedy,
    large_load,
    ptas,
    rds,
    round2,
    short,
    srds,
)
from blockshop.model.instance import Instance

__all__ = ["ALGORITHMS", "Algorithm", "applicable"]

# Those that promise a normal schedule come first, and among them those that need no compiled kernel.
ALGORITHMS: dict[str, Algorithm] = {
    module.ALGORITHM.name: module.ALGORITHM
    for module in (four_machines, divisible, short, large_load, round2, rds, srds, five_fourths, greedy, ptas)
}


def applicable(instance: Instance) -> list[Algorithm]:
    """The algorithms whose preconditions `instance` meets."""
    return [algorithm for algorithm in ALGORITHMS.values() if algorithm.obstacle(instance) is None]
