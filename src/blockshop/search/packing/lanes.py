"""An unsplit job holds its machines and its transmitter alike. Each that several jobs may want is a *lane*."""

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance

BITS = 62  # that are used of each word of a set, so that none is ever negative


def lane_uses(instance: Instance) -> tuple[Ints, Ints]:
    """Each use of a machine or of a shared transmitter, as a job and a lane. Lanes are numbered without gaps."""
    shares = np.flatnonzero(np.bincount(instance.transmitter)[instance.transmitter] > 1)
    lane = np.concatenate([instance.operation_machine, len(instance.machines) + instance.transmitter[shares]])
    return np.concatenate([instance.operation_job, shares]), np.unique(lane, return_inverse=True)[1]


def bit_sets(owner: Ints, member: Ints, count: int) -> Ints:
    """So many sets, each a row of words, in which that of each `owner` holds its `member`."""
    sets = np.zeros((count, member.max() // BITS + 1), dtype=np.int64)
    np.bitwise_or.at(sets, (owner, member // BITS), 1 << member % BITS)
    return sets
