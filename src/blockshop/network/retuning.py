"""When a transmitter has to change its set of channels."""

import numpy as np

from blockshop.model.arrays import Ints, order_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule


def set_labels(schedule: Schedule) -> Ints:
    """A label for each block's set of machines. The label of a union of disjoint sets is the XOR of theirs.

    Two different sets share a label with a chance of 2^-63.
    """
    codes = np.random.default_rng(0).integers(2**63, size=len(schedule.machines))
    running = np.concatenate([[0], np.bitwise_xor.accumulate(codes[schedule.operation_machine])])
    labels: Ints = running[schedule.first_operation[1:]] ^ running[schedule.first_operation[:-1]]
    return labels


def count_retunings(instance: Instance, schedule: Schedule) -> int:
    """How many blocks follow another of the same transmitter on a different set of machines."""
    transmitter = instance.transmitter[schedule.numbered_as(instance)[0]]
    order = order_by(transmitter, schedule.start)
    transmitter, label = transmitter[order], set_labels(schedule)[order]
    return int(np.count_nonzero((transmitter[1:] == transmitter[:-1]) & (label[1:] != label[:-1])))
