"""A comparison of network designs as tables for a person to read."""

from collections.abc import Callable
from fractions import Fraction
from itertools import groupby, pairwise
from typing import TypeAlias

from blockshop.comparison.design_table import DesignComparison
from blockshop.comparison.layout import NOTHING, table
from blockshop.comparison.outcomes import FREE, Design
from blockshop.model.text import counted
from blockshop.model.ticks import format_time
from blockshop.network import Plan
from blockshop.network.units import format_rate, format_seconds

Columns: TypeAlias = dict[str, Callable[[Design, Plan], str]]

_WAYS = {"free": "split freely", "none": "never split", "copies": "unicast copies"}
_VERDICTS = {"optimal": "fits", "feasible": "fits", "infeasible": "does not fit", "unknown": "unknown"}


def summary(comparison: DesignComparison) -> str:
    if not comparison.plans:
        return ""
    tables = _Tables(comparison)
    parts = [tables.sending(), tables.wavelengths(), tables.lasers(), tables.tunable(), tables.notes()]
    return "\n\n".join(filter(None, parts))


class _Tables:
    def __init__(self, comparison: DesignComparison) -> None:
        self._comparison, self._by_rate = comparison, bool(comparison.least_rates)
        self._channels = counted(len(next(iter(comparison.plans.values())).channels), "wavelength")
        self._work: Columns = {
            ">transmissions": _if_found(lambda plan: f"{plan.instance.job_count + plan.splits:,}"),
            ">retunings": _if_found(lambda plan: f"{plan.retunings:,}"),
        }

    def sending(self) -> str:
        saves: Columns = {
            ">splitting saves": lambda design, _: NOTHING if design == FREE else self._saved(FREE, design)
        }
        first: Columns = {"packets are": lambda design, _: _WAYS[str(design.choice)]}
        return self._table("sending", f"What splitting gains, on {self._channels}", first | self._outcome() | saves)

    def wavelengths(self) -> str:
        provisions = self._comparison.wavelengths
        first: Columns = {">wavelengths": lambda design, _: f"{design.choice:,}", ">used": _used}
        frame: Columns = {
            ">floor": lambda design, plan: self._time(plan, provisions[int(design.choice or 0)].floor),
            ">utilisation": _if_found(lambda plan: f"{plan.utilisation:.1%}"),
            ">splits": _if_found(lambda plan: f"{plan.splits:,}"),
        }
        title = f"{'Least rate' if self._by_rate else 'Frame length'} against the number of wavelengths"
        return self._table("wavelengths", title, first | self._outcome(frame))

    def lasers(self) -> str:
        rows = [Design("lasers", count) for count in self._comparison.lasers]
        before = {more: fewer for fewer, more in pairwise(rows)}
        first: Columns = {">lasers": lambda design, _: str(design.choice or "any")}
        saves: Columns = {">saves over the row above": lambda design, _: self._saved(design, before.get(design))}
        return self._table("lasers", f"What each laser buys, on {self._channels}", first | self._outcome() | saves)

    def tunable(self) -> str:
        first: Columns = {"tunable": lambda design, _: str(design.choice), ">wavelengths": _used}
        return self._table("tunable", "Which end should tune", first | self._outcome())

    def notes(self) -> str:
        comparison, lines = self._comparison, []
        if self._by_rate:
            lines.append("Each design fits at its least rate, and provably not at the rate that is too slow, or below.")
        elif comparison.wavelengths:
            lines.append("A status holds for the assignment chosen. No assignment has a frame under the floor.")
        if comparison.start and not self._by_rate:
            lines.append(f"Times count from the first release, at {format_seconds(comparison.start)}.")
        if comparison.skipped:
            lines.append(f"Not planned, for lack of time: {_named(comparison.skipped)}.")
        return "\n".join(lines)

    def _outcome(self, frame: Columns | None = None) -> Columns:
        """How a design fares. `frame` takes the place of the usual details of a frame."""
        rates, rate = self._comparison.least_rates, self._comparison.rate
        if self._by_rate:
            columns: Columns = {
                ">least rate": lambda design, _: _rate(rates[design].found),
                ">too slow": lambda design, _: _rate(rates[design].too_slow),
            }
            return columns | ({f"at {format_rate(rate)}": self._verdict} if rate else {})
        columns = {
            ">frame": lambda _, plan: self._time(plan, plan.frame_length),
            "status": lambda _, plan: plan.result.status,
        }
        return columns | (frame or {">bound": self._bound} | self._work)

    def _verdict(self, design: Design, plan: Plan) -> str:
        """What fits at a lower rate fits at this one, even if the plan for this one was not found in its time."""
        (found, too_slow, _), rate = self._comparison.least_rates[design], self._comparison.rate or 0
        if found and found <= rate:
            return "fits"
        is_chosen = plan.notes.typed.assignment is not None and not plan.notes.typed.assignment.conclusive
        return "does not fit" if rate <= (too_slow or 0) else "unknown" if is_chosen else _VERDICTS[plan.result.status]

    def _bound(self, _: Design, plan: Plan) -> str:
        bound = plan.origin + plan.result.lower_bound * plan.tick
        return NOTHING if plan.result.status == "infeasible" else self._time(plan, bound)

    def _time(self, plan: Plan, seconds: Fraction | None) -> str:
        if seconds is None:
            return NOTHING
        return format_time(max(round((seconds - self._comparison.start) / plan.tick), 0), plan.instance.tick)

    def _saved(self, design: Design, other: Design | None) -> str:
        share = other and self._comparison.saving(design, other)
        return NOTHING if share is None else f"{share:.1%}"

    def _table(self, question: str, title: str, columns: Columns) -> str:
        plans = [row for row in self._comparison.plans.items() if row[0].question == question]
        rows = [[cell(design, plan) for cell in columns.values()] for design, plan in plans]
        fewest = 2 if question in ("lasers", "tunable") else 1  # one row of these is the first plan over again
        return f"{title}\n{table(list(columns), rows)}" if len(rows) >= fewest else ""


def _if_found(text: Callable[[Plan], str]) -> Callable[[Design, Plan], str]:
    return lambda _, plan: NOTHING if plan.result.makespan is None else text(plan)


def _used(_: Design, plan: Plan) -> str:
    return f"{len(plan.channels):,}"


def _rate(rate: Fraction | None) -> str:
    return NOTHING if rate is None else format_rate(rate)


def _named(designs: tuple[Design, ...]) -> str:
    """`unicast copies; wavelengths 3, 5-7; tunable receivers`."""
    choices = {
        design.question: [one.choice for one in designs if one.question == design.question] for design in designs
    }
    parts = [_WAYS[str(way)] for way in choices.pop("sending", [])]
    for question, own in choices.items():
        numbers = sorted(choice for choice in own if isinstance(choice, int))
        runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
        texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        texts += [str(choice or "any") for choice in own if not isinstance(choice, int)]
        parts.append(f"{question} {', '.join(texts)}")
    return "; ".join(parts)
