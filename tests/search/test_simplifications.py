"""What is proved about the core must be true of the instance that the user gave."""

import pytest
from hypothesis import given, settings

from blockshop import Instance, Job, generate, solve
from blockshop.search.cpsat.stage import proving
from tests.brute_force import is_valid, optimum
from tests.search.stages import run_alone
from tests.strategies import contended, disguised, instances, shifted, splittings

EPOCH = 17 * 10**16


@settings(max_examples=70)
@given(disguised(instances(jobs=4, operations=6, hardware=True)), splittings)
def test_the_optimum_survives_every_simplification(instance, splitting):
    best = optimum(instance, splitting)
    by_cp_sat = run_alone(lambda core: proving(core, 0), instance, splitting, helped=True)
    for result in (by_cp_sat, solve(instance, splitting=splitting, workers=1, time_limit=None)):
        assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
        assert best is None or is_valid(instance, result.schedule.blocks, splitting)


def test_a_bound_from_a_part_set_aside_is_no_refutation_of_the_rest():
    jobs = [
        Job("J0", 2, ["M3", "M0"], 0, 11, "S1"),
        Job("J1", 8, ["M3", "M1"], 7, 18, "S2"),
        Job("J2", 5, ["M0"], 0, 7, "S2"),
        Job("J3", 1, ["M3", "M1"], 17, 21, "S2"),
        Job("J4", 1, ["M0"], 0, 10, "S1"),
        Job("late", 1, ["M9"], 100),
    ]
    instance = Instance(jobs, tuning=5)
    for result in (solve(instance), run_alone(lambda core: proving(core, 0), instance, helped=True)):
        assert (result.status, result.makespan) == ("optimal", 101)


@pytest.mark.parametrize("stray", [[], [Job("long ago", 5, ["M0"], source="S")]])
def test_releases_from_a_capture_leave_the_proof_within_reach(stray):
    jobs = [
        Job("J0", 12, ["M0", "M4", "M1", "M3"], EPOCH, EPOCH + 119, "S"),
        Job("J1", 9, ["M4", "M3"], EPOCH, EPOCH + 35, "S"),
        Job("J2", 12, ["M4", "M0", "M2", "M3"], EPOCH, EPOCH + 90, "S"),
        Job("J3", 8, ["M1", "M0"], EPOCH, None, "S"),
    ]
    result = solve(Instance(jobs + stray, tuning=31), workers=1, time_limit=None, iterations=100_000)
    assert (result.status, result.makespan) == ("optimal", EPOCH + 115)


@pytest.mark.parametrize("ticks", [1, EPOCH])
@pytest.mark.parametrize(
    "instance", [generate("level", 30, 4), generate("tight", 16, 30), *(contended(seed, jobs=14) for seed in range(6))]
)
def test_a_shift_of_all_times_changes_nothing_but_the_times(instance, ticks):
    now, later = (
        solve(one, workers=1, time_limit=None, iterations=600) for one in (instance, shifted(instance, ticks))
    )
    assert (later.status, later.algorithm, later.lower_bound) == (now.status, now.algorithm, now.lower_bound + ticks)
    if now.schedule is not None:
        assert (later.schedule.starts(instance) - ticks).tolist() == now.schedule.starts(instance).tolist()
