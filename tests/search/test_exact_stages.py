"""Clause learning and CP-SAT share no model, so each is held to brute force, and on larger instances to the other."""

import numpy as np
import pytest
from hypothesis import given, settings

from blockshop import Instance, Job
from blockshop.search.cpsat.stage import proving
from blockshop.search.learning.choices import is_exact
from blockshop.search.learning.stage import bounding, improving
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import contended, instances, splittings


def cp_sat(core):
    return proving(core, seed=0)


def verdict(result):
    return result.status, result.makespan


@pytest.mark.parametrize("stage", [improving, bounding, cp_sat])
@settings(max_examples=120)
@given(instances(jobs=5, operations=8, hardware=True), splittings)
def test_an_exact_stage_equals_brute_force(stage, instance, splitting):
    best, result = optimum(instance, splitting), run_alone(stage, instance, splitting)
    if stage is cp_sat or is_exact(instance, splitting):
        assert verdict(result) == ("infeasible" if best is None else "optimal", best)
    else:
        assert best is None or (result.status != "infeasible" and result.lower_bound <= best)


@pytest.mark.parametrize("splitting", ["free", "none", "full"])
@pytest.mark.parametrize("seed", range(16))
def test_clause_learning_equals_cp_sat(seed, splitting):
    instance = contended(seed, jobs=7)
    reference, learnt = (run_alone(stage, instance, splitting) for stage in (cp_sat, improving))
    assert reference.status in ("optimal", "infeasible")
    if is_exact(instance, splitting):
        assert verdict(learnt) == verdict(reference)
    else:
        assert learnt.makespan is None or learnt.lower_bound <= reference.makespan <= learnt.makespan


def level_open_shop(size, seed):
    """Every job and machine has the same work, in uneven pieces: the hardest kind of open shop."""
    rng, times = np.random.default_rng(seed), np.full((size, size), 150)
    for _ in range(size**3):
        (a, b), (x, y) = rng.choice(size, 2, replace=False), rng.choice(size, 2, replace=False)
        moved = rng.integers(min(times[a, x], times[b, y]))
        times[[a, b, a, b], [x, y, y, x]] += [-moved, -moved, moved, moved]
    return Instance(Job(f"{j}.{m}", int(time), [f"M{m}"], source=f"J{j}") for (j, m), time in np.ndenumerate(times))


@pytest.mark.parametrize("seed", range(3))
def test_a_long_proof_survives_restarts_and_forgetting(seed):
    instance = level_open_shop(6, seed)
    learnt = run_alone(improving, instance)
    assert learnt.makespan > instance.load
    assert verdict(learnt) == verdict(run_alone(bounding, instance)) == ("optimal", learnt.makespan)
    assert verdict(learnt) == verdict(run_alone(cp_sat, instance))


def test_two_blocks_on_the_same_machines_need_no_retuning():
    instance = Instance([Job(name, 2, ["X", "Y"], deadline=4, source="S") for name in "ab"], tuning=9)
    assert not is_exact(instance, "free")
    assert verdict(run_alone(improving, instance)) == ("unknown", None)
    assert verdict(run_alone(cp_sat, instance)) == ("optimal", 4)
