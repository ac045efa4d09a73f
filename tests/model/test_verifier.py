import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Block, InputError, Instance, Job, Schedule, verify
from tests.brute_force import is_valid
from tests.strategies import instances, splittings

INSTANCE = Instance([Job("a", 2, ["X", "Y"], source="S"), Job("b", 1, ["X"], 1, 20, "S"), Job("c", 3, ["Y"])], tuning=2)
A, B, C = Block("a", 0, 2, ("X", "Y")), Block("b", 4, 5, ("X",)), Block("c", 10, 13, ("Y",))


@settings(max_examples=400)
@given(instances(jobs=3, longest=3, hardware=True), splittings, st.data())
def test_agrees_with_the_rules_checked_pair_by_pair(instance, splitting, data):
    count = instance.operation_count
    starts = data.draw(st.lists(st.integers(0, 14), min_size=count, max_size=count))
    schedule = Schedule.from_starts(instance, np.array(starts))
    assert schedule.starts(instance).tolist() == starts
    expected = is_valid(instance, schedule.blocks, splitting)
    assert (not verify(instance, schedule, splitting=splitting)) == expected
    assert (not verify(instance, Schedule(reversed(schedule.blocks)), splitting=splitting)) == expected


@pytest.mark.parametrize(
    ("blocks", "kind", "jobs", "machine", "time"),
    [
        ([A, B, C, Block("z", 30, 31, ("X",))], "unknown-job", ("z",), None, 30),
        ([A, B, C._replace(machines=("Q",))], "unknown-machine", ("c",), "Q", 10),
        ([A, B, C, Block("c", 30, 33, ())], "empty-block", ("c",), None, 30),
        ([A, B], "missing-operation", ("c",), "Y", None),
        ([A, B, C, Block("c", 30, 33, ("Y",))], "extra-operation", ("c",), "Y", None),
        ([A, B, C._replace(end=12)], "duration", ("c",), None, 10),
        ([Block("a", 5, 7, ("X", "Y")), Block("b", 0, 1, ("X",)), C], "release", ("b",), None, 0),
        ([A, Block("b", 20, 21, ("X",)), C], "deadline", ("b",), None, 20),
        ([A, B, Block("c", 1, 4, ("Y",))], "machine-overlap", ("a", "c"), "Y", 1),
        ([Block("a", 7, 9, ("X",)), Block("a", 7, 9, ("Y",)), B, C], "job-overlap", ("a",), None, 7),
        ([Block("a", 7, 9, ("X",)), Block("a", 3, 5, ("Y",)), B, C], "transmitter-overlap", ("a", "b"), None, 4),
        ([A, Block("b", 3, 4, ("X",)), C], "tuning", ("a", "b"), None, 3),
    ],
)
def test_each_fault_is_named_with_its_place(blocks, kind, jobs, machine, time):
    (violation,) = verify(INSTANCE, Schedule(blocks))
    assert (violation.kind, violation.jobs, violation.machine, violation.time) == (kind, jobs, machine, time)


def test_too_few_lasers_and_too_little_time_to_switch_are_named():
    (wide,) = verify(INSTANCE.replace(lasers=1), Schedule([A, B, C]))
    assert (wide.kind, str(wide)) == ("lasers", "a at 0 runs on 2 machines at once, with only 1 laser")
    (close,) = verify(INSTANCE.replace(switching=9), Schedule([A, B, C]))  # a and b have one transmitter
    assert (close.kind, str(close)) == ("switching", "a at 0 and c at 10 are 8 apart on Y, but switching takes 9")


def test_the_same_machines_in_another_order_need_no_retuning():
    instance = Instance([Job("a", 1, ["X", "Y"], source="S"), Job("b", 1, ["Y", "X"], source="S")], tuning=5)
    assert verify(instance, Schedule([Block("a", 0, 1, ("X", "Y")), Block("b", 1, 2, ("Y", "X"))])) == []


def test_something_other_than_a_schedule_is_refused():
    with pytest.raises(InputError, match="needs a Schedule"):
        verify(INSTANCE, None)
