"""The choice of a family, against a search of every partition of every set."""

from functools import reduce
from operator import or_

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from blockshop.search.tunings.choice import Choice
from blockshop.search.tunings.demand import Demand, members
from blockshop.search.tunings.pieces import pieces_of
from blockshop.search.tunings.program import Program


@st.composite
def demands(draw):
    width, scale = draw(st.integers(3, 5)), draw(st.sampled_from([1, 1, 10**5]))
    work = draw(st.dictionaries(st.integers(1, 2**width - 1), st.integers(1, 6 * scale), min_size=4, max_size=8))
    return Demand(work, draw(st.integers(3 * scale, 30 * scale)), draw(st.sampled_from([5, 5, 3, 2])))


def partitions(mask, widest):
    if not mask:
        yield ()
    for part in range(1, mask + 1):
        if part & mask == part and part & mask & -mask and part.bit_count() <= widest:
            yield from ((part, *rest) for rest in partitions(mask ^ part, widest))


def has_family_below(demand, limit):
    options = [(demand.work[wanted], list(partitions(wanted, demand.widest))) for wanted in sorted(demand.work)]

    def extend(depth, used, resent):
        if resent + demand.tuning * (len(used) - 1) >= limit:
            return False
        if depth == len(options):
            return True
        work, ways = options[depth]
        return any(extend(depth + 1, used | set(parts), resent + work * (len(parts) - 1)) for parts in ways)

    return extend(0, set(), 0)


def assert_is_family(demand, choice):
    assert choice.family.keys() == demand.work.keys()
    for wanted, parts in choice.family.items():
        assert sum(parts) == reduce(or_, parts) == wanted
        assert all(0 < part.bit_count() <= demand.widest for part in parts)
    assert choice.loss == demand.loss(choice.family)


@settings(max_examples=50)
@given(demands())
@example(Demand({11: 3, 28: 3, 22: 3, 29: 6}, tuning=33, widest=3))  # the best has a member with one user
def test_the_choice_ends_with_the_best_family_and_its_proof(demand):
    choice = Choice(demand)
    bounds = [choice.least_loss for _ in choice.improving()]
    assert_is_family(demand, choice)
    assert max(bounds) <= choice.least_loss == choice.loss
    assert not has_family_below(demand, choice.loss)


@settings(max_examples=50)
@given(demands(), st.integers(1, 30))
def test_a_relaxed_demand_still_gives_a_family_and_a_bound(demand, most_pieces):
    choice = Choice(demand)
    bounds = [choice.least_loss for _ in choice.improving(most_pieces)]
    assert sum(map(len, pieces_of(demand, most_pieces).of.values())) <= most_pieces
    assert_is_family(demand, choice)
    assert not has_family_below(demand, max(*bounds, choice.least_loss))


def test_sets_too_wide_to_list_their_subsets_are_still_proved():
    quarters = [(2**10 - 1) << shift for shift in (0, 10, 20, 30)]
    demand = Demand({one | other: 1 for one in quarters for other in quarters if one < other}, tuning=100, widest=40)
    assert len(pieces_of(demand).loose) == 6
    choice = Choice(demand)
    list(choice.improving())
    assert set(choice.family[quarters[0] | quarters[1]]) == set(quarters[:2])
    assert choice.least_loss == choice.loss == 3 * 100 + 6


def test_merging_finds_groups_that_the_lasers_can_light():
    groups = [sum(1 << 10 * place + first for place in range(4)) for first in range(10)]  # not neighbours
    demand = Demand({sum(groups) - group: 1 for group in groups}, tuning=100, widest=4)
    choice = Choice(demand)
    assert choice.loss > 2000
    list(choice.improving(most_pieces=10))
    assert members(choice.family) == set(groups)
    assert choice.least_loss == choice.loss


@settings(max_examples=30)
@given(demands(), st.integers(0, 100), st.sampled_from([0.1, 1, 1e300, np.nan]))
def test_wrong_duals_give_no_wrong_bound(demand, seed, size):
    program = Program(demand, pieces_of(demand))
    duals = np.random.default_rng(seed).normal(0.5, 0.5, program.row_count) * size
    assert not has_family_below(demand, program.least_loss(duals, {}))
