import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, generate, solve
from blockshop.search.cpsat.stage import proving
from blockshop.search.tunings.sequencing import stage
from blockshop.search.tunings.sequencing.stage import annealing, branching
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import disguised, instances, splittings


def rivals(seed, jobs):
    """Three transmitters that all want the same four machines, so that the optimum is seldom a simple bound."""
    rng, made = random.Random(seed), []
    windows = rng.random() < 0.4
    for number in range(jobs):
        duration, release = rng.randint(2, 20), windows * rng.randint(0, 20)
        deadline = release + rng.randint(30, 15 * jobs) if windows and rng.random() < 0.5 else None
        made.append(
            Job(f"J{number}", duration, rng.sample("WXYZ", rng.randint(1, 3)), release, deadline, "ABC"[number % 3])
        )
    return Instance(made, tuning=rng.randint(1, 15), lasers=rng.choice([None, None, 2]))


def assert_settled_at(result, best):
    assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)


small = instances(jobs=5, operations=6, hardware=True).map(lambda drawn: drawn.replace(tuning=drawn.tuning or 2))


@settings(max_examples=80)
@given(small | disguised(small), splittings, st.booleans())
def test_branching_agrees_with_exhaustive_search(instance, splitting, helped):
    instance = instance.replace(switching=0)
    assert_settled_at(run_alone(branching, instance, splitting, helped=helped), optimum(instance, splitting))


@pytest.mark.parametrize("seed", range(10))
def test_branching_agrees_with_cp_sat_even_when_its_memory_is_tiny(seed, monkeypatch):
    monkeypatch.setattr(stage, "_TAIL_SLOTS", (8, 2**14))
    monkeypatch.setattr(stage, "_MEMORY_WORDS", 2000 if seed % 2 else 2**16)
    instance = rivals(seed, jobs=7)
    peer = run_alone(lambda core: proving(core, 0), instance)
    assert_settled_at(run_alone(branching, instance), peer.makespan)


def test_branching_claims_nothing_once_its_tails_outgrow_their_table(monkeypatch):
    monkeypatch.setattr(stage, "_TAIL_SLOTS", (8,))
    instance = generate("busy", 18, 6, seed=4)
    result = run_alone(branching, instance)
    assert (result.status, result.lower_bound) == ("unknown", instance.load)


@settings(max_examples=30)
@given(small, splittings)
def test_annealing_finds_the_optimum_of_a_small_instance(instance, splitting):
    result = run_alone(lambda core: annealing(core, 0, ""), instance, splitting, steps=20)
    assert result.makespan == optimum(instance, splitting)


def test_two_of_three_transmitters_can_prove_an_optimum_above_every_family():
    instance = generate("busy", 18, 6, seed=4)
    result = solve(instance, workers=1, time_limit=None, iterations=100_000)
    assert (result.status, result.makespan) == ("optimal", 12517)
    assert result.proof.startswith("a search of every order of the blocks of transmitter N3 and transmitter N1 ruled")
    alone = [instance.subset(np.flatnonzero(instance.source == source)) for source in range(3)]
    assert max(solve(one, workers=1).makespan for one in alone) == 12462
