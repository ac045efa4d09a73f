"""Loads below which no assignment can go, found without a search."""

import numpy as np

from blockshop.model.arrays import Ints, spans, sum_by
from blockshop.network.assignment.hearing import Hearing

_MOST_STEPS = 20_000_000


def least_load(hearing: Hearing, channels: int) -> tuple[int, str]:
    """A bound on the heaviest channel's load, and the reason for it."""
    grain = int(np.gcd.reduce(hearing.weight))
    even_share = -(-int(hearing.weight.sum()) // (channels * grain)) * grain
    return max(
        (int(hearing.alone.max()), "one receiver hears that much"),
        (even_share, "that is an even share of all the packets"),
        (_lightest_pair(hearing, channels), "some two receivers must share a channel, and together hear that much"),
        key=lambda bound: bound[0],
    )


def _lightest_pair(hearing: Hearing, channels: int) -> int:
    """Of any `channels + 1` listeners two share a channel, so pick some of which every two are heavy together."""
    if channels >= len(hearing.alone) or channels * len(hearing.member) > _MOST_STEPS:
        return 0
    picked = [int(hearing.alone.argmax())]
    lightest = np.full(len(hearing.alone), hearing.weight.sum())
    for _ in range(channels):
        np.minimum(lightest, _loads_with(hearing, picked[-1]), out=lightest)
        lightest[picked[-1]] = -1
        picked.append(int(lightest.argmax()))
    return int(lightest[picked[-1]])


def _loads_with(hearing: Hearing, listener: int) -> Ints:
    """The load of a channel that `listener` shares with just one other, for each other."""
    audiences = hearing.heard[hearing.first_heard[listener] : hearing.first_heard[listener + 1]]
    begin = hearing.first_member[audiences]
    size = hearing.first_member[audiences + 1] - begin
    common = sum_by(hearing.member[spans(begin, size)], hearing.weight[audiences].repeat(size), len(hearing.alone))
    loads: Ints = hearing.alone + hearing.alone[listener] - common
    return loads
