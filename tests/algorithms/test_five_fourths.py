from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import generate, solve
from blockshop.algorithms import five_fourths
from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.algorithms.slots.table import SLOTS
from blockshop.algorithms.theorems.five_fourths import scaled
from tests.algorithms.cases import instance_of, plain_instances
from tests.brute_force import is_valid

# As shares of the load, from the definition and not from the product's integers.
SIZES = [Fraction(size, 80) for size in SLOTS] + [Fraction(5, 4 * n << j) for j in range(60) for n in range(5, 10)]
LOADS = [80, 81, 997, 80 * 63 * 64, 10**9 + 7, 2**50 - 1]


def just_above_boundaries(load):
    """The shortest duration of each class, which wastes the most of its slot."""
    return sorted({floor(size * load) + 1 for size in SIZES[1:]}, reverse=True)


def sharing(machines, load):
    """A machine for each list of durations, and one that sets the load. Jobs are shared wherever they can be."""
    jobs = defaultdict(list)
    for machine, durations in enumerate([[load], *machines]):
        for duration, copies in Counter(durations).items():
            for copy in range(copies):
                jobs[duration, copy].append(machine)
    instance = instance_of([(duration, used) for (duration, _), used in jobs.items()])
    assert instance.load == load
    return instance


def filled(load, durations):
    """Those of the durations that fit, taken in turn."""
    taken = []
    for duration in durations:
        if duration <= load:
            taken.append(duration)
            load -= duration
    return taken


def partitions(total, longest):
    if not total:
        yield []
    for first in range(min(total, longest), 0, -1):
        yield from ([first, *rest] for rest in partitions(total - first, first))


def is_within_five_fourths(instance):
    return 4 * five_fourths(instance).makespan <= 5 * instance.load


@given(plain_instances())
def test_every_block_is_in_a_slot_of_its_class(instance):
    result, load = five_fourths(instance), instance.load
    assert is_valid(instance, result.schedule.blocks)
    assert 4 * result.makespan <= 5 * load
    for block in result.schedule.blocks:
        size = SIZES[bisect_left(SIZES, True, key=lambda size: size * load < block.end - block.start) - 1]
        starts = [Fraction(start, 80) for start in SLOTS.get(80 * size, ())]
        assert block.start in [floor(start * load) for start in starts or [ceil(block.start / (size * load)) * size]]


@settings(max_examples=30)
@given(st.sampled_from(LOADS) | st.integers(1, 2**50), st.randoms(use_true_random=True))
def test_machines_full_of_durations_just_above_the_boundaries(load, random):
    edges = just_above_boundaries(load)
    machines = [filled(load, random.choices(edges[: random.randint(1, 40)], k=12) + edges) for _ in range(30)]
    assert is_within_five_fourths(sharing(machines, load))


@pytest.mark.parametrize("load", LOADS)
def test_equal_durations_on_either_side_of_each_boundary(load):
    durations = {edge - less for edge in just_above_boundaries(load)[:45] for less in (0, 1)} - {0}
    assert is_within_five_fourths(sharing([[duration] * (load // duration) for duration in durations], load))


@pytest.mark.parametrize("load", LOADS)
def test_one_duration_of_each_class(load):
    edges = just_above_boundaries(load)
    assert is_within_five_fourths(sharing([filled(load, edges[first:]) for first in range(len(edges))], load))


def test_every_partition_of_small_loads():
    for load in range(1, 27):
        assert is_within_five_fourths(sharing(partitions(load, load), load))


@pytest.mark.parametrize("first", [0, 5, 11, 20])
def test_the_largest_load_with_durations_down_to_one_tick(first):
    durations = filled(2**60 - 3, just_above_boundaries(2**60)[first:])
    durations += [1, 1, 2**60 - 2 - sum(durations)]
    assert is_within_five_fourths(instance_of([(duration, [0]) for duration in durations]))


@pytest.mark.parametrize("numerator", [5, 10**9 + 7, 2**53 + 1, 2**56 - 1, 2**56, 5 * 2**60])
def test_starts_are_scaled_exactly(numerator):
    random = Random(0)
    denominators = [random.randint(1, max(1, numerator >> shift)) for shift in range(60) for _ in range(20)]
    values = [random.choice([denominator - 1, random.randrange(denominator)]) for denominator in denominators]
    expected = [value * numerator // denominator for value, denominator in zip(values, denominators, strict=True)]
    assert scaled(np.array(values), numerator, np.array(denominators)).tolist() == expected


@pytest.mark.parametrize("release", [0, 1000])
@pytest.mark.parametrize("load", [12, 15, 19])
def test_with_no_time_auto_is_within_five_fourths_where_dispatch_and_srds_are_not(load, release):
    instance = sharing(partitions(load, load), load)
    assert all(4 * solve(instance, algorithm=name, time_limit=0).makespan > 5 * load for name in ("dispatch", "srds"))
    result = solve(instance.replace(release=[release] * instance.job_count), time_limit=0)
    assert result.algorithm == "five-fourths"
    assert 4 * (result.makespan - release) <= 5 * load


def test_auto_does_not_build_it_when_the_first_schedules_are_good_enough(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "five-fourths", replace(ALGORITHMS["five-fourths"], build=None))
    result = solve(generate("tight", 40, 20, seed=1), time_limit=0)
    assert result.lower_bound < result.makespan <= 5 * result.instance.load // 4
