import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from blockshop.algorithms import greedy
from blockshop.algorithms.dense import UNPLACED, dense
from blockshop.model.result import verified_schedule
from tests.algorithms.cases import instance_of, longest_job, plain_instances

brief = plain_instances(jobs=10, machines=5, durations=st.just(st.integers(1, 7)))


def assert_dense(instance, starts, free):
    """At each tick that a machine idles, each of its waiting operations has a busy job or too little room."""
    job, machine = instance.operation_job, instance.operation_machine
    ends = starts + instance.operation_duration
    for operation in free:
        for now in range(starts[operation]):
            running, here = (starts <= now) & (now < ends), machine == machine[operation]
            if not (running & (here | (job == job[operation]))).any():
                reserved = np.setdiff1d(np.flatnonzero(here & (starts > now)), free)
                assert (starts[reserved] < now + instance.operation_duration[operation]).any()


@given(plain_instances(jobs=30))
def test_it_ends_by_the_load_plus_the_longest_job(instance):
    assert greedy(instance).makespan <= instance.load + longest_job(instance)


@given(brief)
def test_no_machine_idles_while_it_could_work(instance):
    assert_dense(instance, greedy(instance).schedule.starts(instance), range(instance.operation_count))


@given(brief, st.lists(st.integers(0, 9), max_size=4), st.booleans())
def test_holes_between_placed_jobs_are_filled(instance, pauses, may_join):
    placed, now = np.full(instance.operation_count, UNPLACED), 0
    for job, pause in enumerate(pauses[: instance.job_count]):
        placed[instance.operation_job == job] = now + pause
        now += pause + instance.duration[job]
    operations = (instance.operation_job, instance.operation_machine, instance.operation_duration)
    starts = dense(*operations, np.full(instance.job_count, may_join), placed)
    verified_schedule(instance, starts, "dense")
    assert (starts == placed)[placed != UNPLACED].all()
    assert_dense(instance, starts, np.flatnonzero(placed == UNPLACED))


def test_machines_that_are_free_together_share_a_block():
    result = greedy(instance_of([(5, range(3000)), (3, range(3000))]))
    assert (result.makespan, len(result.schedule)) == (8, 2)


def test_work_carries_on_from_one_slice_to_the_next():
    instance = instance_of([(1 + job % 7, [job % 5, 5 + job % 3]) for job in range(30_000)])
    assert greedy(instance).makespan <= instance.load + 14
