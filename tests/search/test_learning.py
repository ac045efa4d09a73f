"""Clause learning under every rule, held to brute force."""

import numpy as np
import pytest
from hypothesis import given, settings

from blockshop import Instance, Job
from blockshop.search.learning import ordering, stage, state
from blockshop.search.learning.choices import choices_of, is_exact
from blockshop.search.learning.exchange import Exchange
from blockshop.search.learning.stage import bounding, improving
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.search.test_exact_stages import level_open_shop, verdict
from tests.strategies import instances, splittings


@settings(max_examples=80)
@given(instances(jobs=5, operations=8, hardware=True), splittings)
def test_strict_choices_admit_only_valid_schedules_and_if_exact_admit_the_best(instance, splitting):
    best, result = optimum(instance, splitting), run_alone(improving, instance, splitting)
    if is_exact(instance, splitting):
        assert (result.status, result.makespan) == ("infeasible" if best is None else "optimal", best)
    else:
        assert best is None or (result.status != "infeasible" and result.lower_bound <= best)


@settings(max_examples=80)
@given(instances(jobs=5, operations=8, hardware=True))
def test_lenient_choices_never_rule_out_the_best(instance):
    best, result = optimum(instance), run_alone(bounding, instance)
    assert best is None or (result.status != "infeasible" and result.lower_bound <= best)


def test_lenient_choices_raise_the_bound_where_strict_ones_prove_nothing():
    twins = [Job(name, 2, ["X", "Y"], source="S") for name in "ab"]
    instance = Instance([*twins, Job("c", 2, ["Z"], source="S")], tuning=9)
    assert not is_exact(instance, "free")
    assert run_alone(bounding, instance).lower_bound == optimum(instance) == 15


@pytest.fixture
def forgetful(monkeypatch):
    """Learners that restart and clear out their clauses after every few conflicts. The list gathers them."""
    monkeypatch.setattr(state, "ROOM", 4)
    monkeypatch.setattr(state, "LIFETIME", 2)
    monkeypatch.setattr(state, "RESTART_GAP", 2)
    made = []

    def new_learner(instance, choices):
        made.append(state.new_learner(instance, choices))
        return made[-1]

    monkeypatch.setattr(ordering, "new_learner", new_learner)
    return made


@pytest.fixture(scope="module")
def hard_shops():
    """Each with the optimum that a learner finds at its usual limits. `test_exact_stages` holds those to CP-SAT."""
    shops = [level_open_shop(6, seed) for seed in range(3)]
    return [(shop, run_alone(improving, shop).makespan) for shop in shops]


def test_proofs_survive_the_deletion_of_most_clauses(forgetful, hard_shops):
    for shop, best in hard_shops:
        assert verdict(run_alone(improving, shop)) == ("optimal", best)
    conflicts, kept = (sum(learner.control[field][0] for learner in forgetful) for field in ("conflicts", "clauses"))
    assert conflicts > 200
    assert kept < conflicts / 3


def test_proofs_survive_a_lack_of_room_for_watches(monkeypatch, hard_shops):
    def cramped(instance, choices):
        learner = state.new_learner(instance, choices)
        return learner._replace(watches=learner.watches[:50])

    monkeypatch.setattr(ordering, "new_learner", cramped)
    for shop, best in hard_shops:
        assert verdict(run_alone(improving, shop)) == ("optimal", best)


@pytest.mark.usefixtures("forgetful")
def test_learners_that_trade_clauses_prove_the_same_optimum(monkeypatch, hard_shops):
    monkeypatch.setattr(stage, "_BETWEEN_TRADES", 1)  # after every slice

    def together(core):
        exchange = Exchange(3)
        return map(sum, zip(*(improving(core, worker, exchange) for worker in range(3)), strict=False))

    for shop, best in hard_shops:
        assert verdict(run_alone(together, shop)) == ("optimal", best)


@pytest.mark.parametrize(("senders_target", "learns"), [(0, False), (2, True)])
def test_a_learner_heeds_only_what_holds_for_its_own_target(hard_shops, senders_target, learns):
    shop, best = hard_shops[0]
    exchange, (sender, reader) = Exchange(2), (ordering.Ordering(shop, choices_of(shop, "free")) for _ in range(2))
    for worker, learner, target in ((0, sender, best + senders_target), (1, reader, best + 1)):
        list(learner.attempt(learner.due_by(target), np.inf if learner is sender else 0))
        assert exchange.trade(worker, learner.state, target)
    assert (reader.state.control["clauses"][0] > 0) == learns
