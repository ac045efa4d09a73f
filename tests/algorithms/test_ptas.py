import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import BlockshopWarning, InputError, Interrupted, verify
from blockshop.algorithms import greedy, ptas
from blockshop.algorithms.theorems.ptas import partition
from blockshop.search import optimise
from tests.algorithms.cases import fully_loaded, instance_of, plain_instances
from tests.brute_force import optimum
from tests.strategies import instances

epsilons = st.sampled_from([0.001, 0.05, 0.1, 0.3, 0.5, 1, 7.5])

# The basic jobs of Theorem 4.2. With a ninth that fills machine 5, they have no schedule as short as their load.
NOT_NORMAL = [(70, [0, 1]), (73, [2, 3]), (67, [4, 5]), (17, [0, 2, 5]), (20, [1, 3, 4])]
NOT_NORMAL += [(13, [0, 4]), (10, [1, 2]), (7, [3, 5]), (9, [5])]


def assert_within(instance, epsilon, best):
    result = ptas(instance, epsilon=epsilon, time_limit=None, workers=1)
    assert result.guarantee == f"makespan ≤ (1 + {epsilon}) × optimum (Theorem 5.2)"
    assert result.lower_bound <= best <= result.makespan <= (1 + Fraction(str(epsilon))) * best
    assert (result.status == "optimal") == (result.makespan == result.lower_bound)


@given(instances(plain=True, jobs=5, machines=4, longest=9, operations=8), epsilons)
def test_it_is_within_epsilon_of_brute_force(instance, epsilon):
    assert_within(instance, epsilon, optimum(instance))


@given(plain_instances(machines=4, jobs=14), epsilons)
def test_it_is_within_epsilon_on_four_machines_where_the_load_is_optimal(instance, epsilon):
    assert_within(instance, epsilon, instance.load)


@pytest.mark.parametrize("epsilon", [0.02, 0.1, 0.3])
def test_large_medium_and_small_jobs_together(epsilon):
    rng, all_three = random.Random(epsilon), 0
    for _ in range(25):
        sizes = [(5, 5000), (8, 200), (150, 8)]
        durations = [rng.randint(1, longest) for jobs, longest in sizes for _ in range(jobs)]
        instance = instance_of([(duration, rng.sample(range(4), rng.randint(1, 4))) for duration in durations])
        large, medium, _ = partition(instance, epsilon)
        all_three += len(large) and len(medium) and len(large) + len(medium) < instance.job_count
        assert_within(instance, epsilon, instance.load)
    assert all_three >= 10


@pytest.mark.parametrize("epsilon", [0.001, 0.05, 0.4])
def test_it_is_within_epsilon_of_proved_optima_above_the_load(epsilon):
    instance = instance_of([(10 * duration, used) for duration, used in NOT_NORMAL] + [(1, [6, 7])] * 30)
    proved = optimise(instance, time_limit=None, seed=0, workers=1)
    assert proved.status == "optimal"
    assert proved.makespan > instance.load
    assert_within(instance, epsilon, proved.makespan)


def test_a_bound_on_the_large_jobs_can_prove_the_whole_optimal():
    result = ptas(instance_of(NOT_NORMAL), epsilon=0.001, workers=1)
    assert (result.status, result.makespan > 100) == ("optimal", True)
    assert result.proof.startswith("for the 9 longest jobs alone")


@given(plain_instances(jobs=30), epsilons)
def test_the_partition_has_the_fewest_large_jobs_that_the_proof_allows(instance, epsilon):
    lengths = instance.duration * instance.fanout
    falling, allowance = sorted(lengths.tolist(), reverse=True), Fraction(str(epsilon)) * instance.load
    large, medium, threshold = partition(instance, epsilon)
    assert lengths[[*large, *medium]].tolist() == falling[: len(large) + len(medium)]
    assert sum(lengths[medium].tolist()) <= allowance
    assert max(falling[len(large) + len(medium) :], default=0) <= threshold
    assert max(lengths[medium].tolist(), default=0) + (len(large) + 1) * threshold <= allowance
    for fewer in range(len(large)):
        end = max(end for end in range(fewer, len(falling) + 1) if sum(falling[fewer:end]) <= allowance)
        assert max(falling[fewer:end], default=0) + (fewer + 1) * max(falling[end:], default=0) > allowance


def test_with_no_time_for_the_large_jobs_it_claims_nothing():
    instance = fully_loaded("mixed", 30, 3000, 700, 0)
    with pytest.warns(BlockshopWarning, match=r"ran out of time on its \d+ large jobs"):
        result = ptas(instance, epsilon=0.001, time_limit=0)
    assert (result.status, result.guarantee) == ("feasible", None)


def test_an_interruption_holds_a_schedule_of_all_the_jobs(monkeypatch):
    def interrupted(large, **options):
        raise Interrupted(replace(greedy(large), schedule=None, status="unknown"))

    monkeypatch.setattr("blockshop.search.optimise", interrupted)
    instance = instance_of([(1000 * duration, used) for duration, used in NOT_NORMAL] + [(1, [6, 7])] * 30)
    with pytest.raises(Interrupted) as caught:
        ptas(instance, epsilon=0.01)
    assert verify(instance, caught.value.result.schedule) == []
    assert caught.value.result.guarantee is None


@pytest.mark.parametrize("epsilon", [0, -1, float("nan"), float("inf"), "0.1", True])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(InputError, match="epsilon must be a number above 0"):
        ptas(instance_of([(1, [0])]), epsilon=epsilon)


@pytest.mark.parametrize("epsilon", [1e-300, 1e300, Fraction(1, 3)])
def test_any_positive_epsilon_is_taken(epsilon):
    assert_within(instance_of([(2**57, [0, 1]), (3, [1, 2]), (4, [2, 0])]), epsilon, 2**57 + 4)
