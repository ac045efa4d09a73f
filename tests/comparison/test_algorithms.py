import json

import pytest
from hypothesis import given, settings

import blockshop as bs
from blockshop import formats
from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.comparison import compare_algorithms
from tests.brute_force import is_valid, optimum
from tests.strategies import instances

QUICK = {"time_limit": None, "iterations": 2000, "workers": 1}


@settings(max_examples=8)
@given(instances(plain=True, operations=6))
def test_every_algorithm_runs_or_says_why_not(instance):
    comparison = compare_algorithms(instance, **QUICK)
    assert sorted([*comparison.results, *comparison.skipped]) == sorted(bs.solver.ALGORITHM_NAMES)
    assert comparison.lower_bound == optimum(instance)
    for record, result in zip(comparison.records(), comparison.results.values(), strict=True):
        assert is_valid(instance, result.schedule.blocks)
        assert record["ratio"] == pytest.approx(result.makespan / comparison.lower_bound, abs=1e-6)
        assert (record["status"] == "optimal") == (result.makespan == comparison.lower_bound)
        assert record["guarantee"] or record["algorithm"] not in ALGORITHMS


def test_an_infeasible_instance_is_said_to_be():
    comparison = compare_algorithms(bs.Instance([bs.Job("late", 5, ["M"], deadline=4)]), **QUICK)
    assert set(comparison.skipped) == set(ALGORITHMS)
    assert "No schedule exists" in comparison.summary()
    document = json.loads(formats.render(comparison, ".json"))
    assert (document["rows"], document["skipped"]) == (comparison.records(), comparison.skipped)
    assert [document["rows"][-1][key] for key in ("algorithm", "status", "ratio")] == ["auto", "infeasible", None]


def test_running_out_of_time_while_warming_up_gives_no_warning(monkeypatch, recwarn):
    monkeypatch.setattr("blockshop.comparison.algorithms._SECONDS_TO_WARM_UP", 0)
    instance = bs.generate("level", 12, 12, seed=1)
    with pytest.warns(bs.BlockshopWarning, match="ptas ran out of time"):
        bs.solve(instance, algorithm="ptas", time_limit=0)
    assert compare_algorithms(instance, **QUICK).results["ptas"].guarantee
    assert not [warning for warning in recwarn if warning.category is bs.BlockshopWarning]
