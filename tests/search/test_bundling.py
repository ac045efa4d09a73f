import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, Schedule, solve
from blockshop.search.bundling import bundle
from tests.brute_force import is_valid
from tests.strategies import instances, splittings


def multicast_groups(jobs, tuning, *, senders=6, machines=6, seed=0):
    """Traffic as networks have it: many packets to few groups."""
    rng = random.Random(seed)
    groups = [rng.sample([f"M{number}" for number in range(machines)], rng.randint(1, 3)) for _ in range(20)]
    made = [Job(f"J{job}", rng.randint(5, 40), rng.choice(groups), source=f"S{job % senders}") for job in range(jobs)]
    return Instance(made, tuning=tuning)


@settings(max_examples=200)
@given(instances(jobs=12, machines=3), splittings, st.integers(0, 60))
def test_a_schedule_of_the_bundles_is_one_of_the_jobs_and_as_long(instance, splitting, bound):
    bundles = bundle(instance, splitting, bound)
    result = solve(bundles.instance, algorithm="dispatch", splitting=splitting, workers=1, iterations=10)
    if result.schedule is None:
        assert instance.has_deadlines
    else:
        schedule = Schedule.from_starts(instance, bundles.unbundled(result.schedule.starts(bundles.instance)))
        assert is_valid(instance, schedule.blocks, splitting)
        assert schedule.makespan == result.makespan


@pytest.mark.parametrize(
    ("bound", "expected"),
    [(0, [(3, ("X", "Y")), (4, ("X",))]), (12, [(3, ("Y",)), (7, ("X",))])],
    ids=["whole when time is short", "singly when that fits"],
)
def test_a_transmitter_sends_singly_only_if_it_has_the_time(bound, expected):
    jobs = [Job("a", 1, ["X", "Y"], source="S"), Job("b", 4, ["X"], source="S"), Job("c", 2, ["Y", "X"], source="S")]
    bundles = bundle(Instance(jobs, tuning=2), "free", bound).instance
    assert sorted((job.duration, job.machines) for job in bundles.jobs) == expected


def test_jobs_with_different_windows_or_transmitters_stay_apart():
    jobs = [Job("a", 1, ["X"], source="S"), Job("b", 1, ["X"], release=1, source="S"), Job("c", 1, ["X"])]
    jobs += [Job("d", 1, ["X"], deadline=9, source="S"), Job("e", 1, ["X"])]
    assert bundle(Instance(jobs, tuning=1), "free", 0).instance.job_count == 5


@pytest.mark.parametrize("splitting", ["free", "full", "none"])
def test_bundles_reach_the_bound_where_long_tuning_defeats_dispatch(splitting):
    instance = multicast_groups(3000, tuning=1000)
    options = {"splitting": splitting, "workers": 1, "time_limit": None, "iterations": 5000}
    assert solve(instance, algorithm="dispatch", **options).gap > 0.05
    assert solve(instance, **options).status == "optimal"
