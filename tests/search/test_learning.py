"""Clause learning under every rule, held to brute force."""

from hypothesis import given, settings

from blockshop import Instance, Job
from blockshop.search.learning.choices import is_exact
from blockshop.search.learning.stage import bounding, improving
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import instances, splittings


@settings(max_examples=120)
@given(instances(jobs=5, operations=8, hardware=True), splittings)
def test_strict_choices_admit_only_valid_schedules_and_if_exact_admit_the_best(instance, splitting):
    best, result = optimum(instance, splitting), run_alone(improving, instance, splitting)
    if is_exact(instance, splitting):
        assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    else:
        assert best is None or (result.status != "infeasible" and result.lower_bound <= best)


@settings(max_examples=120)
@given(instances(jobs=5, operations=8, hardware=True))
def test_lenient_choices_never_rule_out_the_best(instance):
    best, result = optimum(instance), run_alone(bounding, instance)
    assert best is None or (result.status != "infeasible" and result.lower_bound <= best)


def test_lenient_choices_raise_the_bound_where_strict_ones_prove_nothing():
    twins = [Job(name, 2, ["X", "Y"], source="S") for name in "ab"]
    instance = Instance([*twins, Job("c", 2, ["Z"], source="S")], tuning=9)
    assert not is_exact(instance, "free")
    assert run_alone(bounding, instance).lower_bound == optimum(instance) == 15
