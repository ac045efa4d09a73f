import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, Schedule, generate, solve, verify
from blockshop.search.chance import generator
from blockshop.search.problem import problem_of
from blockshop.search.repair.descent import descend
from blockshop.search.repair.stage import repairing
from blockshop.search.repair.state import aim, new_repairer
from blockshop.search.sorting import sort_by
from tests.brute_force import is_valid, optimum
from tests.search.stages import run_alone
from tests.strategies import contended, instances, splittings


def repair(core):
    return repairing(core, 0, "test")


@settings(max_examples=150)
@given(instances(jobs=12, machines=5, hardware=True), splittings)
def test_dispatch_obeys_every_rule(instance, splitting):
    result = solve(instance, algorithm="dispatch", splitting=splitting, workers=1, iterations=50)
    if result.schedule is None:
        assert instance.has_deadlines or (splitting == "none" and instance.lacks_lasers)
    else:
        assert is_valid(instance, result.schedule.blocks, splitting)


@given(instances(jobs=5, operations=8, hardware=True), st.sampled_from(["free", "full"]))
def test_repair_alone_finds_small_optima(instance, splitting):
    best, result = optimum(instance, splitting), run_alone(repair, instance, splitting, steps=30)
    if instance.tuning and splitting == "free":  # it always retunes between blocks of several machines
        assert result.makespan is None or result.makespan >= best
    else:
        assert result.makespan == best


@pytest.mark.parametrize("seed", range(10))
def test_repair_keeps_every_rule_on_long_machines(seed):
    instance = contended(seed, jobs=90)
    relaxed = Instance(
        [Job(job.id, job.duration, job.machines, job.release, None, job.source) for job in instance.jobs]
    )
    assert is_valid(relaxed, run_alone(repair, relaxed, steps=60).schedule.blocks)
    result = run_alone(repair, instance, steps=60)
    assert result.schedule is None or is_valid(instance, result.schedule.blocks)


@pytest.mark.parametrize(
    ("family", "jobs", "machines"), [("level", 24, 24), ("tight", 30, 30), ("heavy", 24, 20), ("released", 64, 16)]
)
def test_repair_closes_a_gap_that_dispatch_leaves(family, jobs, machines):
    instance = generate(family, jobs, machines, seed=5)
    assert solve(instance, algorithm="dispatch", iterations=0).status == "feasible"
    result = solve(instance, algorithm="search", workers=1, time_limit=None, iterations=200_000)
    assert (result.status, result.algorithm) == ("optimal", "search")


def test_repair_ends_a_clash_that_needs_both_its_operations_to_move():
    """Both machines are full, and every other place for either copy of `both` clashes more than this one."""
    fillers = [Job("x1", 42, ["X"]), Job("x2", 33, ["X"]), Job("y1", 41, ["Y"]), Job("y2", 34, ["Y"])]
    instance = Instance([Job("both", 45, ["X", "Y"]), *fillers])
    state = new_repairer(problem_of(instance, "free"))
    aim(state, np.array([42, 41, 0, 87, 0, 86]), 120)
    assert descend(state, generator(0, "test"), 10**6)
    assert verify(instance, Schedule.from_starts(instance, state.operations["start"])) == []


@pytest.mark.parametrize("family", ["ethernet", "senders"])
def test_one_dispatch_is_optimal_on_large_ordinary_traffic(family):
    assert solve(generate(family, 20_000, 70, seed=5), algorithm="dispatch", iterations=0).status == "optimal"


def test_an_urgent_late_arrival_overtakes_a_long_queue():
    backlog = [Job(f"b{number}", 5, ["X"], deadline=10_000) for number in range(1000)]
    instance = Instance([*backlog, Job("urgent", 5, ["X"], release=12, deadline=20)])
    assert solve(instance, algorithm="dispatch", iterations=0).status == "optimal"


@given(st.lists(st.integers(0, 50), max_size=200))
def test_sort_by_sorts_just_its_range(keys):
    items = np.arange(len(keys))
    sort_by(items, 1, len(keys), np.array(keys))
    assert items[:1].tolist() == [0][: len(keys)]
    assert [keys[item] for item in items[1:]] == sorted(keys[1:])


def test_the_kernels_give_the_same_schedules_interpreted():
    program = (
        "import blockshop as bs, blockshop.jit\n"
        "blockshop.jit.always_compile()\n"
        "instance = bs.generate('level', 9, 9)\n"
        "for algorithm in 'search', 'exact':\n"
        "    result = bs.solve(instance, algorithm=algorithm, workers=1, time_limit=None, iterations=150)\n"
        "    print(result.algorithm, result.schedule.blocks)"
    )
    compiled, interpreted = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"NUMBA_DISABLE_JIT": flag}, text=True
        )
        for flag in "01"
    )
    assert compiled == interpreted
    assert [line.split()[0] for line in compiled.splitlines()] == ["search", "exact"]
