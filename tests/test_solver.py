import pytest
from hypothesis import given, settings

from blockshop import lower_bound, solve
from tests.brute_force import is_valid, optimum
from tests.strategies import instances, splittings


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@settings(max_examples=150)
@given(instances(jobs=5, operations=8), splittings)
def test_status_and_optimum_equal_an_exhaustive_search(algorithm, instance, splitting):
    best = optimum(instance, splitting)
    result = solve(instance, algorithm=algorithm, splitting=splitting, workers=1, time_limit=None)
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    if best is not None:
        assert is_valid(instance, result.schedule.blocks, splitting)
        assert lower_bound(instance, splitting=splitting).value <= best
