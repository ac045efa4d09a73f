"""Check a result's schedule before it is drawn, as far as what is known allows."""

import numpy as np

from blockshop.model.arrays import offsets
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.model.verifier import verify
from blockshop.network import Plan
from blockshop.network.cycle.result import CycleResult


def faults(item: Result | Plan) -> list[str]:
    """Without the instance, this finds only what is wrong for every instance, such as overlaps."""
    result = item if isinstance(item, Result) else item.result
    if isinstance(item, Plan) and isinstance(result, CycleResult):  # which has listed no packets that could be wrong
        return [message for _, message in item.faults()]
    schedule = result.schedule
    if schedule is None:
        return []
    found = verify(result.instance or _implied_instance(schedule, result.tick), schedule, splitting=result.splitting)
    if not result.instance:  # there is no instance for the job of an empty block to be missing from
        found = [violation for violation in found if violation.kind != "unknown-job"]
    return [*map(str, found), *(message for _, message in (item.faults() if isinstance(item, Plan) else ()))]


def _implied_instance(schedule: Schedule, tick: str | None) -> Instance:
    """The plain instance whose jobs have the machines and the durations that they have in `schedule`."""
    duration = np.ones(len(schedule.job_ids), dtype=np.int64)
    np.maximum.at(duration, schedule.job, schedule.end - schedule.start)
    width = max(len(schedule.machines), 1)
    job, machine = np.divmod(
        np.unique(schedule.job[schedule.operation_block] * width + schedule.operation_machine), width
    )
    jobs, fanout = np.unique(job, return_counts=True)
    return Instance.from_arrays(
        job_ids=[schedule.job_ids[number] for number in jobs.tolist()],
        machines=schedule.machines,
        duration=duration[jobs],
        first_operation=offsets(fanout),
        operation_machine=machine,
        tick=tick,
    )
