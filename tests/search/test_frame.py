import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, Schedule, lower_bound, verify
from blockshop.search.frame import frame_bound, schedule_frame
from blockshop.search.problem import problem_of
from tests.brute_force import optimum
from tests.strategies import instances, splittings


def bound(instance, splitting):
    return frame_bound(problem_of(instance, splitting), instance.release.argsort())


@given(instances(jobs=10, machines=5, due=False), splittings, st.integers(0, 2**40), st.sampled_from([None, 2]))
def test_a_frame_is_valid_and_no_worse_for_more_iterations(instance, splitting, seed, lasers):
    instance = instance.replace(lasers=lasers if splitting == "free" else None)
    problem = problem_of(instance, splitting)
    arrays = problem.duration, problem.release, problem.transmitter, problem.first_operation, problem.operation_machine
    sizes = problem.machine_count, problem.transmitter_count, problem.tuning, problem.splitting
    quick, thorough = (
        Schedule.from_starts(instance, schedule_frame(*arrays, *sizes, seed, n, problem.lasers)) for n in (0, 200)
    )
    assert verify(instance, quick, splitting=splitting) == verify(instance, thorough, splitting=splitting) == []
    assert thorough.makespan <= quick.makespan


@settings(max_examples=200)
@given(instances(operations=6, due=False), splittings)
def test_a_frame_never_stops_at_a_bound_above_its_optimum(instance, splitting):
    assert bound(instance, splitting) <= optimum(instance, splitting)


@given(instances(jobs=10, machines=5, due=False), st.sampled_from(["free", "full"]))
def test_without_tuning_the_bound_of_a_frame_is_that_of_the_model(instance, splitting):
    instance = instance.replace(tuning=0, lasers=2)
    assert bound(instance, splitting) == lower_bound(instance, splitting=splitting).value


@pytest.mark.parametrize(("splitting", "best"), [("free", 23), ("none", 23), ("full", 46)])
def test_the_bound_counts_retunings_so_that_no_search_is_wasted_on_them(splitting, best):
    instance = Instance([Job("a", 10, ["X", "Y"], source="S"), Job("b", 10, ["Y", "Z"], source="S")], tuning=3)
    assert bound(instance, splitting) == optimum(instance, splitting) == best
