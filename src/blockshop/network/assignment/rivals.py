"""Assignments that may do better than the lightest: all of them where they are few, and else some promising ones."""

import math
import random
from collections.abc import Iterator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.network.assignment.hearing import Hearing
from blockshop.network.assignment.strain import Strain
from blockshop.search.budget import Budget

_MOST_LISTENERS = 16
_MOST_LISTED = 1200  # just over the ways to put eight nodes on three channels
_MOST_BRANCHES = 30_000
_STEPS_FOR_EACH_MOVE = 20  # in a walk, for each node and channel
_MOST_STEPS = 3000
_HOT, _COLD = 0.03, 0.001  # the share by which a step may typically worsen the strain


def all_lighter(hearing: Hearing, channels: int, limit: float) -> list[Ints] | None:
    """Every assignment with all loads below `limit`, but for the names of the channels. None if they are too many."""
    listeners = len(hearing.alone)
    if listeners > _MOST_LISTENERS:
        return None
    hears = np.zeros((listeners, len(hearing.weight)), dtype=bool)
    hears[np.arange(listeners).repeat(np.diff(hearing.first_heard)), hearing.heard] = True
    found, branches = list[Ints](), 0
    stack: list[tuple[list[int], list[np.ndarray]]] = [([], [])]
    while stack:
        if (branches := branches + 1) > _MOST_BRANCHES or len(found) > _MOST_LISTED:
            return None
        chosen, carried = stack.pop()
        if len(chosen) == listeners:
            found.append(np.array(chosen))
            continue
        for channel in range(min(len(carried) + 1, channels)):
            together = hears[len(chosen)] | (carried[channel] if channel < len(carried) else False)
            if hearing.weight @ together < limit:
                stack.append(([*chosen, channel], [*carried[:channel], together, *carried[channel + 1 :]]))
    return found


def walks(strain: Strain, start: Ints, channels: int, seed: int, budget: Budget) -> Iterator[Ints]:
    """For ever, the least strained assignment of another annealing run, which moves nodes or groups, and swaps."""
    chance, nodes = random.Random(int(seed)), len(start)
    steps = min(_STEPS_FOR_EACH_MOVE * nodes * channels, _MOST_STEPS)
    while True:
        here, level = start, strain(start)
        best, least = start, math.inf
        for heat in np.geomspace(_HOT, _COLD, steps).tolist():
            if budget.is_spent:
                return
            one, other, there = chance.randrange(nodes), chance.randrange(nodes), here.copy()
            if (draw := chance.random()) < 0.1 and strain.groups:
                there[chance.choice(strain.groups)] = chance.randrange(channels)
            elif draw < 0.55:
                there[one] = chance.randrange(channels)
            else:
                there[[one, other]] = here[[other, one]]
            if (there != here).any() and (new := strain(there)) <= level * (1 + heat * chance.expovariate(1)):
                here, level = there, new
                if level < least:
                    best, least = here, level
        yield canonical(best)


def canonical(assignment: Ints) -> Ints:
    """With the channels numbered in order of first use."""
    number = {channel: place for place, channel in enumerate(dict.fromkeys(assignment.tolist()))}
    return np.array([number[channel] for channel in assignment.tolist()])
