"""Proofs of infeasibility that need no search: a machine or transmitter with more work than time."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.bounds import sending_times
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting
from blockshop.model.text import counted, listing, printable
from blockshop.model.ticks import format_time
from blockshop.model.validation import NO_DEADLINE


def too_wide(instance: Instance, splitting: Splitting) -> str | None:
    """Why there is no schedule, if some job must go whole to more machines than there are lasers."""
    if splitting != "none" or instance.lasers is None or not instance.lacks_lasers:
        return None
    job = int(instance.fanout.argmax())
    return (
        f"job {printable(instance.job_ids[job])} must go whole to {instance.fanout[job]:,} machines, "
        f"as splitting is none, but its transmitter has only {counted(instance.lasers, 'laser')}"
    )


def overloads(instance: Instance, splitting: Splitting) -> Iterator[str | None]:
    """Look at one resource after another, and yield why its jobs cannot fit, or None if they may.

    It yields between resources so that the caller can watch the clock.
    """
    sending = sending_times(instance, splitting)
    for job in np.flatnonzero(instance.release + sending > instance.deadline)[:1]:
        machines = instance.operation_machine[instance.operations_of(np.array([job]))]
        place = f"machine{'s' * (len(machines) > 1)} {listing([instance.machines[machine] for machine in machines])}"
        yield _explain(instance, np.array([job]), sending, place)
    for machine, jobs in _groups(instance, instance.operation_machine, instance.operation_job):
        crowd = _crowd(instance, jobs, instance.duration)
        name = f"machine {printable(instance.machines[machine])}"
        yield None if crowd is None else _explain(instance, crowd, instance.duration, name)
        if instance.switching:
            yield _switching_overload(instance, jobs, name)
    for transmitter, jobs in _groups(instance, instance.transmitter, np.arange(instance.job_count)):
        crowd = _crowd(instance, jobs, sending)
        yield None if crowd is None else _explain(instance, crowd, sending, instance.transmitter_name(transmitter))


def _groups(instance: Instance, resource: Ints, job: Ints) -> Iterator[tuple[int, Ints]]:
    """Each resource that has several jobs with deadlines, and those jobs in release order."""
    due = instance.deadline[job] < NO_DEADLINE
    resource, job = resource[due], job[due]
    job, sizes = job[order_by(resource, instance.release[job])], np.bincount(resource)
    first = offsets(sizes)
    for number in np.flatnonzero(sizes > 1).tolist():
        yield number, job[first[number] : first[number + 1]]


def _crowd(instance: Instance, jobs: Ints, work: Ints) -> Ints | None:
    """Some of `jobs` that need more time than lies between their first release and their last deadline."""
    missed = _missed_deadline(instance.release[jobs].tolist(), instance.deadline[jobs].tolist(), work[jobs].tolist())
    if missed is None:
        return None
    latest_first = jobs[instance.deadline[jobs] <= missed][::-1]
    overfull = instance.release[latest_first] + work[latest_first].cumsum() > missed
    return np.sort(latest_first[: overfull.argmax() + 1])


def _switching_overload(instance: Instance, jobs: Ints, machine: str) -> str | None:
    """Why the `jobs` of a machine that are due first, or released last, leave it too little time to switch."""
    for run in (jobs[instance.deadline[jobs].argsort(kind="stable")], jobs[::-1]):
        is_new = np.zeros(len(run), dtype=np.int64)
        is_new[np.unique(instance.transmitter[run], return_index=True)[1]] = 1
        switching = (is_new.cumsum() - 1) * instance.switching
        room = np.maximum.accumulate(instance.deadline[run]) - np.minimum.accumulate(instance.release[run])
        for last in np.flatnonzero(instance.duration[run].cumsum() + switching > room)[:1].tolist():
            place = f"{machine}, and {format_time(switching[last], instance.tick)} to switch between transmitters"
            return _explain(instance, np.sort(run[: last + 1]), instance.duration, place)
    return None


def _missed_deadline(releases: list[int], deadlines: list[int], work: list[int]) -> int | None:
    """Run the jobs with preemption, earliest deadline first. If that misses a deadline, every schedule does."""
    waiting: list[tuple[int, int]] = []
    now = 0
    for release, deadline, length in zip([*releases, NO_DEADLINE], [*deadlines, 0], [*work, 0], strict=True):
        while waiting and now < release:
            due, left = heappop(waiting)
            if now + left > due:
                return due
            if now + left > release:
                heappush(waiting, (due, now + left - release))
            now += left
        now = release
        heappush(waiting, (deadline, length))
    return None


def _explain(instance: Instance, jobs: Ints, work: Ints, resource: str) -> str:
    need, since, until = (
        format_time(time, instance.tick)
        for time in (work[jobs].sum(), instance.release[jobs].min(), instance.deadline[jobs].max())
    )
    names = listing([instance.job_ids[job] for job in jobs])
    who = f"job {names} needs" if len(jobs) == 1 else f"jobs {names} need"
    return f"{who} {need} on {resource}, but must run between {since} and {until}"
