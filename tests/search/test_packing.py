from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, Schedule, generate, lower_bound, solve, verify
from blockshop.search.budget import Budget
from blockshop.search.core import Core
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.packing.beam import advance
from blockshop.search.packing.holes import new_packer, pack
from blockshop.search.packing.skylines import best_order, new_beam
from blockshop.search.packing.stage import packing, packing_by_beam
from tests.brute_force import is_valid, optimum
from tests.search.stages import run_alone
from tests.strategies import contended, instances, splittings


def packs(core):
    return packing(core, 0, "test")


def repacked(instance, schedule, order, reach):
    starts = instance.release[schedule.job]
    pack(new_packer(instance, schedule), order, reach, starts)
    return Schedule.from_arrays(
        job_ids=instance.job_ids,
        machines=instance.machines,
        job=schedule.job,
        start=starts,
        end=starts + instance.duration[schedule.job],
        first_operation=schedule.first_operation,
        operation_machine=schedule.operation_machine,
    )


@settings(max_examples=150)
@given(instances(jobs=10, machines=4, due=False, hardware=True), splittings, st.integers(0, 12), st.randoms())
def test_blocks_packed_in_any_order_obey_every_rule(instance, splitting, reach, random):
    schedule = solve(instance, algorithm="dispatch", splitting=splitting, iterations=0).schedule
    assume(schedule is not None)
    order = np.array(random.sample(range(len(schedule)), len(schedule)))
    assert is_valid(instance, repacked(instance, schedule, order, reach).blocks, splitting)


@settings(max_examples=150)
@given(instances(jobs=10, machines=4, due=False, hardware=True), splittings, st.integers(0, 12))
def test_no_block_ends_later_when_packed_in_time_order(instance, splitting, reach):
    schedule = solve(instance, algorithm="dispatch", splitting=splitting, iterations=0).schedule
    assume(schedule is not None)
    assert (repacked(instance, schedule, schedule.start.argsort(), reach).end <= schedule.end).all()


def test_a_block_fills_an_earlier_hole_and_needs_no_retuning_for_the_same_machines():
    jobs = [Job("late", 2, ["X", "Y"], release=3, source="S"), Job("same", 3, ["X", "Y"], source="S")]
    instance = Instance([*jobs, Job("other", 1, ["Z"], source="S")], tuning=1)
    unsplit = Schedule.from_starts(instance, np.zeros(5, dtype=np.int64))
    assert repacked(instance, unsplit, np.arange(3), 9).start.tolist() == [3, 0, 6]


@given(instances(jobs=4))
def test_packing_alone_finds_small_unsplit_optima(instance):
    assert run_alone(packs, instance, "none", steps=300).makespan == optimum(instance, "none")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("splitting", ["free", "none"])
def test_the_search_keeps_every_rule_while_it_repacks(seed, splitting):
    instance = contended(seed, jobs=60)
    result = solve(instance, algorithm="search", splitting=splitting, workers=1, time_limit=None, iterations=2000)
    assert is_valid(instance, result.schedule.blocks, splitting) if result.schedule else instance.has_deadlines


@pytest.mark.parametrize(("shape", "splitting"), [(("crowded", 10_000, 16), "free"), (("senders", 3000, 16), "none")])
def test_packing_closes_most_of_the_gap_that_dispatch_leaves(shape, splitting):
    instance = generate(*shape, seed=5)
    bound = lower_bound(instance).value
    drafted = solve(instance, algorithm="dispatch", splitting=splitting, iterations=0)
    packed = run_alone(packs, instance, splitting, steps=5)
    assert verify(instance, packed.schedule, splitting=splitting) == []
    assert packed.makespan - bound < (drafted.makespan - bound) / 3


def test_a_pass_that_the_limit_cuts_short_offers_nothing():
    incumbent = Incumbent(generate("crowded", 5000, 16), "free", Budget(None, iterations=0))
    core = Core(incumbent, first_draft(incumbent, 0))
    assert list(packs(core)) == []
    assert incumbent.result().algorithm == "dispatch"


@settings(max_examples=60)
@given(instances(jobs=12, machines=5), st.integers(1, 4))
def test_the_beam_orders_each_of_its_jobs_once_and_knows_how_long_that_takes(instance, width):
    state, jobs = new_beam(instance, width, np.random.default_rng(0))
    while not advance(state, 1000):
        pass
    order = best_order(state)
    assert sorted(order) == list(range(len(jobs)))
    levels, start = Counter(), 0
    for job, duration in zip(jobs[order], state.jobs["duration"][order], strict=True):
        lanes = [*instance.jobs[job].machines, instance.transmitter[job]]
        start = max(start, *(levels[lane] for lane in lanes))
        levels |= Counter(dict.fromkeys(lanes, start + duration))
    assert state.control["makespan"][0] >= max(levels.values())
    assert state.control["makespan"][0] == max(levels.values()) or len(jobs) < instance.job_count


def test_the_beam_packs_wide_jobs_tighter_than_longest_first_does():
    instance = generate("ethernet", 300, 24, seed=4)
    beamed = run_alone(lambda core: packing_by_beam(core, 0, "test"), instance, "none", steps=60)
    assert beamed.makespan < run_alone(packs, instance, "none", steps=60).makespan
