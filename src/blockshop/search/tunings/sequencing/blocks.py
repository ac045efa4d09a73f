"""Every block that a small instance could have: each job with each subset of its machines that may go together."""

from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from blockshop.jit import record
from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting
from blockshop.search.problem import Records

END = -1  # no block
MOST_BLOCKS = 2**10
MOST_OPERATIONS = 50  # of one transmitter: with the number of a block, their mask fills a word

# `operations` and `of_job` are masks of the transmitter's operations. Blocks with the same machines and transmitter
# have the same `tuned`, which is the number of the first of them. A job is `long` if sending it whole is allowed, and
# lasts a tuning time or more.
_BLOCK = record("sender operations of_job tuned duration release deadline long first_machine last_machine")


class Blocks(NamedTuple):
    table: Records  # by transmitter
    first: Ints  # of each transmitter
    machine: Ints  # a block's are `machine[first_machine:last_machine]`
    operation: Ints  # likewise
    tuning: int
    switching: int


def count_blocks(instance: Instance, splitting: Splitting) -> int:
    return sum(comb(width, size) for width in instance.fanout.tolist() for size in _sizes(instance, splitting, width))


def blocks_of(instance: Instance, splitting: Splitting) -> Blocks:
    """Transmitters and machines are numbered anew, without those that have no job."""
    senders = np.unique(instance.transmitter, return_inverse=True)[1]
    machine_of = np.unique(instance.operation_machine, return_inverse=True)[1]
    rows: list[tuple[int, ...]] = []
    listed: list[int] = []
    for sender in range(senders.max() + 1):
        jobs, tunings = np.flatnonzero(senders == sender), dict[frozenset[int], int]()
        bit = {operation: 1 << place for place, operation in enumerate(instance.operations_of(jobs).tolist())}
        for job in jobs.tolist():
            own = range(instance.first_operation[job], instance.first_operation[job + 1])
            sizes, times = (
                _sizes(instance, splitting, len(own)),
                (instance.duration, instance.release, instance.deadline),
            )
            is_long = len(own) in sizes and instance.duration[job] >= instance.tuning
            for chosen in (chosen for size in sizes for chosen in combinations(own, size)):
                masks = (sum(bit[operation] for operation in operations) for operations in (chosen, own))
                tuned = tunings.setdefault(frozenset(machine_of[list(chosen)].tolist()), len(rows))
                span = len(listed), len(listed) + len(chosen)
                rows.append((sender, *masks, tuned, *(time[job] for time in times), is_long, *span))
                listed += chosen
    table = np.array(rows, dtype=_BLOCK)
    first = offsets(np.bincount(table["sender"]))
    return Blocks(table, first, machine_of[listed], np.array(listed), instance.tuning, instance.switching)


def _sizes(instance: Instance, splitting: Splitting, width: int) -> range:
    most = 1 if splitting == "full" else min(width, instance.lasers or width)
    return range(most, width - 1 if splitting == "none" else 0, -1)
