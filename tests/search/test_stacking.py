"""Stacking claims no proof, but its pruning must never lose the optimum."""

import random

import pytest
from hypothesis import assume, given, settings

from blockshop import Instance, Job
from blockshop.search.learning.stage import improving
from blockshop.search.stacking.stage import stacking_downwards, stacking_to_the_bound
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import contended, instances


def stacked(instance, stage=stacking_downwards):
    return run_alone(lambda core: stage(core, 0, "test"), instance, "none", steps=500)


def tiling(seed, machines, height):
    """Jobs on runs of neighbouring machines, cut from a schedule that leaves no machine idle."""
    rng, levels, jobs = random.Random(seed), [0] * machines, []
    while (level := min(levels)) < height:
        first = last = levels.index(level)
        while last + 1 < machines and levels[last + 1] == level and rng.random() < 0.9:
            last += 1
        steps = [other - level for other in levels[max(0, first - 1) : last + 2] if other > level]
        duration = rng.choice(steps) if steps and rng.random() < 0.6 else min(rng.randint(1, 150), height - level)
        levels[first : last + 1] = [level + duration] * (last + 1 - first)
        jobs.append(Job(f"J{len(jobs)}", duration, [f"M{number}" for number in range(first, last + 1)]))
    return Instance(rng.sample(jobs, len(jobs)))


@settings(max_examples=70)
@given(instances(jobs=6, machines=4, hardware=True))
def test_stacking_equals_brute_force(instance):
    assume(not instance.lacks_lasers)
    assert stacked(instance).makespan == optimum(instance, "none")


@pytest.mark.parametrize("seed", range(12))
def test_going_back_past_unrelated_steps_loses_nothing(seed):
    instance = contended(seed, jobs=11, machines=8)
    assert stacked(instance).makespan == run_alone(improving, instance, "none").makespan


@pytest.mark.parametrize("seed", range(3))
def test_a_tiling_is_put_together_again(seed):
    instance = tiling(seed, machines=70, height=200)
    assert instance.job_count > 25
    assert stacked(instance, stacking_to_the_bound).makespan == 200
