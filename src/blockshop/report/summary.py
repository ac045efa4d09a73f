"""A report's words and figures: the verdict, the tiles under it, and the record of how it was made."""

from typing import NamedTuple

from blockshop.model.bounds import lower_bound
from blockshop.model.text import counted, printable
from blockshop.report.subject import Subject
from blockshop.report.timeline import Timeline

# What a plan's summary says that the verdict and the tiles have said already.
_SHOWN_ABOVE = ("status", "frame", "proof", "bound", "bottleneck", "utilisation", "sent", "splits", "retunings")


class Headline(NamedTuple):
    lead: str
    figure: str
    badge: str
    reason: str


class Tile(NamedTuple):
    label: str
    value: str
    note: str = ""


def percent(part: int, whole: int) -> str:
    """A share that says 0% only for nothing and 100% only for all."""
    share = 100 * part / whole
    if 0 < share < 0.1:
        return "<0.1%"
    if part in (0, whole):
        return f"{share:.0f}%"
    return f"{min(share, 99.9) if part < whole else share:,.1f}%"


def headline(subject: Subject) -> Headline:
    result, words = subject.result, subject.words
    scope = "With this wavelength assignment, no" if subject.plan else "No"
    because = f": {subject.proof.removesuffix('.')}." if subject.proof else "."
    bounded = f"{scope} schedule can be shorter than {subject.clock.text(result.lower_bound)}{because}"
    if not result.lower_bound:
        bounded = "No lower bound is known."
    if result.status == "infeasible":
        reason = f"{'Proved for this wavelength assignment' if subject.plan else 'Proved'}{because}"
        return Headline("", "No schedule exists", "Infeasible", reason)
    if result.makespan is None:
        reason = f"The search stopped before finding a schedule or proving that there is none. {bounded}"
        return Headline("", "No schedule was found", "Unknown", reason)
    lead, figure = words.makespan.capitalize(), subject.clock.text(result.makespan)
    if subject.timeline is None:
        return Headline(lead, figure, "Optimal", f"There are no {words.job}s to schedule.")
    if result.status == "optimal":
        return Headline(lead, figure, "Optimal", f"{scope} schedule can be shorter{because}")
    return Headline(lead, figure, "Feasible", bounded)


def tiles(subject: Subject) -> list[Tile]:
    result, words, timeline = subject.result, subject.words, subject.timeline
    if timeline is None:
        return _instance_tiles(subject)
    schedule, machines = timeline.schedule, timeline.by_machine
    excess = schedule.makespan - result.lower_bound
    gap = "none is known" if excess else "the schedule meets it"
    if excess and result.lower_bound:
        gap = f"gap {subject.clock.text(excess)}, or {percent(excess, result.lower_bound)}"
    split_jobs = len(set(timeline.job[timeline.is_split].tolist()))
    utilisation = percent(sum(machines.busy.tolist()), len(machines.names) * schedule.makespan)
    found = [
        Tile("Lower bound", subject.clock.text(result.lower_bound), gap),
        _bottleneck(subject, timeline),
        Tile("Utilisation", utilisation, f"over {counted(len(machines.names), words.machine)}"),
        Tile(f"{words.job.capitalize()}s", f"{len(timeline.job_ids):,}", f"in {counted(len(schedule), words.block)}"),
        Tile(
            "Splits", f"{schedule.splits:,}", f"in {counted(split_jobs, words.job)}" if split_jobs else "all run whole"
        ),
    ]
    if timeline.sources or timeline.tuning:
        cost = f"{subject.clock.text(timeline.tuning)} each" if timeline.tuning else "taking no time"
        found.append(Tile("Retunings", f"{int(timeline.retunes.sum()):,}", cost))
    return found


def record(subject: Subject) -> dict[str, str]:
    result, instance = subject.result, subject.result.instance
    if subject.plan:
        rows = {label: text for label, text in subject.facts.items() if label not in _SHOWN_ABOVE}
        rows = {label: text if label == "algorithm" else subject.clock.reworded(text) for label, text in rows.items()}
    else:
        rows = {"algorithm": f"{result.algorithm}, {result.seconds:.3f} s", "splitting": result.splitting}
        rows["guarantee"] = result.guarantee or ""
        rows["tick"] = (instance.tick if instance else result.tick) or ""
    if subject.timeline:
        rows["verified"] = (
            "against every rule of the instance"
            if instance
            else "for overlaps only: without the instance, sources, releases, deadlines and tuning are not known"
        )
    return {label.capitalize(): printable(text) for label, text in rows.items() if text}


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


def _bottleneck(subject: Subject, timeline: Timeline) -> Tile:
    """The machine or transmitter with the highest bound of its own, or without the instance, the busiest machine."""
    result = subject.result
    resource = lower_bound(result.instance, splitting=result.splitting).resource if result.instance else ""
    kind, _, name = resource.partition(" ")
    lanes = timeline.by_transmitter if kind in ("transmitter", "job") else timeline.by_machine
    lane = lanes.names.index(name) if name in lanes.names else int(lanes.busy.argmax())
    noun = {"transmitter": "transmitter", "job": subject.words.job}.get(kind, subject.words.machine)
    share = percent(int(lanes.busy[lane]), timeline.schedule.makespan)
    return Tile("Bottleneck", lanes.names[lane], f"{noun}, {share} busy")
