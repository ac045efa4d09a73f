"""What one transmitter has to send, with the other transmitters and all windows left out of account.

It tunes to a **family** of sets of machines, and each job goes out in **parts**: members of the family that partition
the job's own set. Beyond its work, it then **loses** a tuning time for each member but the first, and a job's duration
for each of its parts but the first. No schedule lets it lose less than the best family does.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance

Set: TypeAlias = int  # a bit mask
Family: TypeAlias = dict[Set, tuple[Set, ...]]  # the parts of each set that jobs are sent to


class Demand(NamedTuple):
    work: dict[Set, int]  # the total duration of the jobs of each set
    tuning: int
    widest: int  # the most bits that a part may have

    def loss(self, family: Family) -> int:
        resent = sum(self.work[wanted] * (len(parts) - 1) for wanted, parts in family.items())
        return resent + self.tuning * (len(members(family)) - 1)

    def bit_count(self) -> int:
        return sum(map(int.bit_count, self.work))

    def fewest_parts(self, wanted: Set) -> int:
        return -(-wanted.bit_count() // self.widest)

    def rank(self) -> int:
        """No family has fewer members: each set is a sum of members over GF(2), so they span all the sets."""
        basis: dict[int, Set] = {}
        for vector in self.work:
            while vector.bit_length() in basis:
                vector ^= basis[vector.bit_length()]
            if vector:
                basis[vector.bit_length()] = vector
        return len(basis)


class Sender:
    """A transmitter's demand, and the way back from a family to its operations.

    Machines that always come together share a bit, as nothing is gained by parting them, unless lasers are short.
    """

    def __init__(self, instance: Instance, transmitter: int) -> None:
        jobs = np.flatnonzero(instance.transmitter == transmitter)
        fanout = instance.fanout[jobs]
        self.operations = instance.operations_of(jobs)
        bit = np.unique(instance.operation_machine[self.operations], return_inverse=True)[1]
        first, widest = offsets(fanout)[:-1], int(fanout.max())
        if instance.lasers is None or instance.lasers >= widest:
            bit = _merge_twins(_masks(bit, first))[bit]
        sets = _masks(bit, first)
        work: dict[Set, int] = defaultdict(int)
        for wanted, duration in zip(sets, instance.duration[jobs].tolist(), strict=True):
            work[wanted] += duration
        self.demand = Demand(dict(work), instance.tuning, instance.lasers or widest)
        row = {wanted: number for number, wanted in enumerate(work)}
        place = np.array([row[wanted] for wanted in sets]).repeat(fanout) * (bit.max() + 1) + bit
        self._place = np.unique(place, return_inverse=True)[1]  # among the bits of all sets, end to end

    def labels(self, family: Family) -> Ints:
        """For each of `operations`, a number for the member that it goes out on."""
        number = {member: count for count, member in enumerate(members(family))}
        labels = []
        for wanted in self.demand.work:
            holder = {bit: number[part] for part in family[wanted] for bit in bits(part)}
            labels += [holder[bit] for bit in bits(wanted)]
        return np.array(labels, dtype=np.int64)[self._place]


def members(family: Family) -> set[Set]:
    return {part for parts in family.values() for part in parts}


def bits(mask: Set) -> Iterator[Set]:
    """Its subsets of one bit, lowest first."""
    while mask:
        yield mask & -mask
        mask &= mask - 1


def _masks(bit: Ints, first: Ints) -> list[Set]:
    masks: list[Set] = np.bitwise_or.reduceat(1 << bit.astype(object), first).tolist()
    return masks


def _merge_twins(sets: list[Set]) -> Ints:
    """A new number for each bit, the same for those that are in the same sets."""
    holders: dict[Set, list[int]] = defaultdict(list)
    for row, mask in enumerate(set(sets)):
        for bit in bits(mask):
            holders[bit].append(row)
    numbers: dict[tuple[int, ...], int] = {}
    return np.array([numbers.setdefault(tuple(holders[bit]), len(numbers)) for bit in sorted(holders)])
