"""Lower bounds on the makespan that need no search: the work that must be done one piece after another."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, set_labels, sum_by
from blockshop.model.cliques import heavy_clique
from blockshop.model.instance import Instance
from blockshop.model.schedule import Splitting, check_splitting, splitting_in_effect
from blockshop.model.text import counted, listing, printable
from blockshop.model.ticks import format_time

_MOST_OPERATIONS_FOR_RANK = 20_000


class Bound(NamedTuple):
    """No schedule is shorter than `value`, for the stated `reason`. `resource` names the bottleneck."""

    value: int
    reason: str
    resource: str = ""


def lower_bound(instance: Instance, *, splitting: Splitting = "free") -> Bound:
    """The strongest bound that needs no search. It ignores deadlines."""
    check_splitting(splitting)
    if not instance.job_count:
        return Bound(0, "there are no jobs")
    splitting = splitting_in_effect(instance, splitting)
    sending = sending_times(instance, splitting)
    bounds = [_machine_bound(instance), _transmitter_bound(instance, sending)]
    if instance.switching:
        bounds.append(_switching_bound(instance))
    if instance.tuning:
        bounds.append(_retuning_bound(instance, sending, splitting))
    if splitting == "none" and instance.operation_count > instance.job_count:
        bounds.append(_clique_bound(instance))
    return max(bounds, key=lambda bound: bound.value)


def sending_times(instance: Instance, splitting: Splitting) -> Ints:
    """The least time for which each job occupies its transmitter."""
    if splitting == "full":
        return instance.duration * instance.fanout
    if instance.lasers is None or splitting == "none":
        return instance.duration
    return instance.duration * -(-instance.fanout // instance.lasers)


def _machine_bound(instance: Instance) -> Bound:
    if instance.has_releases:
        release = instance.release[instance.operation_job]
        machine, since, work = _latest_finish(instance.operation_machine, release, instance.operation_duration)
    else:
        machine, since, work = int(instance.machine_loads.argmax()), 0, instance.load
    return work_bound(instance, f"machine {printable(instance.machines[machine])}", since, work)


def _transmitter_bound(instance: Instance, sending: Ints) -> Bound:
    if instance.has_releases:
        transmitter, since, work = _latest_finish(instance.transmitter, instance.release, sending)
    else:
        loads = sum_by(instance.transmitter, sending, instance.transmitter_count)
        transmitter, since, work = int(loads.argmax()), 0, int(loads.max())
    bound = work_bound(instance, instance.transmitter_name(transmitter), since, work)
    if instance.lasers and (instance.fanout[instance.transmitter == transmitter] > instance.lasers).any():
        return bound._replace(reason=f"{bound.reason}, with {counted(instance.lasers, 'laser')}")
    return bound


def _switching_bound(instance: Instance) -> Bound:
    """A machine's work from some release onwards, and a switch to each of that work's transmitters but the first."""
    machine, job = instance.operation_machine, instance.operation_job
    pair, release = machine * instance.transmitter_count + instance.transmitter[job], instance.release[job]
    order = order_by(pair, release)
    is_last = np.zeros(len(order), dtype=bool)  # so that a transmitter counts for as long as any of its work does
    is_last[order[np.diff(pair[order], append=-1) != 0]] = True
    worst, since, total = _latest_finish(machine, release, instance.operation_duration + instance.switching * is_last)
    senders = int(np.count_nonzero(is_last & (machine == worst) & (release >= since)))
    plain = work_bound(
        instance, f"machine {printable(instance.machines[worst])}", since, total - senders * instance.switching
    )
    lost = (senders - 1) * instance.switching
    reason = (
        f"{plain.reason}, and loses at least {amount(instance, lost)} to switching between {senders:,} transmitters"
    )
    return Bound(plain.value + lost, reason, plain.resource)


def _latest_finish(resource: Ints, release: Ints, work: Ints) -> tuple[int, int, int]:
    """The resource and release time with the largest sum of that time and the work released from then on."""
    order = order_by(resource, release)
    resource, release, before = resource[order], release[order], offsets(work[order])
    remaining = before[np.bincount(resource).cumsum()[resource]] - before[:-1]
    worst = (release + remaining).argmax()
    return int(resource[worst]), int(release[worst]), int(remaining[worst])


def work_bound(instance: Instance, resource: str, since: int, work: int) -> Bound:
    """The bound of a resource that has so much work from `since` onwards."""
    reason = f"{resource} has {amount(instance, work)} of work"
    if since:
        reason += f" that cannot start before {format_time(since, instance.tick)}"
    return Bound(since + work, reason, resource)


def _clique_bound(instance: Instance) -> Bound:
    jobs = heavy_clique(instance)
    _, since, work = _latest_finish(np.zeros_like(jobs), instance.release[jobs], instance.duration[jobs])
    names = listing([instance.job_ids[job] for job in jobs[instance.release[jobs] >= since]], most=4)
    bound = work_bound(instance, f"the group of jobs {names}", since, work)
    return bound._replace(reason=f"{bound.reason}, and any two of them share a machine or a transmitter")


def _retuning_bound(instance: Instance, sending: Ints, splitting: Splitting) -> Bound:
    """A transmitter's work, plus what it must lose to serving different sets of machines."""
    count = instance.transmitter_count
    extra = _class_costs(instance, splitting) - instance.tuning
    if splitting == "free" and instance.operation_count <= _MOST_OPERATIONS_FOR_RANK:
        extra = np.maximum(extra, (_ranks(instance) - 1) * instance.tuning)
    if splitting == "free" and instance.lasers and instance.lacks_lasers:
        extra = np.maximum(extra, (-(-_machines_reached(instance) // instance.lasers) - 1) * instance.tuning)
    since = np.full(count, instance.release.max())
    np.minimum.at(since, instance.transmitter, instance.release)
    work = sum_by(instance.transmitter, sending, count)
    worst = int((since + work + extra).argmax())
    plain = work_bound(instance, instance.transmitter_name(worst), int(since[worst]), int(work[worst]))
    cause = "retuning or splitting" if splitting == "free" else "retuning"
    reason = f"{plain.reason}, and loses at least {amount(instance, int(extra[worst]))} to {cause}"
    return Bound(plain.value + int(extra[worst]), reason, plain.resource)


def _class_costs(instance: Instance, splitting: Splitting) -> Ints:
    """For each transmitter, the sum over its jobs' distinct machine sets of what each must cost.

    Either the transmitter tunes to the set at some time, or it sends every job of that set at least twice.
    """
    if splitting == "full":
        transmitter, label = instance.transmitter[instance.operation_job], instance.operation_machine
        cost = np.full(len(label), instance.tuning)
    else:
        # Two sets that happen to share a label count as one, which can only weaken the bound.
        transmitter = instance.transmitter
        label = set_labels(instance.operation_machine, instance.first_operation) >> 25  # short ones sort faster
        cost = np.where((instance.fanout > 1) & (splitting == "free"), instance.duration, instance.tuning)
        if splitting == "free" and instance.lasers:
            cost[instance.fanout > instance.lasers] = 0  # it is never tuned to, and `sending_times` counts the repeats
    order = order_by(transmitter, label)
    transmitter, label = transmitter[order], label[order]
    first = np.flatnonzero(np.diff(transmitter, prepend=-1) | np.diff(label, prepend=-1))
    class_cost = np.minimum(np.add.reduceat(cost[order], first), instance.tuning)
    return sum_by(transmitter[first], class_cost, instance.transmitter_count)


def _machines_reached(instance: Instance) -> Ints:
    """How many different machines each transmitter sends to."""
    pairs = np.sort(instance.transmitter[instance.operation_job] * len(instance.machines) + instance.operation_machine)
    distinct = pairs[np.diff(pairs, prepend=-1) != 0]
    return np.bincount(distinct // len(instance.machines), minlength=instance.transmitter_count)


def _ranks(instance: Instance) -> Ints:
    """The fewest machine sets that each transmitter can use.

    Every job's set is a disjoint union of sets used, so there are at least as many as the rank over GF(2).
    """
    sets = [0] * instance.job_count
    for job, machine in zip(instance.operation_job.tolist(), instance.operation_machine.tolist(), strict=True):
        sets[job] |= 1 << machine
    bases: dict[int, dict[int, int]] = defaultdict(dict)
    for transmitter, vector in zip(instance.transmitter.tolist(), sets, strict=True):
        basis = bases[transmitter]
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if vector:
            basis[vector.bit_length()] = vector
    return np.array([len(bases[transmitter]) for transmitter in range(instance.transmitter_count)], dtype=np.int64)


def amount(instance: Instance, ticks: int) -> str:
    """A length of time, with a unit even if the instance has none."""
    shown = format_time(ticks, instance.tick)
    return shown if shown.endswith("s") else f"{shown} unit{'' if shown == '1' else 's'}"
