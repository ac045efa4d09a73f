"""A schedule that is known rather than found, in the form that files and reports take."""

from blockshop.model.bounds import lower_bound
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.schedule import Schedule


def normal_result(instance: Instance, schedule: Schedule, origin: str) -> Result:
    """The result for a verified `schedule`, with `origin` standing as its algorithm."""
    bound = lower_bound(instance)
    return Result(
        status="optimal" if schedule.makespan == bound.value else "feasible",
        schedule=schedule,
        lower_bound=bound.value,
        algorithm=origin,
        proof=bound.reason,
        seconds=0.0,
        tick=instance.tick,
        instance=instance,
    )
