"""What the algorithms of sections 5.1 and 5.2 share: exact rounding to powers of √2, and the division technique."""

from collections.abc import Callable
from math import isqrt

import numpy as np

from blockshop.algorithms.no_idle import left_no_idle, right_no_idle
from blockshop.model.arrays import Ints, sum_by
from blockshop.model.validation import MAX_HORIZON

_POWERS_ROUNDED_DOWN = np.array([isqrt(2**exponent) for exponent in range(2 * MAX_HORIZON.bit_length())])


def exponents(duration: Ints) -> Ints:
    """For each duration, the least α for which √2^α is at least as long."""
    return _POWERS_ROUNDED_DOWN.searchsorted(duration)


def divided(machine: Ints, exponent: Ints, times_beta: Callable[[Ints], Ints]) -> Ints:
    """The starts when the operations with odd exponents are packed from the left, and the others from the right.

    An even exponent α stands for the duration 2^(α/2), and an odd one for β × 2^((α − 1)/2). `times_beta(x)` must
    be ⌊βx⌋. Only starts are rounded down, which keeps the schedule feasible because the true durations are whole.
    """
    odd = (exponent & 1).astype(bool)
    even = ~odd
    power = 1 << (exponent >> 1)
    left, right = (machine[odd], power[odd]), (machine[even], power[even])
    machines = int(machine.max()) + 1
    finish = int((times_beta(sum_by(*left, machines)) + sum_by(*right, machines)).max())
    starts = np.empty_like(power)
    starts[odd] = times_beta(left_no_idle(*left))
    starts[even] = right_no_idle(*right, finish)
    return starts
