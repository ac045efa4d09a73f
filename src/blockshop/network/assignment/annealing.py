"""Simulated annealing over moves of one listener and swaps of two.

A channel costs the square of how far its load reaches into a `margin` below the target, in units of that margin.
A wide margin presses on every channel and forgives much, and a narrow one sees only the heaviest, so it is the
margin that is cooled.
"""

import math

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.assignment.hearing import Hearing
from blockshop.network.assignment.tally import Tally, burden, move
from blockshop.search.chance import below

_STEPS_OF_A_TRY = 16


@bare_kernel
def anneal(
    hearing: Hearing, tally: Tally, best: Ints, target: int, margin: float, heat: float, steps: int, chance: Ints
) -> int:
    """Search for so many `steps`. An assignment with no load above `target` goes to `best`, and lowers the target."""
    listeners, channels = len(tally.channel), len(tally.load)
    changed = True
    while steps > 0:
        if changed:
            heaviest = 0
            for load in tally.load:
                heaviest = max(heaviest, load)
            steps, changed = steps - channels, False
            if heaviest <= target:
                for listener in range(listeners):
                    best[listener] = tally.channel[listener]
                steps, target = steps - listeners, heaviest - 1
        steps -= _STEPS_OF_A_TRY
        one, is_swap = below(chance, listeners), below(chance, 2) == 1
        other = below(chance, listeners if is_swap else channels)
        here, there = tally.channel[one], tally.channel[other] if is_swap else other
        if here == there:
            continue
        load_here = tally.load[here] - burden(hearing, tally, one, here)
        load_there = tally.load[there] + burden(hearing, tally, one, there)
        if is_swap:
            load_here += burden(hearing, tally, other, here)
            load_there -= burden(hearing, tally, other, there)
        floor = target - margin
        allowed = _cost(tally.load[here], floor) + _cost(tally.load[there], floor)
        allowed -= heat * margin * margin * math.log((below(chance, 2**20) + 1) / 2**20)
        if _cost(load_here, floor) + _cost(load_there, floor) > allowed:
            continue
        if is_swap:
            # Most swaps have failed by now, even though each of the two was counted on to share with the other.
            more_here, more_there, taken = _parting_costs(hearing, tally, one, other)
            steps -= taken
            if _cost(load_here + more_here, floor) + _cost(load_there + more_there, floor) > allowed:
                continue
            steps -= move(hearing, tally, other, here)
        steps -= move(hearing, tally, one, there)
        changed = True
    return target


@inline_kernel
def _cost(load: int, floor: float) -> float:
    return max(load - floor, 0.0) ** 2


@inner_kernel
def _parting_costs(hearing: Hearing, tally: Tally, one: int, other: int) -> tuple[int, int, int]:
    """On the channel of each, the work that both hear and no third listener there does; and the steps taken."""
    here, there = tally.channel[one], tally.channel[other]
    mine, theirs = hearing.first_heard[one], hearing.first_heard[other]
    only_here = only_there = steps = 0
    while mine < hearing.first_heard[one + 1] and theirs < hearing.first_heard[other + 1]:
        audience, rival = hearing.heard[mine], hearing.heard[theirs]
        mine += audience <= rival
        theirs += rival <= audience
        steps += 3
        if audience == rival:
            count_here = count_there = 0
            for entry in range(hearing.first_member[audience], hearing.first_member[audience + 1]):
                count_here += tally.channel[hearing.member[entry]] == here
                count_there += tally.channel[hearing.member[entry]] == there
                steps += 1
            only_here += hearing.weight[audience] * (count_here == 1)
            only_there += hearing.weight[audience] * (count_there == 1)
    return only_here, only_there, steps
