import pytest
from hypothesis import given, settings

from blockshop import Instance, Job, lower_bound
from blockshop.model.overload import overloads
from tests.brute_force import optimum
from tests.strategies import instances, splittings


@settings(max_examples=400)
@given(instances(jobs=5, operations=7, hardware=True), splittings)
def test_no_bound_is_above_the_optimum_and_no_overload_is_false(instance, splitting):
    best = optimum(instance, splitting)
    if best is not None:
        assert instance.load <= lower_bound(instance, splitting=splitting).value <= best
        assert not any(overloads(instance, splitting))


@pytest.mark.parametrize(
    ("jobs", "tuning", "splitting", "value", "reason"),
    [
        ([Job("a", 3, ["X"]), Job("b", 1, ["X", "Y"])], 0, "free", 4, "machine X has 4 units of work"),
        (
            [Job("a", 1, ["X"]), Job("b", 2, ["X"], 9), Job("c", 2, ["X"], 8)],
            0,
            "free",
            12,
            "machine X has 4 units of work that cannot start before 8",
        ),
        ([Job("a", 3, ["X"], source="S"), Job("b", 2, ["Y"], source="S")], 0, "free", 5, "transmitter S has 5 units"),
        ([Job("a", 3, ["X", "Y", "Z"])], 2, "full", 13, "job a has 9 units of work, and loses at least 4 units"),
        (
            [Job("a", 1, ["X", "Y"], source="S"), Job("b", 1, ["Y", "Z"], source="S")],
            50,
            "free",
            52,
            "loses at least 50 units to retuning or splitting",
        ),
        (
            [Job("a", 2, ["X", "Y"]), Job("b", 2, ["Y", "Z"]), Job("c", 2, ["Z", "X"])],
            0,
            "none",
            6,
            "jobs a, b and c has 6 units of work, and any two of them share",
        ),
    ],
)
def test_each_bound_is_tight_somewhere_and_says_why(jobs, tuning, splitting, value, reason):
    instance = Instance(jobs, tuning=tuning)
    bound = lower_bound(instance, splitting=splitting)
    assert bound.value == value == optimum(instance, splitting)
    assert reason in bound.reason


def test_an_overload_names_only_the_jobs_in_the_crowded_window():
    jobs = [Job("early", 2, ["X"], 0, 9), Job("a", 3, ["X"], 10, 15), Job("b", 3, ["X"], 11, 14), Job("z", 9, ["X"])]
    proofs = list(filter(None, overloads(Instance(jobs), "free")))
    assert proofs == ["jobs a and b need 6 on machine X, but must run between 10 and 15"]
