"""What a plan's summary says."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from blockshop.model.arrays import sum_by
from blockshop.model.bounds import lower_bound
from blockshop.model.instance import Instance
from blockshop.model.text import counted
from blockshop.model.ticks import SECONDS_IN, format_time
from blockshop.network.hardware import Tunable
from blockshop.network.units import fitting_unit, format_seconds

if TYPE_CHECKING:
    from blockshop.network.plans import Plan

_TERM = re.compile(r"\b(?:machine|job|transmitter)(?=s?\b)")
_LEADING_TERM = re.compile(r"(?:^|(?<= on ))(?:machine|job|transmitter)(?=s? )")
_LATE = 10  # a first release so many times the rest of the frame is a clock's reading, not part of the frame
_WORDS = {
    "senders": {"job": "packet", "machine": "channel", "transmitter": "transmitter"},
    "receivers": {"job": "packet", "machine": "receiver", "transmitter": "channel"},
}


def facts(plan: "Plan") -> dict[str, str]:
    result, instance, details = plan.result, plan.instance, plan.notes.typed
    rows = {"status": _status(plan)}
    if result.makespan is not None:
        rows["frame"] = _frame(plan, result.makespan)
    proof = in_network_terms(result.proof, plan.tunable, instance)
    if result.status == "infeasible":
        rows["proof"] = proof
    else:
        gap = f" (gap {100 * result.gap:.3g}%)" if result.gap else ""
        rows["bound"] = f"{format_time(result.lower_bound, instance.tick)}{gap}: {proof}"
    if result.schedule is not None and instance.job_count:
        rows["bottleneck"] = _bottleneck(plan, result.schedule.makespan - int(instance.release.min()))
        rows["utilisation"] = f"{plan.utilisation:.1%} over {counted(len(plan.channels), 'channel')}"
        rows["sent"] = f"{counted(instance.job_count, 'packet')} in {counted(len(result.schedule), 'transmission')}"
        rows["splits"] = f"{plan.splits:,}" + (f", after merging away {details.merged:,}" if details.merged else "")
        rows["retunings"] = f"{plan.retunings:,}"
    rows["assignment"] = assignment(plan, instance.tick)
    if result.splitting != "free":
        rows["splitting"] = result.splitting
    if result.guarantee:
        rows["guarantee"] = result.guarantee
    rows |= hardware(plan, (instance.tuning or instance.switching) * plan.tick, instance.lasers, str(instance.tick))
    rows["algorithm"] = f"{result.algorithm}, {result.seconds:.3f} s"
    return rows


def in_network_terms(proof: str, tunable: Tunable = "senders", instance: Instance | None = None) -> str:
    """To an engineer a machine is a channel and a job is a packet. A node or packet so named keeps its name.

    So unless `instance` shows that nothing is, only the words that cannot be names are changed.
    """
    names = "" if instance is None else "\n".join(instance.job_ids + instance.machines + instance.sources)
    is_safe = instance is not None and not any(word in names for word in _WORDS[tunable])
    return (_TERM if is_safe else _LEADING_TERM).sub(lambda term: _WORDS[tunable][term[0]], proof)


def scope(plan: "Plan") -> str:
    """The wavelength assignments for which the plan's status is proved."""
    choice = plan.notes.typed.assignment
    if choice is not None and choice.conclusive:
        return f"every assignment to {counted(choice.channels, 'channel')}"
    return "this wavelength assignment"


def assignment(plan: "Plan", tick: str | None) -> str:
    """Who is on how many channels, and if that was chosen, how well. The choice counted loads in `tick`s."""
    choice, fixed = plan.notes.typed.assignment, plan.receivers if plan.tunable == "senders" else plan.senders
    used = len(set(fixed.values()))
    text = f"{counted(len(fixed), 'receiver' if plan.tunable == 'senders' else 'sender')} on {counted(used, 'channel')}"
    if choice is None:
        return text
    if used < choice.channels:
        text += f" of the {choice.channels:,} allowed"
    if choice.tried > 1:
        text += f", after trying {choice.tried:,} assignments"
    load, least = (format_time(ticks, tick) for ticks in (choice.load, choice.lower_bound))
    return f"{text}; heaviest load {load}, and no assignment has less" + f" than {least}" * (
        choice.lower_bound < choice.load
    )


def hardware(plan: "Plan", tuning: Fraction, lasers: int | None, tick: str) -> dict[str, str]:
    """The lines on the equipment, if it is not the paper's, and on the times."""
    details, delays = plan.notes.typed, plan.delays.values()
    equipment = [
        plan.tunable == "receivers" and "tunable receivers",
        lasers and f"{counted(lasers, 'laser')} at each sender",
        delays
        and f"fibres of {format_seconds(min(delays))} to {format_seconds(max(delays))}, with times at the coupler",
    ]
    timing = [
        details.rate,
        f"tuning {format_seconds(tuning)}",
        details.guard and f"guard {details.guard}",
        details.overhead and f"overhead {counted(details.overhead, 'byte')}",
        f"tick {tick}",
        plan.origin and f"counted from {details.origin}",
    ]
    rounding = "; times are rounded to whole picoseconds, on the safe side" if details.rounded else ""
    rows = {"hardware": _joined(equipment), "timing": _joined(timing) + rounding}
    return {label: text for label, text in rows.items() if text}


def _joined(parts: Iterable[object]) -> str:
    return ", ".join(str(part) for part in parts if part)


def _status(plan: "Plan") -> str:
    within = scope(plan) + (", in whole picoseconds" if plan.notes.typed.rounded else "")
    return {
        "optimal": f"optimal for {within}",
        "feasible": f"feasible, not proved optimal for {within}",
        "infeasible": f"infeasible with {within}",
        "unknown": "unknown: stopped before finding a schedule or proving that there is none",
    }[plan.result.status]


def _frame(plan: "Plan", end: int) -> str:
    """A capture's frame ends at a date, so what matters is how long after its first packet."""
    first = int(plan.instance.release.min(initial=end))
    if first <= _LATE * (end - first) and not plan.origin:
        return _long_time(plan, end)
    clock = format_seconds(plan.origin + end * plan.tick) if plan.origin else format_time(end, plan.instance.tick)
    return f"{clock}, which is {_long_time(plan, end - first)} after the first release"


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
        return in_network_terms(resource, plan.tunable)
    return f"{in_network_terms(resource, plan.tunable)}, busy for {int(busy) / max(frame, 1):.1%} of the frame"
