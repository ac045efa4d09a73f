"""2R-LNIS, RDS and SRDS."""

from math import isqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop.algorithms import rds, round2, srds
from blockshop.algorithms.rounding import exponents
from blockshop.algorithms.theorems.rds import times_root_two
from tests.algorithms.cases import instance_of, plain_instances, starts_of

# Rounding costs most just above a power of √2, and floats are least to be trusted there.
near_powers = st.builds(lambda power, step: max(1, isqrt(2**power) + step), st.integers(0, 104), st.integers(-1, 1))
hard_instances = plain_instances() | plain_instances(durations=st.just(near_powers))


@given(hard_instances)
def test_round2_is_under_twice_the_load(instance):
    assert round2(instance).makespan < 2 * instance.load


@pytest.mark.parametrize("algorithm", [rds, srds])
@given(instance=hard_instances)
def test_division_is_under_root_two_times_the_load(algorithm, instance):
    result = algorithm(instance)
    assert result.makespan**2 < 2 * instance.load**2
    assert (result.status == "optimal") == (result.makespan == instance.load)


@pytest.mark.parametrize("algorithm", [rds, srds])
def test_the_guarantee_is_strict_at_every_power(algorithm):
    for power in range(115):
        instance = instance_of([(isqrt(2**power) + 1, [0, 1]), (isqrt(2**power) + 1, [0]), (isqrt(2**power), [1, 2])])
        assert algorithm(instance).makespan ** 2 < 2 * instance.load**2


def test_each_returns_its_own_construction():
    instance = instance_of([(3, [0, 1]), (5, [0]), (5, [0]), (7, [1])])
    operations = [("J1", "M0"), ("J1", "M1"), ("J2", "M0"), ("J3", "M0"), ("J4", "M1")]
    expected = {
        round2: [16, 8, 0, 8, 0],  # 4, 8, 8 and 8, from the left
        rds: [11, 3, 0, 5, 7],  # 4√2 twice from the left; 8 and 4 back from ⌊8√2 + 4⌋ = 15
        srds: [10, 2, 0, 5, 6],  # 5 + 5 from the left with β = 10/8; 8 and 4 back from 14
    }
    for algorithm, starts in expected.items():
        assert starts_of(algorithm(instance)) == dict(zip(operations, starts, strict=True))


@given(near_powers | st.integers(1, 2**60))
def test_exponents_are_the_least_that_suffice(duration):
    assert exponents(np.array([duration]))[0] == (duration**2 - 1).bit_length()


def test_multiples_of_root_two_are_exact_where_they_come_closest_to_whole_numbers():
    a, b = 1, 1
    while b < 2**60:
        for value in (b - 1, b, b + 1, a):
            assert times_root_two(np.array([value]))[0] == isqrt(2 * value**2)
        a, b = a + 2 * b, a + b
