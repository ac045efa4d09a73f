import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import InputError, Instance, Job
from blockshop.model.arrays import order_by
from blockshop.model.ticks import format_time
from tests.strategies import instances


@given(instances(hardware=True))
def test_an_instance_survives_its_jobs_and_a_pickle(instance):
    rules = {"tuning": instance.tuning, "lasers": instance.lasers, "switching": instance.switching}
    assert Instance(instance.jobs, instance.machines, **rules) == instance
    assert instance.subset(np.arange(instance.job_count)) == instance
    assert instance not in (instance.replace(lasers=9), instance.replace(switching=9))
    copy = pickle.loads(pickle.dumps(instance))
    assert copy == instance
    assert not copy.duration.flags.writeable


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [
        ([Job("a", 0, ["X"])], "job 'a': duration must be a whole number of ticks, 1 or more, not 0"),
        ([Job("a", 1.5, ["X"])], "not 1.5"),
        ([Job("a", "3", ["X"])], "not '3'"),
        ([Job("a", float("nan"), ["X"])], "not nan"),
        ([Job("a", 1, ["X"], release=-1)], "release must be"),
        ([Job("a", 1, [])], "job 'a' has no machines"),
        ([Job("a", 1, ["X", "Y", "X"])], "job 'a' names a machine twice"),
        ([Job("a", 1, ["X"]), Job("a", 1, ["Y"])], "job 'a' is listed twice"),
        ([Job(1, 1, ["X"])], "must be text"),
        ([Job("a", 10**30, ["X"])], "past the limit"),
        ([Job(str(number), 2**59, ["X"]) for number in range(40)], "past the limit"),
    ],
)
def test_a_malformed_job_is_refused_by_name(jobs, cause):
    with pytest.raises(InputError, match=cause):
        Instance(jobs)


@pytest.mark.parametrize("deadline", [2**63 - 1, 2**63, 10**40, float("inf")])
def test_a_deadline_past_any_horizon_is_none(deadline):
    instance = Instance([Job("a", 1, ["X"], deadline=deadline), Job("b", 1, ["X"], deadline=2**55 + 1)])
    assert [job.deadline for job in instance.jobs] == [None, 2**55 + 1]
    assert instance.is_plain


@pytest.mark.parametrize("lasers", [0, -1, 1.5, True, "2", float("nan"), 10**400])
def test_lasers_are_counted_in_whole_numbers(lasers):
    with pytest.raises(InputError, match="lasers"):
        Instance([], lasers=lasers)


def test_lasers_are_a_rule_only_when_a_job_wants_more():
    jobs = [Job("a", 1, ["X", "Y"])]
    assert Instance(jobs, lasers=2).is_plain
    assert Instance(jobs, lasers=1, switching=1).rules == {"lasers", "switching"}


def test_loads_are_exact_where_floats_are_not():
    assert Instance([Job("a", 2**55, ["X"]), Job("b", 1, ["X"])]).load == 2**55 + 1


def test_times_are_shown_exactly_in_the_users_unit():
    assert [format_time(3, tick) for tick in (None, "0.1", "0.1 ms", "100ns")] == ["3", "0.3", "0.3 ms", "300 ns"]


@given(st.integers(0, 61), st.integers(0, 61), st.integers(0, 200))
def test_order_by_is_a_stable_sort_at_any_width(major_bits, minor_bits, count):
    rng = np.random.default_rng(count)
    major, minor = (rng.integers(0, 2**bits, 9)[rng.integers(0, 9, count)] for bits in (major_bits, minor_bits))
    assert order_by(major, minor).tolist() == np.lexsort((minor, major)).tolist()
