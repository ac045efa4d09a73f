"""Hand traffic to the planner of frames or of cycles. This is `plan`, for a caller that holds its options as values."""

from collections.abc import Callable

from blockshop.model.errors import InputError
from blockshop.model.schedule import Schedule
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.frame.planner import plan_frame
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan
from blockshop.network.traffic import Traffic
from blockshop.search.options import SearchOptions
from blockshop.solver import check_algorithm


def plan_with(
    traffic: Traffic,
    hardware: Hardware,
    wishes: Wishes,
    options: SearchOptions,
    *,
    initial: Plan | Schedule | None = None,
    keep: Plan | None = None,
    on_improvement: Callable[[Plan], object] | None = None,
) -> Plan:
    check_algorithm(options.algorithm)
    if traffic.streams:
        from blockshop.network.cycle.choosing import plan_streams

        return plan_streams(
            traffic, hardware, wishes, options, initial=initial, keep=keep, on_improvement=on_improvement
        )
    if keep is not None:
        raise InputError("keep fits new streams around those of an earlier plan, and this traffic has no periods")
    return plan_frame(traffic, hardware, wishes, options, initial=initial, on_improvement=on_improvement)
