"""Lower bounds on the makespan."""

from typing import NamedTuple

from blockshop.model.arrays import sum_by
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting
from blockshop.model.text import printable
from blockshop.model.ticks import format_time


class Bound(NamedTuple):
    """No schedule is shorter than `value`, for the stated `reason`. `resource` names the bottleneck."""

    value: int
    reason: str
    resource: str = ""


def lower_bound(instance: Instance, *, splitting: Splitting = "free") -> Bound:
    """The strongest bound that needs no search."""
    if not instance.job_count:
        return Bound(0, "there are no jobs")
    copies = instance.fanout if splitting == "full" else 1
    sending = sum_by(instance.transmitter, instance.duration * copies, instance.transmitter_count)
    if sending.max() > instance.load:
        value, name = int(sending.max()), instance.transmitter_name(int(sending.argmax()))
    else:
        value, name = instance.load, f"machine {printable(instance.machines[instance.machine_loads.argmax()])}"
    return Bound(value, f"{name} has {format_time(value, instance.tick)} of work", name)
