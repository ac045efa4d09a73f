"""When a transmitter has to change its set of channels."""

import numpy as np

from blockshop.model.arrays import order_by, set_labels
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule


def count_retunings(instance: Instance, schedule: Schedule) -> int:
    """How many blocks follow another of the same transmitter on a different set of machines."""
    transmitter = instance.transmitter[schedule.numbered_as(instance)[0]]
    order = order_by(transmitter, schedule.start)
    transmitter, label = transmitter[order], set_labels(schedule.operation_machine, schedule.first_operation)[order]
    return int(np.count_nonzero((transmitter[1:] == transmitter[:-1]) & (label[1:] != label[:-1])))
