"""Rolling, with windows of a job or two so that brute force can judge it, and at full width on long instances."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, generate, solve
from blockshop.search.learning.choices import is_exact
from blockshop.search.rolling.stage import rolling
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import instances, splittings


def rolled(instance, width, splitting="free"):
    return run_alone(lambda core: rolling(core, width), instance, splitting)


@settings(max_examples=60)
@given(instances(jobs=6, operations=8, hardware=True), splittings, st.integers(1, 2))
def test_rolling_equals_brute_force_or_if_its_choices_are_inexact_never_contradicts_it(instance, splitting, width):
    best, result = optimum(instance, splitting), rolled(instance, width, splitting)
    if is_exact(instance, splitting) and best is not None:
        assert (result.status, result.makespan) == ("optimal", best)
    elif best is None:
        assert result.status in ("infeasible", "unknown")
    else:
        assert result.status != "infeasible"
        assert result.lower_bound <= best


def test_a_window_widens_until_it_can_undo_an_early_mistake():
    chain = [Job(f"J{number}", 2, ["X"], release=2 * number, deadline=2 * number + 3) for number in range(8)]
    instance = Instance([*chain, Job("first", 1, ["X"], deadline=18), Job("last", 2, ["X"], release=16, deadline=18)])
    assert rolled(instance, 1).status == "infeasible"
    roomier = Instance([*instance.jobs[:-1], Job("last", 2, ["X"], release=17, deadline=19)])
    assert rolled(roomier, 1).makespan == 19


@pytest.mark.parametrize(
    ("machines", "hardware"), [(8, {}), (32, {}), (8, {"lasers": 3, "switching": 5}), (8, {"lasers": 2, "tuning": 0})]
)
def test_a_long_instance_with_tight_windows_is_settled(machines, hardware):
    instance = generate("windows", 900, machines, seed=1).replace(**hardware)
    instance = instance.replace(deadline=instance.deadline + 3000 * bool(hardware))
    result = solve(instance, workers=1, time_limit=None, iterations=20_000)
    assert result.schedule is not None
    assert result.gap < 0.01


def test_a_clash_deep_inside_a_long_instance_is_proved_and_its_jobs_are_named():
    instance = generate("windows", 1500, 8, seed=2)
    middle = int(np.median(instance.release))
    ring = [Job(f"ring{n}", 2, [f"R{n}", f"R{(n + 1) % 5}"], middle, middle + 5) for n in range(5)]
    link = Job("link", 1, ["M1", "R0"])
    crowded = Instance([*instance.jobs, *ring, link], tuning=instance.tuning)
    result = solve(crowded, splitting="none", workers=1, time_limit=None, iterations=20_000)
    assert result.status == "infeasible"
    assert result.proof.startswith("jobs ring0, ring1, ring2, ring3 and ring4 cannot meet their deadlines")


def test_the_proof_of_a_makespan_says_which_jobs_it_searched():
    early = [Job(f"J{number}", 1, ["R0"], release=number) for number in range(20)]
    ring = [Job(f"ring{n}", 2, [f"R{n}", f"R{(n + 1) % 5}"], release=20) for n in range(5)]
    result = rolled(Instance([*early, *ring]), 5, "none")
    assert result.proof == "an exhaustive search of the 5 jobs that end last ruled out every schedule shorter than 26"
