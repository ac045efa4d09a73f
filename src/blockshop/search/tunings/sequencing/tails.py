"""A transmitter's **tail**: the least time that it needs for the operations that it has left, if it never waits.

That depends on them and on what it is tuned to. Either it next sends a block without retuning, or it retunes; and as
the order of the sets is then free, it may as well retune for its first operation. So tails follow from shorter tails,
and are worked out on demand and kept. With a tuning time of 5, a job of 2 left on X and Y, and one of 3 on Y, the
tail when tuned to X is 2 + 5 + 2 + 3.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel, inner_kernel, record
from blockshop.model.arrays import Ints
from blockshop.search.problem import NEVER, Records
from blockshop.search.tunings.sequencing.blocks import MOST_BLOCKS, MOST_OPERATIONS, Blocks

UNKNOWN = -1
_PRIME = 2_147_483_629


class Tails(NamedTuple):
    known: Records  # a hash table, in which 0 is no key
    wanted: Ints  # a stack of keys
    counts: Records


def new_tails(slots: int) -> Tails:
    wanted = np.zeros((MOST_OPERATIONS + 1) * MOST_BLOCKS, np.int64)
    return Tails(np.zeros(slots, record("key time")), wanted, np.zeros(1, record("known wanted")))


@inline_kernel
def scramble(seed: int, mask: int) -> int:
    """A hash below 2^31, from another and a mask. No step overflows."""
    return (seed * 950_706_376 + (mask >> 28) * 1_583_458_089 + (mask & 0xFFFFFFF) * 742_938_285) % _PRIME


@inline_kernel
def _slot(tails: Tails, key: int) -> int:
    slot = scramble(key % MOST_BLOCKS, key // MOST_BLOCKS) * len(tails.known) >> 31
    while tails.known[slot].key != 0 and tails.known[slot].key != key:
        slot = slot + 1 if slot + 1 < len(tails.known) else 0
    return slot


@inline_kernel
def tail(tails: Tails, left: int, tuned: int) -> int:
    """The tail, or `UNKNOWN`, and then it is wanted."""
    if left == 0:
        return 0
    key = left * MOST_BLOCKS + tuned
    entry = tails.known[_slot(tails, key)]
    if entry.key == 0:
        tails.wanted[tails.counts[0].wanted] = key
        tails.counts[0].wanted += 1
        return UNKNOWN
    time: int = entry.time
    return time


@inner_kernel
def work_out(blocks: Blocks, tails: Tails) -> None:
    """Settle the tail that was wanted last, or else want those that it follows from."""
    counts = tails.counts[0]
    wanted = counts.wanted
    key = tails.wanted[wanted - 1]
    entry = tails.known[_slot(tails, key)]
    if entry.key == 0:
        left, tuned, least = key // MOST_BLOCKS, key % MOST_BLOCKS, NEVER
        sender = blocks.table[tuned].sender
        first, last = blocks.first[sender], blocks.first[sender + 1]
        for number in range(tuned, last):
            block = blocks.table[number]
            if block.tuned == tuned and block.operations == left & block.of_job:
                first, last = number, number + 1  # a job that can be finished without retuning goes first
                break
        for number in range(first, last):
            block = blocks.table[number]
            is_next = block.tuned == tuned or block.operations & left & -left != 0
            is_wasteful = block.long != 0 and block.operations != left & block.of_job
            if is_next and not is_wasteful and block.operations & left == block.operations:
                pause = 0 if block.tuned == tuned else blocks.tuning
                least = min(least, pause + block.duration + tail(tails, left ^ block.operations, block.tuned))
        if counts.wanted > wanted:
            return
        entry.key, entry.time = key, least
        counts.known += 1
    counts.wanted -= 1
