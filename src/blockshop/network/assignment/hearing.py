"""Who hears what: all that matters to a wavelength assignment, made as small as possible."""

import heapq
from collections import defaultdict
from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, owners, sum_by


class Hearing(NamedTuple):
    """Listeners and their audiences. An audience is a set of listeners, and `weight` is all the work sent to it.

    Audience `a` is `member[first_member[a] : first_member[a + 1]]`, and listener `r` belongs to the audiences
    `heard[first_heard[r] : first_heard[r + 1]]`, in rising order. `alone[r]` is its load on a channel of its own.
    """

    weight: Ints
    first_member: Ints
    member: Ints
    first_heard: Ints
    heard: Ints
    alone: Ints


def hearing_of(work: Mapping[frozenset[int], int], receivers: int) -> tuple[Hearing, Ints]:
    """The hearing for this work to each set of receivers, and the listener that stands for each receiver.

    A receiver that hears nothing but what another hears can join it at no cost, so it needs no listener of its own.
    """
    leader = _leaders(list(work), receivers)
    leaders, listener = np.unique(leader, return_inverse=True)
    number = dict(zip(leaders.tolist(), range(len(leaders)), strict=True))
    weights: dict[tuple[int, ...], int] = defaultdict(int)
    for audience, weight in work.items():
        weights[tuple(sorted([number[receiver] for receiver in audience if receiver in number]))] += weight
    first_member = offsets([len(audience) for audience in weights])
    member = np.fromiter(chain.from_iterable(weights), np.int64)
    weight_of, audience_of = np.fromiter(weights.values(), np.int64), owners(first_member)
    hearing = Hearing(
        weight_of,
        first_member,
        member,
        offsets(np.bincount(member, minlength=len(leaders))),
        audience_of[member.argsort(kind="stable")],
        sum_by(member, weight_of[audience_of], len(leaders)),
    )
    return hearing, listener


def heaviest_load(hearing: Hearing, channel: Ints) -> int:
    """The load of the heaviest channel when each listener has this `channel`."""
    count = int(channel.max(initial=0)) + 1
    pairs = np.sort(owners(hearing.first_member) * count + channel[hearing.member])
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return int(sum_by(pairs % count, hearing.weight[pairs // count], count).max())


def heaviest_first(hearing: Hearing, channels: int) -> Ints:
    """Each listener in turn on the channel with the least so far, as though no two heard the same packet."""
    channel, alone = np.empty_like(hearing.alone), hearing.alone.tolist()
    loads = [(0, number) for number in range(channels)]
    for listener in (-hearing.alone).argsort(kind="stable").tolist():
        load, number = loads[0]
        channel[listener] = number
        heapq.heapreplace(loads, (load + alone[listener], number))
    return channel


def _leaders(audiences: list[frozenset[int]], receivers: int) -> Ints:
    """For each receiver, one that hears all it does and that leads itself."""
    heard: list[list[int]] = [[] for _ in range(receivers)]
    for index in sorted(range(len(audiences)), key=lambda index: len(audiences[index])):
        for receiver in audiences[index]:
            heard[receiver].append(index)
    rank = [(len(indices), -receiver) for receiver, indices in enumerate(heard)]
    leader_of: dict[tuple[int, ...], int] = {}
    for indices in dict.fromkeys(map(tuple, heard)):
        covering = audiences[indices[0]]
        for index in indices[1:]:
            if len(covering) == 1:
                break
            covering &= audiences[index]
        leader_of[indices] = max(covering, key=rank.__getitem__)
    return np.array([leader_of[tuple(indices)] for indices in heard], dtype=np.int64)
