"""A schedule from a file, brought to the ticks of the instance that it is for."""

import numpy as np

from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule
from blockshop.model.ticks import SECONDS_IN, Tick
from blockshop.model.validation import MAX_HORIZON


def schedule_for(result: Result, instance: Instance) -> Schedule | None:
    """The schedule of `result` in the ticks of `instance`. A result without a tick is taken to be in them already."""
    schedule = result.schedule
    if schedule is None or result.tick is None:
        return schedule
    given, wanted = Tick.parse(result.tick), Tick.parse(instance.tick or "1")
    ratio = given.size / wanted.size
    if given.unit and wanted.unit:
        ratio *= SECONDS_IN[given.unit] / SECONDS_IN[wanted.unit]
    if ratio == 1:
        return schedule
    times = np.stack([schedule.start, schedule.end]).astype(object) * ratio.numerator
    if (times % ratio.denominator).any() or (abs(times) > MAX_HORIZON * ratio.denominator).any():
        raise InputError(f"the schedule has times that do not fit the instance's ticks of {instance.tick or 1}")
    start, end = (times // ratio.denominator).astype(np.int64)
    return Schedule.from_arrays(
        job_ids=schedule.job_ids,
        machines=schedule.machines,
        job=schedule.job,
        start=start,
        end=end,
        first_operation=schedule.first_operation,
        operation_machine=schedule.operation_machine,
    )
