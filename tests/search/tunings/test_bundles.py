import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, Schedule, solve
from blockshop.search.tunings.bundles import bundle, busy_times, single_labels, whole_labels
from blockshop.search.tunings.choice import Choice
from blockshop.search.tunings.demand import Sender
from tests.brute_force import is_valid
from tests.strategies import instances


def multicast_groups(jobs, tuning, *, senders=6, machines=6, seed=0):
    """Traffic as networks have it: many packets to few groups."""
    rng = random.Random(seed)
    groups = [rng.sample([f"M{number}" for number in range(machines)], rng.randint(1, 3)) for _ in range(20)]
    made = [Job(f"J{job}", rng.randint(5, 40), rng.choice(groups), source=f"S{job % senders}") for job in range(jobs)]
    return Instance(made, tuning=tuning)


def family_labels(instance):
    label = whole_labels(instance)
    for transmitter in set(instance.transmitter.tolist()):
        sender = Sender(instance, transmitter)
        label[sender.operations] = sender.labels(Choice(sender.demand).family)
    return label


@settings(max_examples=80)
@given(instances(jobs=12, machines=4, hardware=True), st.sampled_from([whole_labels, single_labels, family_labels]))
def test_a_schedule_of_the_bundles_is_one_of_the_jobs_and_as_long(instance, labels):
    bundles = bundle(instance, labels(instance))
    result = solve(bundles.instance, algorithm="dispatch", workers=1, iterations=10)
    if result.schedule is None:
        assert instance.has_deadlines
    else:
        schedule = Schedule.from_starts(instance, bundles.unbundled(result.schedule.starts(bundles.instance)))
        assert is_valid(instance, schedule.blocks)
        assert schedule.makespan == result.makespan


@given(instances(jobs=12, machines=4, hardware=True))
def test_the_bundles_of_a_family_take_their_work_and_its_loss(instance):
    transmitter = int(instance.transmitter[0])
    choice = Choice(Sender(instance, transmitter).demand)
    times = busy_times(instance, family_labels(instance), by_window=False)
    assert times[transmitter] == instance.duration[instance.transmitter == transmitter].sum() + choice.loss


@pytest.mark.parametrize(
    ("labels", "expected", "time"),
    [(whole_labels, [(3, ("X", "Y")), (4, ("X",))], 9), (single_labels, [(3, ("Y",)), (7, ("X",))], 12)],
)
def test_bundles_add_up_what_goes_to_the_same_machines(labels, expected, time):
    jobs = [Job("a", 1, ["X", "Y"], source="S"), Job("b", 4, ["X"], source="S"), Job("c", 2, ["Y", "X"], source="S")]
    instance = Instance(jobs, tuning=2)
    assert sorted((job.duration, job.machines) for job in bundle(instance, labels(instance)).instance.jobs) == expected
    assert busy_times(instance, labels(instance)).tolist() == [time]


def test_jobs_with_different_windows_or_transmitters_stay_apart():
    jobs = [Job("a", 1, ["X"], source="S"), Job("b", 1, ["X"], release=1, source="S"), Job("c", 1, ["X"])]
    jobs += [Job("d", 1, ["X"], deadline=9, source="S"), Job("e", 1, ["X"])]
    instance = Instance(jobs, tuning=1)
    assert bundle(instance, whole_labels(instance)).instance.job_count == 5


@pytest.mark.parametrize("splitting", ["free", "full", "none"])
def test_bundles_reach_the_bound_where_long_tuning_defeats_dispatch(splitting):
    instance = multicast_groups(3000, tuning=1000)
    options = {"splitting": splitting, "workers": 1, "time_limit": None, "iterations": 5000}
    assert solve(instance, algorithm="dispatch", **options).gap > 0.05
    assert solve(instance, **options).status == "optimal"
