from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import InputError, Instance
from blockshop.instances import FiveMachineReduction
from tests.brute_force import is_valid
from tests.instances.oracles import normal_schedules


def test_however_the_basic_jobs_lie_a_hole_of_one_follows_f():
    """The case analysis of the proof, and with it the theorem for all numbers."""
    instance = FiveMachineReduction([1, 1]).instance
    assert instance.machine_loads.tolist() == [77] * 5
    basic = Instance([job for job in instance.jobs if job.id.isupper()], instance.machines)
    found = set()
    for schedule in normal_schedules(basic):
        start = {block.job: block.start for block in schedule.blocks if "M5" in block.machines}
        found.add((start["F"], start["E"]))
    assert found == {(0, 40), (77 - 39, 77 - 40 - 24)}


@pytest.mark.parametrize(
    ("numbers", "answer"), [((2,), False), ((1, 2), False), ((1, 3), False), ((1, 1), True), ((1, 2, 3), True)]
)
def test_five_machines_are_normal_exactly_on_yes_and_every_normal_schedule_holds_a_witness(numbers, answer):
    reduction = FiveMachineReduction(numbers)
    subsets = {subset for size in range(len(numbers) + 1) for subset in combinations(numbers, size)}
    halves = {subset for subset in subsets if 2 * sum(subset) == sum(numbers)}
    assert bool(halves) == answer
    assert {reduction.witness(schedule) for schedule in normal_schedules(reduction.instance)} == halves
    for subset in subsets - halves:
        with pytest.raises(InputError, match="not half of"):
            reduction.schedule(subset)


@settings(max_examples=25)
@given(st.lists(st.integers(1, 10**12), min_size=1, max_size=20), st.randoms())
def test_a_partition_comes_back_from_its_schedule(half, random):
    reduction = FiveMachineReduction(random.sample([*half, sum(half)], len(half) + 1))
    schedule = reduction.schedule(half)
    assert is_valid(reduction.instance, schedule.blocks)
    assert (len(reduction.instance.machines), schedule.makespan) == (5, 77 * sum(half))
    assert sorted(reduction.witness(schedule)) == sorted(half)
