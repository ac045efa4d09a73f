import hashlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import InputError, generate, solve
from blockshop.instances import FAMILIES, planted_schedule
from tests.brute_force import is_valid

# Of 40 jobs on 12 machines with seed 1. A change here changes what every published result refers to.
DIGESTS = {
    "uniform": "37bdc8a095563e15",
    "ethernet": "796860b228fe0024",
    "level": "00cd9b599f4c18a2",
    "tight": "e45295ac8dec5741",
    "heavy": "61f4357a0d909932",
    "released": "580859cae675bc66",
    "senders": "9fec12ecb4999a52",
    "crowded": "593fd7b610ef9bdf",
    "tuned": "b2f811ec08fa5e37",
    "planted": "eb6867ad4081ea09",
    "busy": "d3dcf10332be3ae6",
    "windows": "00f3733165ca73f5",
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_size_and_seed_name_one_instance_for_ever(family):
    instance = generate(family, 40, 12, seed=1)
    jobs = [(job.id, job.duration, job.machines, job.release, job.source) for job in instance.jobs]
    jobs += [job.deadline for job in instance.jobs if job.deadline is not None]
    assert hashlib.sha256(repr((instance.tuning, jobs)).encode()).hexdigest()[:16] == DIGESTS[family]
    assert generate(family, 40, 12, seed=2) != instance


@given(st.sampled_from(FAMILIES), st.integers(1, 12), st.integers(1, 6), st.integers())
def test_every_size_and_seed_gives_an_instance(family, jobs, machines, seed):
    instance = generate(family, jobs, machines, seed)
    assert instance.job_count <= jobs
    assert len(instance.machines) == machines


@settings(max_examples=30)
@given(st.integers(1, 14), st.integers(1, 8), st.integers(0, 100))
def test_the_planted_schedule_is_valid_and_normal(jobs, machines, seed):
    instance, schedule = generate("planted", jobs, machines, seed), planted_schedule(jobs, machines, seed)
    assert is_valid(instance, schedule.blocks)
    assert schedule.makespan == instance.load


@pytest.mark.parametrize("machines", [1, 2, 5])
def test_the_deadlines_of_windows_can_be_met(machines):
    instance = generate("windows", 12, machines)
    assert instance.has_deadlines
    assert solve(instance, workers=1, iterations=1000, time_limit=None).schedule is not None


def test_a_planted_instance_leaves_little_slack_and_has_no_twin_machines():
    instance, schedule = generate("planted", 24, 24), planted_schedule(24, 24)
    assert instance.machine_loads.mean() > 0.98 * instance.load
    assert len({frozenset(job.id for job in instance.jobs if name in job.machines) for name in instance.machines}) == 24
    assert instance.job_count < len(schedule) < instance.operation_count


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("unifrom", 5, 5), "no family 'unifrom'; choose from uniform, .* and windows"),
        (("uniform", 0, 5), "jobs must be"),
        (("uniform", 5, 2.5), "machines must be"),
        (("senders", 5, 10**12), "machines must be"),
        (("uniform", 5, 5, "1"), "seed must be"),
        (("level", 10**6, 10**3), "too many"),
        (("uniform", 10**7, 2), "about 15,000,000 operations are too many"),
        (("busy", 6 * 10**6, 16), "about 12,000,000 operations are too many"),
        (("tight", 2, 10**7), "about 20,000,000 operations are too many"),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(*arguments)
