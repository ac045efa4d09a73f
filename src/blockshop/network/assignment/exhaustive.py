"""A complete search for an assignment with no load above a target. It can be paused and resumed."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.assignment.hearing import Hearing
from blockshop.network.assignment.tally import NOWHERE, Tally, burden, empty_tally, move

PAUSED, FOUND, IMPOSSIBLE = range(3)


class Tree(NamedTuple):
    """The listeners seated so far are `path[: depth[0]]`. `seated[a]` counts those in audience `a`."""

    tally: Tally
    path: Ints
    depth: Ints
    seated: Ints
    usable: Ints


def new_tree(hearing: Hearing, channels: int) -> Tree:
    sizes = len(hearing.alone), 1, len(hearing.weight), channels
    return Tree(empty_tally(hearing, channels), *(np.zeros(size, np.int64) for size in sizes))


@bare_kernel
def explore(hearing: Hearing, tree: Tree, target: int, steps: int) -> int:
    """Go on for so many `steps`. After `FOUND`, `tree.tally` holds the assignment."""
    tally, depth = tree.tally, tree.depth
    while steps > 0:
        if depth[0] == len(tree.path):
            return FOUND
        steps -= 2 * (len(tree.path) - depth[0]) * len(tally.load) + len(tree.path) + len(tree.seated)
        listener = _hardest_to_seat(hearing, tree, target)
        if listener != NOWHERE:
            tree.path[depth[0]] = listener
            depth[0] += 1
            _count(hearing, tree, listener, 1)
        while True:
            if not depth[0]:
                return IMPOSSIBLE
            listener = tree.path[depth[0] - 1]
            tried = tally.channel[listener]
            steps -= move(hearing, tally, listener, np.int64(NOWHERE))  # type: ignore[arg-type]
            channel = _next_channel(hearing, tally, listener, tried, target)
            if channel != NOWHERE:
                steps -= move(hearing, tally, listener, channel)
                break
            depth[0] -= 1
            _count(hearing, tree, listener, -1)
    return PAUSED


@inner_kernel
def _hardest_to_seat(hearing: Hearing, tree: Tree, target: int) -> int:
    """The waiting listener with the fewest channels left, or `NOWHERE` if the others cannot all be seated."""
    tally = tree.tally
    for channel in range(len(tally.load)):
        tree.usable[channel] = 0
    hardest, fewest, heaviest = NOWHERE, len(tally.load) + 1, 0
    for listener in range(len(tree.path)):
        if tally.channel[listener] != NOWHERE:
            continue
        choices, least = 0, target
        for channel in range(len(tally.load)):
            extra = burden(hearing, tally, listener, channel)
            if tally.load[channel] + extra <= target:
                choices, least, tree.usable[channel] = choices + 1, min(least, extra), 1
        if not choices:
            return NOWHERE
        if choices < fewest or (choices == fewest and least > heaviest):
            hardest, fewest, heaviest = listener, choices, least
    # Work that no channel carries yet must fit in the channels that can still take a listener.
    left = 0
    for audience in range(len(tree.seated)):
        left += hearing.weight[audience] * (tree.seated[audience] == 0)
    for channel in range(len(tally.load)):
        left = max(0, left - (target - tally.load[channel]) * tree.usable[channel])
    return NOWHERE if left else hardest


@inner_kernel
def _next_channel(hearing: Hearing, tally: Tally, listener: int, tried: int, target: int) -> int:
    if tried != NOWHERE and not tally.load[tried]:
        return NOWHERE  # Every later channel is empty too, and one empty channel is as good as another.
    for channel in range(tried + 1, len(tally.load)):
        if tally.load[channel] + burden(hearing, tally, listener, channel) <= target:
            return channel
    return NOWHERE


@inner_kernel
def _count(hearing: Hearing, tree: Tree, listener: int, change: int) -> None:
    for place in range(hearing.first_heard[listener], hearing.first_heard[listener + 1]):
        tree.seated[hearing.heard[place]] += change
