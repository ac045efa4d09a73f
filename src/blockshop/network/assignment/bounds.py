"""Loads below which no assignment can go, found without a search."""

import numpy as np

from blockshop.model.arrays import Ints, spans, sum_by
from blockshop.network.assignment.hearing import Hearing

_MOST_STEPS = 20_000_000
_MOST_FOR_ALL_PAIRS = 1024


def least_load(hearing: Hearing, channels: int) -> tuple[int, str]:
    """A bound on the heaviest channel's load, and the reason for it."""
    grain = int(np.gcd.reduce(hearing.weight))
    value, reason = max(
        (int(hearing.alone.max()), "one receiver hears that much"),
        (-(-int(hearing.weight.sum()) // channels), "that is an even share of all the packets"),
        (_lightest_pair(hearing, channels), "some two receivers must share a channel, and together hear that much"),
        (_lightest_crowd(hearing, channels), "so many receivers must share a channel that they hear that much"),
        key=lambda bound: bound[0],
    )
    return -(-value // grain) * grain, reason


def _lightest_pair(hearing: Hearing, channels: int) -> int:
    """Of any `channels + 1` listeners two share a channel, so pick some of which every two are heavy together."""
    if channels >= len(hearing.alone) or channels * len(hearing.member) > _MOST_STEPS:
        return 0
    picked = [int(hearing.alone.argmax())]
    lightest = np.full(len(hearing.alone), hearing.weight.sum())
    for _ in range(channels):
        together = hearing.alone + hearing.alone[picked[-1]] - _in_common(hearing, picked[-1])
        np.minimum(lightest, together, out=lightest)
        lightest[picked[-1]] = -1
        picked.append(int(lightest.argmax()))
    return int(lightest[picked[-1]])


def _lightest_crowd(hearing: Hearing, channels: int) -> int:
    """Of any `(n - 1) × channels + 1` listeners `n` share a channel, and pairs alone limit what they can save.

    An audience with `c` members there counts once, and for every whole `j`, 1 ≥ (2jc - c(c - 1)) / (j(j + 1)). So
    each member brings at least 2j times its own load, less its `n - 1` largest overlaps, over j(j + 1).
    """
    listeners, sizes = len(hearing.alone), np.diff(hearing.first_member)
    fits_a_word = int(hearing.weight.sum()) * 8 * listeners**2 < 2**63
    if listeners > _MOST_FOR_ALL_PAIRS or sizes @ sizes > _MOST_STEPS or not fits_a_word:
        return 0
    common = np.array([_in_common(hearing, listener) for listener in range(listeners)])
    np.fill_diagonal(common, 0)
    overlaps = np.sort(common)[:, ::-1][:, : (listeners - 1) // channels].cumsum(axis=1)
    best = 0
    for j in (1, 2, 3):
        brought = np.sort(2 * j * hearing.alone[:, None] - overlaps, axis=0)[::-1]
        for others, column in enumerate(brought.T, start=1):
            least = int(column[others * channels - others : others * channels + 1].sum())
            best = max(best, -(-least // (j * (j + 1))))
    return best


def _in_common(hearing: Hearing, listener: int) -> Ints:
    """For each listener, the work that it and `listener` both hear."""
    audiences = hearing.heard[hearing.first_heard[listener] : hearing.first_heard[listener + 1]]
    begin = hearing.first_member[audiences]
    size = hearing.first_member[audiences + 1] - begin
    return sum_by(hearing.member[spans(begin, size)], hearing.weight[audiences].repeat(size), len(hearing.alone))
