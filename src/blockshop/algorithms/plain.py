"""The precondition that all the theorems share: no rule is in force but the first two."""

import numpy as np

from blockshop.model.errors import InputError, PreconditionError
from blockshop.model.instance import Instance
from blockshop.model.text import counted, listing, printable
from blockshop.model.ticks import format_time


def plain_obstacle(instance: Instance) -> str | None:
    """What takes `instance` outside the plain problem, if anything does."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as blockshop.read(path) returns, not {type(instance).__name__}")
    if instance.is_plain:
        return None

    def example(job: int, time: int) -> str:
        return f"{printable(instance.job_ids[job])} at {format_time(time, instance.tick)}"

    extras = []
    if instance.has_releases:
        job = int(instance.release.argmax())
        extras.append(f"releases ({example(job, int(instance.release[job]))})")
    if instance.has_deadlines:
        job = int(instance.deadline.argmin())
        extras.append(f"deadlines ({example(job, int(instance.deadline[job]))})")
    if instance.shares_transmitters:
        jobs = np.bincount(instance.transmitter)
        busiest = int(jobs.argmax())
        extras.append(f"shared sources ({counted(int(jobs[busiest]), 'job')} on {instance.transmitter_name(busiest)})")
    if instance.tuning:
        extras.append(f"a tuning time of {format_time(instance.tuning, instance.tick)}")
    if instance.lacks_lasers:
        job = int(instance.fanout.argmax())
        widest = f"{printable(instance.job_ids[job])} has {int(instance.fanout[job]):,} machines"
        extras.append(f"only {counted(instance.lasers or 0, 'laser')} ({widest})")
    if instance.switching:
        extras.append(f"a switching time of {format_time(instance.switching, instance.tick)}")
    return f"it needs a plain instance, and this one has {listing(extras)}"


def refuse(name: str, obstacle: str | None) -> None:
    """Raise the error for the procedure called `name`, if there is an obstacle."""
    if obstacle is not None:
        raise PreconditionError(f"{name} does not apply: {obstacle}")
