import re
from itertools import accumulate, combinations, permutations, product
from operator import mul

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import PreconditionError
from blockshop.algorithms import divisible, lnis, rnis
from tests.algorithms.cases import instance_of, plain_instances, starts_of

chains = st.tuples(st.integers(1, 2**30) | st.integers(1, 9), st.lists(st.integers(2, 7), max_size=5)).map(
    lambda drawn: list(accumulate(drawn[1], mul, initial=drawn[0]))
)
one_chain = plain_instances(durations=chains.map(st.sampled_from))


def is_chain(durations):
    return all(max(pair) % min(pair) == 0 for pair in combinations(durations, 2))


@given(one_chain)
def test_one_chain_is_normal(instance):
    for algorithm in (divisible, lnis, rnis):
        result = algorithm(instance)
        assert (result.status, result.makespan) == ("optimal", instance.load)


@given(chains, chains, st.data())
def test_two_chains_and_any_simple_jobs_are_normal(one, other, data):
    multi = st.tuples(st.sampled_from(one + other), st.sets(st.integers(0, 6), min_size=2))
    simple = st.tuples(st.integers(1, 1000), st.tuples(st.integers(0, 6)))
    instance = instance_of(data.draw(st.lists(multi | simple, min_size=6, max_size=40)))
    assert divisible(instance).makespan == instance.load


def test_two_chains_are_found_exactly_when_they_exist():
    found = 0
    for durations in combinations((1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 30, 60), 5):
        instance = instance_of([(duration, [n % 3, 3 + n % 2]) for n, duration in enumerate(durations)])
        if any(
            all(is_chain([d for d, side in zip(durations, sides, strict=True) if side == s]) for s in (0, 1))
            for sides in product((0, 1), repeat=5)
        ):
            assert divisible(instance).makespan == instance.load
            found += 1
        else:
            with pytest.raises(PreconditionError) as refusal:
                divisible(instance)
            named = [int(number) for number in re.findall(r"\d+", str(refusal.value))]
            assert len(set(named) & set(durations)) == 3
            assert all(one % other for one, other in permutations(named, 2))
    assert found > 100


def test_the_longest_chains():
    durations = [2**power for power in range(57)] + [3 * 2**power for power in range(55)]
    instance = instance_of([(duration, [n % 3, 3 + n % 4]) for n, duration in enumerate(durations)])
    assert divisible(instance).makespan == instance.load


def test_a_third_chain_is_noticed_however_late_it_comes():
    with pytest.raises(PreconditionError, match="none of 2, 3 and 5 divides another"):
        divisible(instance_of([(2, [0, 1]), (3, [0, 1])] * 50 + [(duration, [0, 1]) for duration in range(5, 500)]))


@given(one_chain, st.integers(1, 50))
def test_lnis_never_pauses_and_rnis_is_its_mirror_image(instance, extra):
    left, right = lnis(instance), rnis(instance, finish=instance.load + extra)
    assert (right.status, right.guarantee) == ("feasible", None)
    starts, mirrored = starts_of(left), starts_of(right)
    for machine in instance.machines:
        elapsed = 0
        for job in sorted((job for job in instance.jobs if machine in job.machines), key=lambda job: -job.duration):
            assert starts[job.id, machine] == elapsed
            elapsed += job.duration
            assert mirrored[job.id, machine] == instance.load + extra - elapsed


def test_lnis_and_rnis_say_why_they_refuse():
    for algorithm in (lnis, rnis):
        with pytest.raises(PreconditionError, match="4 does not divide 6"):
            algorithm(instance_of([(2, [0]), (6, [0, 1]), (4, [1, 0])]))
    with pytest.raises(PreconditionError, match="cannot finish at 5: the load is 6"):
        rnis(instance_of([(2, [0]), (4, [0, 1])]), finish=5)
