"""Theorem 5.1: squared-round-and-divide scheduling, a √2-approximation in rational numbers."""

from fractions import Fraction

import numpy as np

from blockshop.algorithms.aggregates import by_machine_set
from blockshop.algorithms.algorithm import Algorithm
from blockshop.algorithms.rounding import divided, exponents
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import Result


def srds(instance: Instance) -> Result:
    """Glue each class of jobs, and go on as in RDS with the least fraction β that can stand in for √2.

    Precondition: a plain instance.
    Guarantee: the makespan is under √2 times the load (Theorem 5.1).
    Cost: a sort of the operations.
    """
    return ALGORITHM.run(instance)


def build(instance: Instance) -> Ints:
    """Steps 1 to 6."""
    glued = by_machine_set(instance)
    exponent = exponents(glued.duration)
    beta = _beta(glued.duration, exponent)

    def times_beta(values: Ints) -> Ints:
        fits = int(values.max(initial=0)) * beta.numerator < 2**63
        return ((values if fits else values.astype(object)) * beta.numerator // beta.denominator).astype(np.int64)

    return glued.unglued(divided(glued.machine, exponent, times_beta))


def _beta(duration: Ints, exponent: Ints) -> Fraction:
    """The largest ratio of a duration with an odd exponent α to 2^((α − 1)/2), found over the denominator 2^60."""
    odd = (exponent & 1).nonzero()[0]
    return Fraction(int((duration[odd] << (60 - exponent[odd] // 2)).max(initial=2**60)), 2**60)


ALGORITHM = Algorithm(name="srds", theorem="Theorem 5.1", guarantee="makespan < √2 × load", build=build)
