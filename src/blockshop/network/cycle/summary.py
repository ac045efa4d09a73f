"""What the summary of a cycle says."""

import math
from fractions import Fraction

from blockshop.model.text import counted
from blockshop.network import summary
from blockshop.network.cycle.plans import CyclePlan, StreamTiming
from blockshop.network.units import format_seconds

_COUNTABLE = 10**15


def facts(plan: CyclePlan) -> dict[str, str]:
    result, hardware, tick = plan.result, plan.request.hardware, str(plan.result.tick)
    rows = {"status": _status(plan)}
    if result.status == "infeasible":
        rows["proof"] = result.proof
    rows |= {"cycle": _cycle(plan), "fullest": _fullest(plan)}
    if plan.fits:
        rows |= {"closest": _closest(plan.timings), "jitter": _jitter(plan.timings), "splits": _splits(plan)}
    rows["assignment"] = summary.assignment(plan, tick)
    if result.splitting != "free":
        rows["splitting"] = result.splitting
    rows |= summary.hardware(plan, hardware.tuning, hardware.lasers, tick)
    rows["algorithm"] = f"{result.algorithm}, {result.seconds:.3f} s"
    return rows


def _status(plan: CyclePlan) -> str:
    if plan.fits:
        return "fits: feasible for ever, within every deadline and jitter limit"
    if plan.result.status == "infeasible":
        return f"does not fit: infeasible with {summary.scope(plan)}"
    return "unknown: stopped before finding a cycle or proving that there is none"


def _cycle(plan: CyclePlan) -> str:
    streams = counted(len(plan.streams), "stream")
    if plan.packet_count >= _COUNTABLE:
        return f"about 10^{math.log10(plan.packet_count):.0f} packets of {streams}"
    return f"{format_seconds(plan.cycle)}, with {counted(plan.packet_count, 'packet')} of {streams}"


def _fullest(plan: CyclePlan) -> str:
    kinds = "channel", "sender" if plan.tunable == "senders" else "receiver"
    fullest = (next(load for load in plan.loads if load.kind == kind) for kind in kinds)
    return ", ".join(f"{load.kind} {load.name} at {_percent(load.share)}" for load in fullest)


def _closest(timings: tuple[StreamTiming, ...]) -> str:
    one = max(timings, key=lambda timing: timing.latency / timing.deadline if timing.deadline else math.inf)
    latency, deadline = format_seconds(one.latency), format_seconds(one.deadline)
    return f"stream {one.stream.id} takes {latency}, against a deadline of {deadline}"


def _jitter(timings: tuple[StreamTiming, ...]) -> str:
    uneven = [timing for timing in timings if timing.jitter]
    if not uneven:
        return "none"
    one = max(uneven, key=lambda t: (t.jitter / t.jitter_limit if t.jitter_limit else 0, t.jitter))
    limit = "and no limit" if one.jitter_limit is None else f"of the {format_seconds(one.jitter_limit)} allowed"
    return f"in {counted(len(uneven), 'stream')}; {one.stream.id} has {format_seconds(one.jitter)} {limit}"


def _splits(plan: CyclePlan) -> str:
    split = counted(sum(timing.splits > 0 for timing in plan.timings), "stream")
    if not plan.splits:
        return "0"
    return f"{plan.splits:,} a cycle, in {split}" if plan.splits < _COUNTABLE else f"in {split}"


def _percent(share: Fraction) -> str:
    return f"{float(share):.1%}" if share >= Fraction(1, 100) else f"{float(100 * share):.2g}%"
