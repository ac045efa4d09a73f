"""A report's verdict, and the record of how it was made."""

from fractions import Fraction
from typing import NamedTuple

from blockshop.model.result import Status
from blockshop.model.text import counted, printable
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.details import RateSearch
from blockshop.network.summary import scope
from blockshop.report.clock import exact_text
from blockshop.report.subject import Subject

# What a plan's summary says that the verdict and the tiles have said already.
_SHOWN_ABOVE = {
    *("status", "proof", "least rate", "too slow", "splits"),
    *("frame", "bound", "bottleneck", "utilisation", "sent", "retunings"),
    *("cycle", "fullest", "closest", "jitter"),
}


class Headline(NamedTuple):
    """`status` picks the colour and the icon of the badge."""

    lead: str
    figure: str
    badge: str
    reason: str
    status: Status


def headline(subject: Subject) -> Headline:
    if subject.plan and (search := subject.plan.notes.typed.least_rate):
        return _rate_headline(subject, search)
    return _cycle_headline(subject, subject.streams) if subject.streams else _frame_headline(subject)


def cycle_text(subject: Subject) -> str:
    """How long a cycle is: in seconds, or where that would say nothing, in packets."""
    return subject.clock.reworded(subject.facts["cycle"].partition(", with ")[0].partition(" of ")[0])


def record(subject: Subject) -> dict[str, str]:
    result, instance = subject.result, subject.timeline.instance if subject.timeline else None
    if subject.plan:
        rows = {label: text for label, text in subject.facts.items() if label not in _SHOWN_ABOVE}
        rows = {label: text if label == "algorithm" else subject.clock.reworded(text) for label, text in rows.items()}
    else:
        instance = result.instance
        rows = {"algorithm": f"{result.algorithm}, {result.seconds:.3f} s", "splitting": result.splitting}
        if instance and instance.lasers:
            rows["lasers"] = f"a block has at most {counted(instance.lasers, 'machine')}"
        rows["guarantee"] = result.guarantee or ""
        rows["tick"] = (instance.tick if instance else result.tick) or ""
    if subject.timeline and subject.streams:
        rows["verified"] = "against every stream's limits, for ever"
    elif subject.timeline:
        rows["verified"] = (
            "against every rule of the instance"
            if instance
            else "for overlaps only: without the instance, sources, releases, deadlines and tuning are not known"
        )
    return {label.capitalize(): printable(text) for label, text in rows.items() if text}


def _frame_headline(subject: Subject) -> Headline:
    result, words, clock, because = subject.result, subject.words, subject.clock, _because(subject.proof)
    none = f"With {scope(subject.plan)}, no" if subject.plan else "No"
    origin = exact_text(subject.plan.origin if subject.plan else Fraction(0))
    late = f" The figures count {subject.epoch_note}, and the proof from {origin}." if subject.epoch else ""
    bounded = "No lower bound is known."
    if subject.bound is not None:
        bounded = f"{none} schedule can be shorter than {clock.text(subject.bound)}{because}"
    if result.status == "infeasible":
        return Headline("", "No schedule exists", "Infeasible", _proved(subject), "infeasible")
    if result.makespan is None:
        reason = f"The search stopped before finding a schedule or proving that there is none. {bounded}{late}"
        return Headline("", "No schedule was found", "Unknown", reason, "unknown")
    lead, figure = words.makespan.capitalize(), clock.text(result.makespan - subject.stretch.begin)
    if subject.epoch:
        figure += f" after the first {'release' if result.instance else 'start'}"
    if subject.timeline is None:
        return Headline(lead, figure, "Optimal", f"There are no {words.job}s to schedule.", "optimal")
    if result.status == "optimal":
        return Headline(lead, figure, "Optimal", f"{none} schedule can be shorter{because}{late}", "optimal")
    return Headline(lead, figure, "Feasible", bounded + late, "feasible")


def _cycle_headline(subject: Subject, plan: CyclePlan) -> Headline:
    if plan.fits:
        reason = "The plan repeats for ever, and keeps every deadline and jitter limit."
        return Headline("Cycle of", cycle_text(subject), "Fits", reason, "optimal")
    if subject.result.status == "infeasible":
        return Headline("", "The streams do not fit", "Infeasible", _proved(subject), "infeasible")
    reason = "The search stopped before finding a cycle or proving that there is none."
    return Headline("", "No cycle was found", "Unknown", reason, "unknown")


def _rate_headline(subject: Subject, search: RateSearch) -> Headline:
    reason = "No rate is proved too slow."
    if search.too_slow:
        reason = f"Nothing fits at {search.too_slow} or less{_because(subject.clock.reworded(search.proof))}"
    reason = printable(reason)
    if search.found:
        if search.settled and search.too_slow:
            return Headline("Least rate", printable(search.found), "The least possible", reason, "optimal")
        return Headline("Least rate", printable(search.found), "Fits", reason, "feasible")
    if search.settled:
        return Headline("", "No rate is enough", "Infeasible", reason, "infeasible")
    return Headline("", "No rate was found to fit", "Unknown", reason, "unknown")


def _proved(subject: Subject) -> str:
    return f"{f'Proved for {scope(subject.plan)}' if subject.plan else 'Proved'}{_because(subject.proof)}"


def _because(proof: str) -> str:
    return f": {proof.removesuffix('.')}." if proof else "."
