"""Merge the blocks of a job that need not be apart: every split costs the network one more transmission."""

from dataclasses import replace

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, set_labels, spans
from blockshop.model.instance import Instance
from blockshop.model.result import Milestone, Result, verified_schedule
from blockshop.model.schedule import Schedule
from blockshop.network.frame.merge_pass import Blocks, Rules, new_front, sweep
from blockshop.network.plans import Plan
from blockshop.search.budget import Budget

_MOST_ROUNDS = 12
_MOST_WORK = 400_000  # operations in all rounds together, which is half a second; but one round up to the next limit
_MOST_OPERATIONS = 1_000_000  # past this, one round would take longer than the rest of the plan
_LEAST_GAIN = 0.01  # of the splits left; two rounds in a row that gain less are the last
_SLICE = 50_000  # blocks
_GRACE = 0.05  # seconds, so that a small plan is merged even if the search used all the time, or more


def seconds_to_merge(instance: Instance) -> float:
    """About how long one round takes, with the verification."""
    return 1.5e-6 * instance.operation_count if _rounds(instance) else 0.0


def prepare() -> None:
    """Compile or load the kernel now, so that a plan can still be merged promptly after Ctrl-C."""
    _one_pass(Instance([]), Schedule([]), 0, backwards=False)


def merged_plan(plan: Plan, budget: Budget) -> Plan:
    """`plan` after merging, with a note of how many splits that saved."""
    result = merged(plan.result, budget)
    if result is plan.result or result.schedule is None:
        return plan
    saved = plan.notes.typed.merged + plan.splits - result.schedule.splits
    return plan.with_result(result).with_details(merged=saved)


def merged(result: Result, budget: Budget) -> Result:
    """`result` with fewer splits and a makespan no longer, or `result` itself if no blocks could be merged.

    A round is a pass backwards in time and a pass forwards, and costs O(n log n) for n operations.
    """
    instance, schedule = result.instance, result.schedule
    if instance is None or schedule is None or result.splitting != "free" or not schedule.splits:
        return result
    allowance = Budget(max(budget.seconds_left, 0.0) + _GRACE)
    if not _rounds(instance) or allowance.seconds_left < seconds_to_merge(instance):
        return result
    best = current = Schedule.from_starts(instance, schedule.starts(instance))
    frame, misses = schedule.makespan, 0
    for _ in range(_rounds(instance)):
        for backwards in (True, False):
            current = Schedule.from_starts(instance, _one_pass(instance, current, frame, backwards))
        misses = 0 if len(best) - len(current) > _LEAST_GAIN * best.splits else misses + 1
        best = min(best, current, key=len)
        frame = best.makespan
        if not best.splits or misses == 2 or allowance.seconds_left < seconds_to_merge(instance):
            break
    if len(best) == len(schedule):
        return result
    best = verified_schedule(instance, best.starts(instance), "merging")
    if frame < schedule.makespan:
        milestone = Milestone(budget.seconds, frame, result.lower_bound)
        status = "optimal" if frame == result.lower_bound else result.status
        result = replace(result, status=status, history=(*result.history, milestone))
    return replace(result, schedule=best)


def _rounds(instance: Instance) -> int:
    operations = max(instance.operation_count, 1)
    return 0 if operations > _MOST_OPERATIONS else min(max(_MOST_WORK // operations, 1), _MOST_ROUNDS)


def _one_pass(instance: Instance, schedule: Schedule, frame: int, backwards: bool) -> Ints:
    """The operation starts after one sweep. A backward sweep is a forward one in a mirror."""
    start, release, deadline = schedule.start, instance.release, np.minimum(instance.deadline, frame)
    if backwards:
        start, release, deadline = frame - schedule.end, frame - deadline, frame - release
    order = order_by(start, schedule.job)
    job, width = schedule.job[order], np.diff(schedule.first_operation)[order]
    machine = schedule.operation_machine[spans(schedule.first_operation[order], width)]
    times = start[order], instance.duration[job], release[job], deadline[job]
    label = set_labels(schedule.operation_machine, schedule.first_operation)[order]
    blocks = Blocks(*times, instance.transmitter[job], label, offsets(width), machine)
    rules = Rules(instance.tuning, instance.switching, instance.lasers or len(instance.machines))
    front = new_front(blocks, job, len(instance.machines), instance.transmitter_count, instance.tuning)
    for begin in range(0, len(job) + 1, _SLICE):
        sweep(blocks, front, rules, begin, min(begin + _SLICE, len(job)))
    starts = np.empty(instance.operation_count, np.int64)
    own_order = order_by(instance.operation_job, instance.operation_machine)
    starts[own_order] = front.operation_start[order_by(job.repeat(width), machine)]
    return frame - starts - instance.operation_duration if backwards else starts
