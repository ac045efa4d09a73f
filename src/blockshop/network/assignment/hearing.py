"""Who hears what: all that matters to a wavelength assignment, made as small as possible."""

import heapq
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, owners, set_labels, spans, sum_by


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


def hearing_of(first: Ints, receiver: Ints, work: Ints, receivers: int) -> tuple[Hearing, Ints]:
    """The hearing for this `work` to each run of `receiver`, and the listener that stands for each receiver.

    A receiver that hears nothing but what another hears can join it at no cost, so it needs no listener of its own.
    """
    whole = plain_hearing(first, receiver, work, receivers)
    leaders, listener = np.unique(_leaders(whole), return_inverse=True)
    if len(leaders) == receivers:
        return whole, listener
    leads = np.isin(whole.member, leaders)
    first = offsets(leads)[whole.first_member]
    return plain_hearing(first, listener[whole.member[leads]], whole.weight, len(leaders)), listener


def plain_hearing(first: Ints, listener: Ints, work: Ints, listeners: int) -> Hearing:
    """Equal runs of `listener` become one audience, in order of appearance."""
    label = set_labels(listener, first)
    order = label.argsort()
    begins = np.flatnonzero(np.diff(label[order], prepend=-1))
    earliest, weight = np.minimum.reduceat(order, begins), np.add.reduceat(work[order], begins)
    rows, weight = np.sort(earliest), weight[earliest.argsort()]
    size = np.diff(first)[rows]
    first_member = offsets(size)
    audience = owners(first_member)
    member = np.sort(audience * listeners + listener[spans(first[rows], size)], kind="stable") % listeners
    first_heard, heard = (
        offsets(np.bincount(member, minlength=listeners)),
        audience[order_by(member, np.zeros_like(member))],
    )
    return Hearing(weight, first_member, member, first_heard, heard, sum_by(member, weight[audience], listeners))


def heaviest_load(hearing: Hearing, channel: Ints) -> int:
    """The load of the heaviest channel when each listener has this `channel`."""
    count = int(channel.max(initial=0)) + 1
    pairs = np.sort(owners(hearing.first_member) * count + channel[hearing.member], kind="stable")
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


def _leaders(hearing: Hearing) -> Ints:
    """For each listener, one that hears all it does and that leads itself."""
    first, size, heard = hearing.first_member, np.diff(hearing.first_member), np.diff(hearing.first_heard).tolist()
    leader_of: dict[bytes, int] = {}
    leaders = []
    for begin, end in pairwise(hearing.first_heard.tolist()):
        audiences = hearing.heard[begin:end]
        if (key := audiences.tobytes()) not in leader_of:
            covering: set[int] = set()
            for audience in audiences[size[audiences].argsort()]:
                members = hearing.member[first[audience] : first[audience + 1]].tolist()
                covering = covering.intersection(members) if covering else set(members)
                if len(covering) == 1:
                    break
            leader_of[key] = max(covering, key=lambda listener: (heard[listener], -listener))
        leaders.append(leader_of[key])
    return np.array(leaders, dtype=np.int64)
