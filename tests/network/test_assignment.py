import random
from collections import Counter
from itertools import combinations, product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop.model.arrays import offsets
from blockshop.network.assignment import hearing as hearings
from blockshop.network.assignment.annealing import anneal
from blockshop.network.assignment.bounds import least_load
from blockshop.network.assignment.chooser import Chooser
from blockshop.network.assignment.exhaustive import FOUND, IMPOSSIBLE, PAUSED, explore, new_tree
from blockshop.network.assignment.hearing import heaviest_load
from blockshop.network.assignment.tally import NOWHERE, empty_tally, seat
from blockshop.search.budget import Budget
from blockshop.search.chance import generator


def hearing_of(work, receivers):
    members = np.array([receiver for audience in work for receiver in audience])
    return hearings.hearing_of(
        offsets([len(audience) for audience in work]), members, np.array([*work.values()]), receivers
    )


@st.composite
def cases(draw):
    """The work for each set of receivers, their number, and the number of channels."""
    receivers = draw(st.integers(2, 7))
    audiences = st.frozensets(st.integers(0, receivers - 1), min_size=1, max_size=3)
    work = draw(st.dictionaries(audiences, st.integers(1, 30), min_size=2, max_size=12))
    for unheard in set(range(receivers)).difference(*work):
        work[frozenset([unheard])] = draw(st.integers(1, 30))
    return work, receivers, draw(st.integers(1, 4 if receivers < 7 else 3))


def load_of(work, channel):
    loads = Counter()
    for audience, weight in work.items():
        loads.update(dict.fromkeys({channel[receiver] for receiver in audience}, weight))
    return max(loads.values())


def brute_force(work, receivers, channels):
    return min(load_of(work, (0, *rest)) for rest in product(range(channels), repeat=receivers - 1))


def choose(work, receivers, channels, time_limit=None, seed=0):
    hearing, listener = hearing_of(work, receivers)
    chooser = Chooser(hearing, channels, seed)
    list(chooser.rounds(time_limit, Budget(None)))
    return chooser, chooser.channel[listener].tolist()


@settings(max_examples=120)
@given(cases())
def test_the_choice_equals_brute_force_and_is_proved(case):
    chooser, channel = choose(*case, time_limit=0)
    assert chooser.load == chooser.bound == load_of(case[0], channel) == brute_force(*case)
    assert set(channel) <= set(range(case[2]))


@settings(max_examples=120)
@given(cases())
def test_the_bound_and_the_exhaustive_search_are_each_right_alone(case):
    work, receivers, channels = case
    hearing, best = hearing_of(work, receivers)[0], brute_force(*case)
    assert least_load(hearing, channels)[0] <= best
    for target, expected in (best - 1, IMPOSSIBLE), (best, FOUND):
        tree = new_tree(hearing, channels)
        while (outcome := explore(hearing, tree, target, 1)) == PAUSED:
            pass
        assert outcome == expected
    assert heaviest_load(hearing, tree.tally.channel) == best


@given(cases())
def test_annealing_keeps_its_accounts(case):
    work, receivers, channels = case
    hearing = hearing_of(work, receivers)[0]
    tally, fresh, everyone = (
        empty_tally(hearing, channels),
        empty_tally(hearing, channels),
        np.arange(len(hearing.alone)),
    )
    seat(hearing, tally, everyone, np.full(len(everyone), NOWHERE))
    best = tally.channel.copy()
    target = anneal(hearing, tally, best, int(tally.load.max()), 20.0, 1.0, 5000, generator(0, "test"))
    seat(hearing, fresh, everyone, tally.channel)
    assert all(map(np.array_equal, tally, fresh))
    assert tally.load.max() == heaviest_load(hearing, tally.channel)
    assert target + 1 == heaviest_load(hearing, best)


def test_hidden_communities_are_found_among_many_receivers():
    chance, work = random.Random(1), Counter()
    receivers = chance.sample(range(120), 120)
    for community in range(8):
        members = receivers[community::8]
        for index, member in enumerate(members):
            work[frozenset([member, members[index - 1]])] += 10
            work[frozenset(chance.sample(members, 3))] += 10
    chooser, channel = choose(work, 120, 8)
    assert chooser.load == chooser.bound == load_of(work, channel) == 300


@given(st.integers(7, 9), st.integers(2, 3), st.integers(2, 6), st.randoms(use_true_random=False))
def test_the_bound_holds_where_many_must_share(receivers, channels, widest, chance):
    work = Counter({frozenset([receiver]): 1 for receiver in range(receivers)})
    for _ in range(25):
        work[frozenset(chance.sample(range(receivers), chance.randint(1, widest)))] += chance.randint(1, 9)
    hearing = hearing_of(work, receivers)[0]
    assert explore(hearing, new_tree(hearing, channels), least_load(hearing, channels)[0] - 1, 10**9) == IMPOSSIBLE


def test_the_bound_is_exact_when_every_two_receivers_hear_a_packet_of_their_own():
    work = dict.fromkeys(map(frozenset, combinations(range(40), 2)), 1)
    assert least_load(hearing_of(work, 40)[0], 4)[0] == load_of(work, [number % 4 for number in range(40)])


def test_a_search_that_ends_without_a_proof_repeats():
    chance = random.Random(2)
    work = {frozenset(chance.sample(range(60), 3)): chance.randint(64, 1500) for _ in range(400)}
    (first, channel), (_, again) = (choose(work, 60, 6, time_limit=0.5, seed=3) for _ in range(2))
    assert channel == again
    assert first.bound < first.load == load_of(work, channel) < load_of(work, [number % 6 for number in range(60)])
