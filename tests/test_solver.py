import pytest
from hypothesis import given, settings

from blockshop import InputError, Instance, Interrupted, Job, Schedule, generate, solve, verify
from blockshop.search.cpsat.stage import CP_SAT
from blockshop.solver import ALGORITHM_NAMES
from tests.brute_force import is_valid, optimum
from tests.strategies import instances, splittings

HARD = generate("tight", 40, 100, seed=7)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
@settings(max_examples=150)
@given(instances(jobs=5, operations=8, hardware=True), splittings)
def test_status_and_optimum_equal_an_exhaustive_search(algorithm, instance, splitting):
    best = optimum(instance, splitting)
    result = solve(instance, algorithm=algorithm, splitting=splitting, workers=1, time_limit=None)
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    if best is not None:
        assert is_valid(instance, result.schedule.blocks, splitting)


def test_an_empty_instance_is_optimal_at_zero():
    for algorithm in ALGORITHM_NAMES:
        result = solve(Instance([]), algorithm=algorithm)
        assert (result.status, result.makespan, result.gap) == ("optimal", 0, 0)


def test_one_worker_with_an_iteration_budget_repeats_exactly():
    first, again, other = (solve(HARD, workers=1, time_limit=None, iterations=8000, seed=seed) for seed in (1, 1, 2))
    assert first.status == "feasible"
    assert first.schedule == again.schedule != other.schedule


@given(instances(jobs=14, machines=8, longest=40, plain=True))
def test_with_no_time_at_all_auto_is_no_worse_than_srds(instance):
    assert solve(instance, time_limit=0).makespan <= solve(instance, algorithm="srds").makespan


def test_a_theorem_that_gives_the_optimum_is_used_and_named():
    assert solve(generate("level", 30, 4)).algorithm == "four-machines"


def test_the_callback_sees_each_improvement_and_only_valid_schedules():
    seen = []
    result = solve(HARD, iterations=5000, on_improvement=seen.append)
    gaps = [step.makespan - step.lower_bound for step in seen]
    assert len(gaps) > 2
    assert gaps == sorted(set(gaps), reverse=True)
    assert seen[-1].schedule == result.schedule
    assert not any(verify(HARD, step.schedule) for step in seen)


def test_an_initial_schedule_is_kept_unless_beaten_and_refused_if_invalid():
    good = solve(HARD, workers=1, iterations=5000).schedule
    result = solve(HARD, initial=good, time_limit=0)
    assert (result.schedule, result.algorithm) == (good, "initial")
    with pytest.raises(InputError, match=r"initial schedule is not valid: .* never runs"):
        solve(HARD, initial=Schedule(good.blocks[1:]))


def test_running_out_of_time_is_unknown_and_not_infeasible():
    jobs = [Job(job.id, job.duration, job.machines, deadline=HARD.load) for job in HARD.jobs]
    result = solve(Instance(jobs), time_limit=0)
    assert (result.status, result.makespan, result.gap) == ("unknown", None, None)
    assert "unknown" in result.summary()


def test_infeasibility_that_takes_a_search_still_names_the_jobs_and_the_machine():
    bystanders = [Job(f"other{number}", 2, ["X", "Y"]) for number in range(9)]
    instance = Instance([*bystanders, Job("long", 4, ["X"], 0, 6), Job("fixed", 1, ["X"], 3, 4)])
    result = solve(instance)
    assert result.status == "infeasible"
    assert result.proof.startswith("jobs long and fixed cannot meet their deadlines on machine X:")


def test_ctrl_c_carries_the_best_schedule_out():
    def interrupt(result):
        if result.algorithm == "search":
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(HARD, time_limit=None, on_improvement=interrupt)
    assert verify(HARD, caught.value.result.schedule) == []


def test_if_cp_sat_raises_the_best_schedule_is_still_returned(monkeypatch, caplog):
    def fail(*arguments):
        raise RuntimeError("out of order")

    monkeypatch.setattr("ortools.sat.python.cp_model.CpSolver.solve", fail)
    monkeypatch.setattr("blockshop.search.portfolio.STAGES", (CP_SAT,))
    jobs = [Job("a", 3, ["X", "Y"], source="S"), Job("b", 3, ["X", "Y", "Z"], source="S"), Job("c", 4, ["Z", "X"])]
    instance = Instance([*jobs, Job("d", 5, ["Y", "Z"])], tuning=4)
    result = solve(instance, algorithm="exact", workers=1, time_limit=None)
    assert result.status == "feasible"
    assert verify(instance, result.schedule) == []
    assert "CP-SAT failed" in caplog.text


@given(instances(jobs=4, operations=7), splittings)
def test_times_near_the_limit_are_as_exact_as_small_ones(instance, splitting):
    scale = 2**52
    jobs = [
        Job(job.id, job.duration * scale + 1, job.machines, job.release * scale, None, job.source)
        for job in instance.jobs
    ]
    huge = Instance(jobs, tuning=instance.tuning * scale)
    best, result = optimum(huge, splitting), solve(huge, splitting=splitting, workers=1, iterations=3000)
    assert result.lower_bound <= best <= result.makespan


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"algorithm": "fast"}, "no algorithm 'fast'"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"seed": 0.5}, "seed"),
        ({"iterations": -1}, "iterations"),
        ({"splitting": "some"}, "splitting must be"),
        ({"epsilon": 0.1}, "means nothing to auto"),
        ({"algorithm": "srds", "splitting": "none"}, "cannot run with splitting none"),
    ],
)
def test_a_bad_option_is_refused_by_name(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(HARD, **options)


@pytest.mark.parametrize("limit", ["iterations", "time_limit"])
def test_a_limit_too_large_for_a_float_is_no_limit(limit):
    assert solve(generate("uniform", 20, 4), workers=1, **{limit: 10**400}).status == "optimal"
