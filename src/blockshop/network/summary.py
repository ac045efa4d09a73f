"""What a plan's summary says."""

import re
from typing import TYPE_CHECKING

from blockshop.model.arrays import sum_by
from blockshop.model.bounds import lower_bound
from blockshop.model.text import counted
from blockshop.model.ticks import SECONDS_IN, format_time
from blockshop.network.details import Details
from blockshop.network.units import fitting_unit, format_seconds

if TYPE_CHECKING:
    from blockshop.network.plans import Plan

_TERM = re.compile(r"(?:^(?:machine|job)|(?<= on )machine)(?=s? )")
_STATUS = {
    "optimal": "optimal for this wavelength assignment",
    "feasible": "feasible, not proved optimal for this wavelength assignment",
    "infeasible": "infeasible with this wavelength assignment",
    "unknown": "unknown: stopped before finding a schedule or proving that there is none",
}


def facts(plan: "Plan", details: Details) -> dict[str, str]:
    result, instance = plan.result, plan.instance
    rows = {"status": _STATUS[result.status]}
    if result.makespan is not None:
        rows["frame"] = _long_time(plan, result.makespan)
    if result.status == "infeasible":
        rows["proof"] = in_network_terms(result.proof)
    else:
        gap = f" (gap {100 * result.gap:.3g}%)" if result.gap else ""
        rows["bound"] = f"{format_time(result.lower_bound, instance.tick)}{gap}: {in_network_terms(result.proof)}"
    if result.schedule is not None and instance.job_count:
        rows["bottleneck"] = _bottleneck(plan, result.schedule.makespan)
        rows["utilisation"] = f"{plan.utilisation:.1%} over {counted(len(instance.machines), 'channel')}"
        rows["sent"] = f"{counted(instance.job_count, 'packet')} in {counted(len(result.schedule), 'transmission')}"
        rows["splits"] = f"{plan.splits:,}" + (f", after merging away {details.merged:,}" if details.merged else "")
        rows["retunings"] = f"{plan.retunings:,}"
    rows["assignment"] = _assignment(plan, details)
    if result.splitting != "free":
        rows["splitting"] = result.splitting
    if result.guarantee:
        rows["guarantee"] = result.guarantee
    rows["timing"] = _timing(plan, details)
    rows["algorithm"] = f"{result.algorithm}, {result.seconds:.3f} s"
    return rows


def in_network_terms(proof: str) -> str:
    """To an engineer a machine is a channel and a job is a packet. A node or packet so named keeps its name."""
    return _TERM.sub(lambda term: "packet" if term[0] == "job" else "channel", proof)


def _long_time(plan: "Plan", ticks: int) -> str:
    """The exact time, and where that has many digits, a round figure too."""
    exact, unit = format_time(ticks, plan.instance.tick), fitting_unit(ticks * plan.tick)
    if exact.endswith(f" {unit}") or float(exact.split()[0]) < 10_000:
        return exact
    return f"{exact} ({float(ticks * plan.tick / SECONDS_IN[unit]):.4g} {unit})"


def _bottleneck(plan: "Plan", frame: int) -> str:
    """The channel or transmitter with the highest bound of its own, and how much of the frame it works."""
    instance, schedule = plan.instance, plan.result.schedule
    assert schedule is not None
    resource = lower_bound(instance, splitting=plan.result.splitting).resource
    kind, _, name = resource.partition(" ")
    if kind == "machine" and name in instance.machines:
        busy = instance.machine_loads[instance.machines.index(name)]
    elif kind == "transmitter" and name in instance.sources:
        transmitter = instance.transmitter[schedule.numbered_as(instance)[0]]
        sending = sum_by(transmitter, schedule.end - schedule.start, instance.transmitter_count)
        busy = sending[instance.sources.index(name)]
    else:
        return in_network_terms(resource)
    return f"{in_network_terms(resource)}, busy for {int(busy) / max(frame, 1):.1%} of the frame"


def _assignment(plan: "Plan", details: Details) -> str:
    choice, tick = details.assignment, plan.instance.tick
    used = len(set(plan.receivers.values()))
    text = f"{counted(len(plan.receivers), 'receiver')} on {counted(used, 'channel')}"
    if choice is None:
        return text
    if used < choice.channels:
        text += f" of the {choice.channels:,} allowed"
    text += f"; heaviest load {format_time(choice.load, tick)}, and no assignment has less"
    if choice.lower_bound < choice.load:
        text += f" than {format_time(choice.lower_bound, tick)}"
    return text


def _timing(plan: "Plan", details: Details) -> str:
    parts = [
        details.rate,
        f"tuning {format_seconds(plan.instance.tuning * plan.tick)}",
        details.guard and f"guard {details.guard}",
        f"tick {plan.instance.tick}",
    ]
    rounding = "; times are rounded to whole picoseconds, on the safe side" if details.rounded else ""
    return ", ".join(filter(None, parts)) + rounding
