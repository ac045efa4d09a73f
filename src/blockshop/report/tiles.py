"""The figures under a page's verdict."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from blockshop.model.bounds import lower_bound
from blockshop.model.text import counted, printable
from blockshop.network.cycle.plans import CyclePlan
from blockshop.report.clock import brief_text
from blockshop.report.subject import Subject
from blockshop.report.summary import cycle_text
from blockshop.report.timeline import Timeline

_COUNTABLE = 10**15


class Tile(NamedTuple):
    label: str
    value: str
    note: str = ""


def percent(part: int | Fraction, whole: int | Fraction) -> str:
    """A share that says 0% only for nothing and 100% only for all."""
    share = float(100 * part / whole)
    if 0 < share < 0.1:
        return "<0.1%"
    if part in (0, whole):
        return f"{share:.0f}%"
    return f"{min(share, 99.9) if part < whole else max(share, 100.1):,.1f}%"


def tiles(subject: Subject) -> list[Tile]:
    timeline = subject.timeline
    if subject.streams:
        found = _cycle_tiles(subject, subject.streams)
    else:
        found = _frame_tiles(subject, timeline) if timeline else _instance_tiles(subject)
    return found + (_pause_tiles(subject, timeline) if timeline else [])


def _frame_tiles(subject: Subject, timeline: Timeline) -> list[Tile]:
    words, clock, schedule, machines = subject.words, subject.clock, timeline.schedule, timeline.by_machine
    length, bound = schedule.makespan - subject.stretch.begin, subject.bound or 0
    gap = "none is known" if length > bound else "the schedule meets it"
    if length > bound > 0:
        gap = f"gap {clock.text(length - bound)}, or {percent(length - bound, bound)}"
    first = Tile("Lower bound", clock.text(bound), gap)
    if subject.plan and subject.plan.notes.typed.least_rate:  # which has taken the frame's place in the verdict
        first = Tile("Frame length", clock.text(length), subject.epoch_note or f"bound {first.value}")
    split_jobs = int(np.count_nonzero(timeline.block_counts > 1))
    utilisation = percent(sum(machines.busy.tolist()), len(machines.names) * length)
    return [
        first,
        _bottleneck(subject, timeline, length),
        Tile("Utilisation", utilisation, f"over {counted(len(machines.names), words.machine)}"),
        Tile(f"{words.job.capitalize()}s", f"{len(timeline.job_ids):,}", f"in {counted(len(schedule), words.block)}"),
        Tile(
            "Splits", f"{schedule.splits:,}", f"in {counted(split_jobs, words.job)}" if split_jobs else "all run whole"
        ),
    ]


def _cycle_tiles(subject: Subject, plan: CyclePlan) -> list[Tile]:
    packets = f"{counted(plan.packet_count, 'packet')} a cycle" if plan.packet_count < _COUNTABLE else ""
    found = [Tile("Streams", f"{len(plan.streams):,}", packets)]
    if plan.notes.typed.least_rate or not plan.fits:  # otherwise it is in the verdict
        found.insert(0, Tile("Cycle", cycle_text(subject)))
    for kind in ("channel", "receiver" if subject.receivers_tune else "sender"):
        load = next(load for load in plan.loads if load.kind == kind)
        noun = "wavelength" if kind == "channel" and subject.receivers_tune else kind
        found.append(Tile(f"Fullest {noun}", printable(load.name), f"{percent(load.share, 1)} busy"))
    if not plan.fits:
        return found
    closest = max(plan.timings, key=lambda timing: timing.latency / timing.deadline)
    taken = f"{brief_text(closest.latency)} of {brief_text(closest.deadline)}"
    jitters = [timing.jitter for timing in plan.timings if timing.jitter]
    uneven = f"at most, in {counted(len(jitters), 'stream')}" if jitters else "in any stream"
    split = sum(timing.splits > 0 for timing in plan.timings)
    return [
        *found,
        Tile("Tightest stream", printable(closest.stream.id), taken),
        Tile("Jitter", brief_text(max(jitters)) if jitters else "None", uneven),
        Tile("Split streams", f"{split:,}", "" if split else "all are sent whole"),
    ]


def _pause_tiles(subject: Subject, timeline: Timeline) -> list[Tile]:
    """The opening of a long cycle does not show how many there are."""
    if subject.streams and not timeline.stretch.wraps:
        return []
    counts = []
    if (timeline.sources or timeline.tuning) and not subject.receivers_tune:
        counts.append(("Retunings", timeline.by_transmitter))
    if timeline.switching or subject.receivers_tune:
        counts.append(("Retunings" if subject.receivers_tune else "Switches", timeline.by_machine))
    return [
        Tile(
            label,
            f"{np.count_nonzero(lanes.changes):,}",
            f"{subject.clock.text(lanes.pause)} each" if lanes.pause else "taking no time",
        )
        for label, lanes in counts
    ]


def _instance_tiles(subject: Subject) -> list[Tile]:
    """Without a schedule there is still the size of the task."""
    instance, words = subject.result.instance, subject.words
    if instance is None or not instance.job_count:
        return []
    return [
        Tile(f"{words.job.capitalize()}s", f"{instance.job_count:,}", counted(instance.operation_count, "operation")),
        Tile(f"{words.machine.capitalize()}s", f"{len(instance.machines):,}"),
        Tile("Heaviest load", subject.clock.text(instance.load)),
    ]


def _bottleneck(subject: Subject, timeline: Timeline, length: int) -> Tile:
    """The machine or transmitter with the highest bound of its own, or without the instance, the busiest machine."""
    result, words = subject.result, subject.words
    resource = lower_bound(result.instance, splitting=result.splitting).resource if result.instance else ""
    kind, _, name = resource.partition(" ")
    lanes = timeline.by_transmitter if kind in ("transmitter", "job") else timeline.by_machine
    lane = lanes.names.index(name) if name in lanes.names else int(lanes.busy.argmax())
    noun = {"transmitter": words.transmitter, "job": words.job}.get(kind, words.machine)
    return Tile("Bottleneck", lanes.names[lane], f"{noun}, {percent(int(lanes.busy[lane]), length)} busy")
