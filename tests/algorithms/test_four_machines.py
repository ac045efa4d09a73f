import random
from itertools import combinations, product

import pytest
from hypothesis import given

from blockshop import PreconditionError
from blockshop.algorithms import four_machines
from blockshop.algorithms.theorems.four_machines import place_classes
from tests.algorithms.cases import instance_of, plain_instances

CLASSES = {size: [frozenset(used) for used in combinations((1, 2, 3, 4), size)] for size in (1, 2, 3, 4)}


def assert_normal(durations):
    """A direct check of the glued schedule, quick enough for tens of thousands of cases. Zero is an absent class."""
    present = {job: duration for job, duration in durations.items() if duration}
    load = max(sum(duration for job, duration in present.items() if machine in job) for machine in (1, 2, 3, 4))
    starts = place_classes(present, load)
    for machine in (1, 2, 3, 4):
        free = 0
        for start, duration in sorted((starts[job, machine], present[job]) for job in present if machine in job):
            assert start >= free, durations
            free = start + duration
        assert free <= load, durations
    for job, duration in present.items():
        for one, other in combinations({starts[job, machine] for machine in job}, 2):
            assert abs(one - other) >= duration, durations


@given(plain_instances(machines=4, jobs=30))
def test_it_is_normal(instance):
    result = four_machines(instance)
    assert (result.status, result.makespan) == ("optimal", instance.load)


def test_every_tie_and_absence_among_the_ten_classes_that_can_clash():
    for durations in product(range(3), repeat=10):
        assert_normal(dict(zip(CLASSES[2] + CLASSES[3], durations, strict=True)))


def test_every_order_and_tie_within_one_half():
    """Six values rank the half's five jobs in every way, and also tie them with sums of one another."""
    half = [frozenset(used) for used in ({3, 4}, {1, 4}, {2, 3}, {2, 3, 4}, {1, 3, 4})]
    for durations in product(range(6), repeat=5):
        assert_normal({frozenset({1, 2}): 5} | dict(zip(half, durations, strict=True)))


def test_every_set_of_absent_classes():
    rng, classes = random.Random(0), [job for jobs in CLASSES.values() for job in jobs]
    for present in product((0, 1), repeat=15):
        assert_normal({job: there * rng.randint(1, 20) for job, there in zip(classes, present, strict=True)})


def test_only_machines_with_work_count():
    assert four_machines(instance_of([(3, [7, 900]), (5, [900, 20]), (4, [999, 7, 20])], 1000)).makespan == 9
    with pytest.raises(PreconditionError, match=r"four-machines does not apply: .* at most 4 .* work on 5"):
        four_machines(instance_of([(1, range(5))], 9))
