"""Lasers and switching, beyond the exhaustive search in `test_solver.py`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, PreconditionError, generate, lower_bound, solve
from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.repair.stage import repairing
from blockshop.search.stage import Seat, Stage, Turn
from tests.brute_force import is_valid, optimum
from tests.search.stages import run_alone

unicasts = st.lists(
    st.tuples(st.integers(1, 9), st.sampled_from("ABC"), st.sampled_from("XYZ"), st.integers(0, 9)), max_size=9
)


@settings(max_examples=60)
@given(unicasts, st.integers(1, 12))
def test_tuning_and_switching_are_mirror_images(packets, pause):
    tuned = [Job(f"J{n}", length, [to], release, None, by) for n, (length, by, to, release) in enumerate(packets)]
    switched = [Job(job.id, job.duration, [job.source], job.release, None, job.machines[0]) for job in tuned]
    one, other = (
        solve(side, workers=1, time_limit=None)
        for side in (Instance(tuned, tuning=pause), Instance(switched, switching=pause))
    )
    assert (one.status, one.makespan) == (other.status, other.makespan) == ("optimal", one.lower_bound)


@pytest.mark.parametrize("rules", [{"lasers": 2}, {"switching": 25}, {"lasers": 2, "tuning": 25}])
def test_ordinary_traffic_meets_its_bound(rules):
    instance = generate("senders", 300, 16, seed=4).replace(**rules)
    assert solve(instance, workers=1, time_limit=None, iterations=20_000).status == "optimal"


@pytest.mark.parametrize("rules", [{"lasers": 2}, {"switching": 40}, {"lasers": 3, "switching": 9, "tuning": 5}])
def test_repair_keeps_the_rules_on_long_machines(rules):
    instance = generate("senders", 70, 5, seed=1).replace(**rules)
    result = run_alone(lambda core: repairing(core, 0, "test"), instance, steps=40)
    assert is_valid(instance, result.schedule.blocks)
    assert result.makespan < 1.1 * lower_bound(instance).value


@pytest.mark.parametrize(
    ("jobs", "rules", "value", "reason"),
    [
        ([Job("a", 3, ["X", "Y", "Z"])], {"lasers": 2}, 6, "job a has 6 units of work, with 2 lasers"),
        (
            [Job("a", 1, ["V", "W", "X", "Y", "Z"])],
            {"lasers": 2, "tuning": 4},
            11,
            "loses at least 8 units to retuning",
        ),
        (
            [Job("a", 1, "X", source="S"), Job("b", 1, "X", 9, source="S"), Job("c", 1, "X", 9), Job("d", 1, "X")],
            {"switching": 3},
            14,
            "cannot start before 9, and loses at least 3 units to switching between 2 transmitters",
        ),
    ],
)
def test_the_bounds_count_the_hardware_and_say_so(jobs, rules, value, reason):
    bound = lower_bound(instance := Instance(jobs, **rules))
    assert bound.value == value == optimum(instance)
    assert reason in bound.reason


@pytest.mark.parametrize(
    ("instance", "splitting", "proof"),
    [
        (
            Instance([Job("a", 1, "X"), Job("wide", 1, ["X", "Y", "Z"])], lasers=2),
            "none",
            "job wide must go whole to 3 machines, as splitting is none, but its transmitter has only 2 lasers",
        ),
        (
            Instance([Job("a", 2, "X", 0, 6), Job("b", 2, "X", 0, 6), Job("c", 2, "X")], switching=3),
            "free",
            "jobs a and b need 4 on machine X, and 3 to switch between transmitters, but must run between 0 and 6",
        ),
        (
            Instance([Job("a", 2, "X", 0, 6, "S"), Job("b", 2, "Y", 0, 6, "S")], tuning=3),
            "none",
            "transmitter S has 4 units of work, and loses at least 3 units to retuning, but every job is due by 6",
        ),
    ],
)
def test_what_the_hardware_rules_out_is_refuted_without_a_search(instance, splitting, proof):
    result = solve(instance, splitting=splitting, time_limit=0)
    assert (result.status, result.proof) == ("infeasible", proof)


@pytest.mark.parametrize(("rules", "named"), [({"lasers": 1}, "1 laser"), ({"switching": 2}, "switching")])
def test_the_papers_algorithms_refuse_the_hardware_by_name(rules, named):
    with pytest.raises(PreconditionError, match=named):
        solve(Instance([Job("a", 1, ["X", "Y"])], **rules), algorithm="srds")


@pytest.mark.parametrize(("rules", "turns"), [({}, 1), ({"lasers": 1}, 1), ({"lasers": 2}, 0), ({"switching": 1}, 0)])
def test_a_stage_stands_aside_from_a_rule_that_it_does_not_honour(rules, turns):
    stage = Stage(name="naive", method="search", honours=frozenset(), turns=lambda core, seat: [Turn(iter(()), 1)])
    instance = generate("level", 8, 8).replace(**rules)
    draft = first_draft(Incumbent(instance, "free", Budget(None)), 0) + instance.load
    assert len(Seat((stage,)).turns(Core(Incumbent(instance, "free", Budget(None)), draft))) == turns
