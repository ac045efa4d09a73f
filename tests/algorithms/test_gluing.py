from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import InputError, Instance, PreconditionError, Schedule, verify
from blockshop.algorithms import aggregates, first_gluing, second_gluing, third_gluing
from tests.algorithms.cases import instance_of, plain_instances

PROCEDURES = [first_gluing, partial(second_gluing, threshold=40), partial(third_gluing, threshold=40)]
modest = plain_instances(jobs=30, machines=5, durations=st.sampled_from([st.integers(1, 4), st.integers(1, 30)]))


def random_schedule(instance, rng):
    """The operations in a random order, each joining its job's last block or else as early as it can follow."""
    starts, machine_free, last = np.zeros(instance.operation_count, dtype=np.int64), Counter(), {}
    for operation in rng.sample(range(instance.operation_count), instance.operation_count):
        job, machine = instance.operation_job[operation], instance.operation_machine[operation]
        last_job, start, end = last.get(instance.transmitter[job], (None, 0, 0))
        if last_job != job or machine_free[machine] > start:
            start = max(end, machine_free[machine])
        starts[operation], machine_free[machine] = start, start + instance.duration[job]
        last[instance.transmitter[job]] = (job, start, machine_free[machine])
    return Schedule.from_starts(instance, starts)


@pytest.mark.parametrize("procedure", PROCEDURES)
@given(instance=modest | plain_instances(), rng=st.randoms(use_true_random=True))
def test_any_schedule_of_the_glued_jobs_leads_back(procedure, instance, rng):
    gluing = procedure(instance)
    assert gluing.instance.machine_loads.tolist() == instance.machine_loads.tolist()
    assert sorted(job for members in gluing.members.values() for job in members) == sorted(instance.job_ids)
    schedule = random_schedule(gluing.instance, rng)
    back = gluing.unglue(schedule)
    assert verify(instance, back) == []
    assert back.makespan == schedule.makespan


@pytest.mark.parametrize("machines", [5, 16, 17, 63, 64, 2000])
@given(instance=modest)
def test_the_first_makes_one_job_of_each_class(machines, instance):
    names = [*(f"idle {number}" for number in range(machines - len(instance.machines))), *instance.machines]
    expected = Counter()
    for job in instance.jobs:
        expected[frozenset(job.machines)] += job.duration
    glued = first_gluing(Instance(instance.jobs, names)).instance
    assert glued.job_count == len(expected)
    assert {frozenset(job.machines): job.duration for job in glued.jobs} == expected


@pytest.mark.parametrize("sets", [[[0, 3], [1, 2]], [[1, 2], [3]], [[3], [1, 2]], [[0, 1, 2], [1, 2]]])
def test_sets_whose_labels_collide_are_still_told_apart(monkeypatch, sets):
    random_labels = aggregates._random_labels
    monkeypatch.setattr(aggregates, "_random_labels", lambda m, seed: random_labels(m, seed) if seed else np.arange(m))
    assert first_gluing(instance_of([(1, used) for used in sets], 100)).instance.job_count == 2


@pytest.mark.parametrize(("procedure", "measure"), [(second_gluing, max), (third_gluing, sum)])
@given(instance=modest, threshold=st.integers(0, 120))
def test_the_others_glue_to_between_half_the_threshold_and_all_of_it(procedure, measure, instance, threshold):
    gluing = procedure(instance, threshold=threshold)
    size = {
        name: measure(job.duration for job in gluing.instance.jobs if job.source == name) for name in gluing.members
    }
    assert sum(2 * value <= threshold for value in size.values()) <= 1
    assert all(size[name] <= threshold for name, members in gluing.members.items() if len(members) > 1)
    assert (len(size) - 1) * threshold <= 2 * len(instance.machines) * instance.load


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_an_empty_instance_glues_to_nothing(procedure):
    gluing = procedure(Instance([]))
    assert (gluing.members, gluing.unglue(Schedule([])).makespan) == ({}, 0)


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_bad_input_is_refused(procedure):
    with pytest.raises(PreconditionError, match=r"gluing procedure does not apply: .* tuning time of 2"):
        procedure(instance_of([(1, [0])], tuning=2))
    with pytest.raises(InputError, match=r"not a valid schedule of the glued instance: G1\S* never runs on M0"):
        procedure(instance_of([(1, [0])])).unglue(Schedule([]))


@pytest.mark.parametrize("procedure", [second_gluing, third_gluing])
def test_a_threshold_is_a_whole_number_of_ticks(procedure):
    with pytest.raises(InputError, match="threshold must be a whole number of ticks"):
        procedure(instance_of([(1, [0])]), threshold=-1)
