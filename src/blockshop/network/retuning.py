"""When the tunable end of a link has to change its wavelengths."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import order_by, set_labels
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule

if TYPE_CHECKING:
    from blockshop.network.plans import Plan


def count_retunings(instance: Instance, schedule: Schedule) -> int:
    """How many blocks follow another of the same transmitter on a different set of machines."""
    transmitter = instance.transmitter[schedule.numbered_as(instance)[0]]
    order = order_by(transmitter, schedule.start)
    transmitter, label = transmitter[order], set_labels(schedule.operation_machine, schedule.first_operation)[order]
    return int(np.count_nonzero((transmitter[1:] == transmitter[:-1]) & (label[1:] != label[:-1])))


def receivers_tuning(plan: "Plan") -> NDArray[np.bool_]:
    """For each operation of the schedule, whether its receiver was last on another wavelength, or on none yet.

    In a cycle, a receiver comes to its first packet from its last.
    """
    schedule = plan.result.schedule
    assert schedule is not None
    job, machine = plan.numbered_blocks()
    start = schedule.start if plan.cycle is None else schedule.start % int(plan.cycle / plan.tick)
    order = order_by(machine, start[schedule.operation_block])
    wavelength, machine = plan.instance.transmitter[job[schedule.operation_block[order]]], machine[order]
    first = np.flatnonzero(np.diff(machine, prepend=-1))
    before = np.roll(wavelength, 1)
    before[first] = -1 if plan.cycle is None else wavelength[np.roll(first, -1) - 1]
    tunes = np.empty(len(order), dtype=bool)
    tunes[order] = before != wavelength
    return tunes
