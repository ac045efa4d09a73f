import numpy as np
import pytest

from blockshop import BlockshopError, Instance, Job, solve
from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.incumbent import Incumbent


def core_of(jobs, draft, splitting="free", **options):
    return Core(Incumbent(Instance(jobs, **options), splitting, Budget(None)), np.array(draft))


def test_times_are_divided_by_their_gcd_and_deadlines_rounded_down():
    core = core_of([Job("a", 20, ["X"], release=10, deadline=59), Job("b", 30, ["X"])], [30, 50])
    assert [(job.duration, job.release, job.deadline) for job in core.instance.jobs] == [(2, 1, 5), (3, 0, None)]
    core.offer(np.array([3, 0]), "test")
    assert core.incumbent.starts.tolist() == [30, 0]


def test_a_part_that_already_fits_keeps_its_times():
    core = core_of([Job("a", 5, ["X"]), Job("b", 2, ["Y"]), Job("c", 1, ["Z"], source="S")], [4, 1, 2])
    assert core.instance.job_ids == ("a",)
    core.offer(np.array([0]), "test")
    assert core.incumbent.starts.tolist() == [0, 1, 2]


@pytest.mark.parametrize(("splitting", "tuning", "operations"), [("free", 0, 2), ("full", 0, 3), ("free", 1, 3)])
def test_a_covered_machine_is_dropped_only_where_it_can_copy(splitting, tuning, operations):
    core = core_of([Job("a", 3, ["X", "Y"]), Job("b", 2, ["X"])], [0, 20, 3], splitting, tuning=tuning)
    assert core.instance.operation_count == operations


def test_the_incumbent_refuses_an_invalid_schedule_and_a_false_proof():
    incumbent = Incumbent(Instance([Job("a", 3, ["X"]), Job("b", 2, ["X"])]), "free", Budget(None))
    with pytest.raises(BlockshopError, match="careless built an invalid schedule"):
        incumbent.offer(np.array([0, 2]), "careless")
    incumbent.offer(np.array([0, 4]), "test")
    with pytest.raises(BlockshopError, match="contradicts the proof"):
        incumbent.prove(7, "wishful thinking")


def test_a_proof_about_the_core_is_stated_in_the_users_unit():
    jobs = [Job("a", 30, ["X", "Y"]), Job("b", 30, ["Y", "Z"]), Job("c", 30, ["Z", "X"])]
    result = solve(Instance(jobs, tuning=10, tick="0.1 ns"))
    assert (result.status, result.makespan) == ("optimal", 70)
    assert result.proof == "an exhaustive search ruled out every schedule shorter than 7 ns"
