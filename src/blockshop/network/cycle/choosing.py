"""Streams under one clock: choose the wavelengths, plan the cycle, and try other wavelengths if it does not fit."""

import math
import statistics
import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.errors import BlockshopWarning
from blockshop.model.schedule import Schedule
from blockshop.network.assignment.reconsidering import Reconsideration, can_reconsider, within
from blockshop.network.assignment.strain import Burden
from blockshop.network.assignment.wavelengths import Wavelengths, Wishes
from blockshop.network.cycle.earlier import with_kept
from blockshop.network.cycle.planner import plan_cycle
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.network.traffic import Traffic
from blockshop.network.wiring import Wiring
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions

_SHARE_BEFORE_RIVALS = 0.5  # of the time left, for the lightest assignment when there are others
_MOST_WORK = 2**50


def plan_streams(
    traffic: Traffic,
    hardware: Hardware,
    wishes: Wishes,
    options: SearchOptions,
    *,
    initial: Plan | Schedule | None = None,
    keep: Plan | None = None,
    on_improvement: Callable[[Plan], object] | None = None,
) -> Plan:
    budget = Budget(options.time_limit)
    traffic = traffic if keep is None else with_kept(traffic, keep)
    assert traffic.cycle is not None
    assert keep is None or isinstance(keep, CyclePlan)
    burden, unit = _burden(traffic, traffic.cycle, hardware, options)
    wavelengths = Wavelengths(wishes, traffic.messages, burden.work, options.seed)
    if keep is not None:
        wavelengths.adopt(keep, "kept")
    elif isinstance(initial, Plan):
        wavelengths.adopt(initial, "initial")

    def presented(plan: Plan) -> Plan:
        """On our clock, and with the assignment's loads in the plan's ticks."""
        vars(plan.result)["seconds"] = budget.seconds  # `replace` would list the packets
        if (choice := plan.notes.stated.get("assignment")) is None:
            return plan
        return plan.with_details(
            assignment=choice | {key: choice[key] * unit // plan.tick for key in ("load", "lower_bound")}
        )

    def attempt(wiring: Wiring, limits: SearchOptions, to_beat: float = math.inf) -> Plan:
        watch = None if on_improvement is None else lambda plan: on_improvement(presented(plan))
        return plan_cycle(traffic, hardware, wiring, limits, initial=initial, keep=keep, on_improvement=watch)

    try:
        for _ in wavelengths.improve(options.time_limit, budget):
            pass
        has_rivals = wavelengths.is_open and initial is None and options.algorithm not in ALGORITHMS
        share = _SHARE_BEFORE_RIVALS if has_rivals and can_reconsider(wavelengths, burden) else 1.0
        plan = attempt(wavelengths.wiring(), within(options, budget, share))
        if has_rivals and plan.result.makespan is None:
            rethink = Reconsideration(plan, wavelengths, attempt, within(options, budget))
            rethink.run(burden, traffic.cycle // unit)
            plan = rethink.best
            if plan.result.status == "unknown" and options.iterations is None and not budget.is_spent:
                plan = attempt(rethink.wiring, replace(within(options, budget), seed=options.seed + 1))
            plan = rethink.concluded(plan)
    except PlanInterrupted as interruption:
        raise PlanInterrupted(presented(interruption.plan)) from None
    except KeyboardInterrupt:
        raise PlanInterrupted(presented(attempt(wavelengths.wiring(), replace(options, time_limit=0)))) from None
    if plan.notes.typed.rounded:
        message = "No decimal tick of a picosecond or more keeps every time exact, so all but the periods are rounded"
        warnings.warn(f"{message} to whole picoseconds, on the safe side", BlockshopWarning, stacklevel=4)
    return presented(plan)


def _burden(traffic: Traffic, cycle: Fraction, hardware: Hardware, options: SearchOptions) -> tuple[Burden, Fraction]:
    """Each stream's work in a cycle, and the seconds in its unit. If it must be rounded, it is rounded down."""
    counts = [cycle // (stream.period or cycle) for stream in traffic.streams]
    length = {size: hardware.duration(size) for size in {stream.bytes for stream in traffic.streams}}
    unit = Fraction(1, math.lcm(*(time.denominator for time in length.values())))
    whole = {size: time // unit for size, time in length.items()}
    work = [whole[stream.bytes] * count for stream, count in zip(traffic.streams, counts, strict=True)]
    step = max(math.gcd(*work), sum(work) // _MOST_WORK + 1)
    tuning = min(hardware.tuning * statistics.median_low(counts) // (unit * step), _MOST_WORK)
    lasers = 1 if options.splitting == "full" else hardware.lasers
    return Burden(traffic.messages, np.array([time // step for time in work], np.int64), tuning, lasers), unit * step
