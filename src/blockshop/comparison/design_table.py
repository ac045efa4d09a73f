"""The outcome of comparing network designs, and its records."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

from blockshop.comparison.outcomes import FREE, Design, Outcome
from blockshop.network import Plan
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.details import LeastRate

_LATE = 10  # a first release so many times the rest of the frame is a clock's reading, not part of the frame
_MOST_PACKETS_LISTED = 20_000  # in a cycle, to count its retunings
_FIELDS = (
    *("question", "sending", "wavelengths", "used", "status", "frame_ns", "bound_ns", "floor_ns", "load_ns"),
    *("splitting_saves", "utilisation", "transmissions", "retunings", "seconds"),
    *("lasers", "tunable", "least_rate_bps", "too_slow_bps"),
)


class Provision(NamedTuple):
    """The best plan found on so many wavelengths or fewer. No assignment to that many has a frame under `floor`."""

    plan: Plan
    floor: Fraction


@dataclass(frozen=True, repr=False)
class DesignComparison:
    """The plans are at the line `rate`, or if that is None, each at its own least.

    Attributes:
        sending: A plan for each of `free`, `none` and `copies`, all on one wavelength assignment.
        wavelengths: A provision for each number of wavelengths tried.
        lasers: A plan on that same assignment for each number of lasers, where None is any number.
        tunable: A plan for tunable `senders`, and one for tunable `receivers`.
        least_rates: If they were sought, by question and choice, as in `least_rates["lasers", 2]`.
        skipped: The question and choice of each design for which no time was left.
    """

    sending: dict[str, Plan] = field(default_factory=dict)
    wavelengths: dict[int, Provision] = field(default_factory=dict)
    lasers: dict[int | None, Plan] = field(default_factory=dict)
    tunable: dict[str, Plan] = field(default_factory=dict)
    least_rates: dict[Design, LeastRate] = field(default_factory=dict)
    skipped: tuple[Design, ...] = ()
    rate: Fraction | None = None

    @classmethod
    def of(
        cls,
        outcomes: dict[Design, Outcome],
        provisions: dict[int, Provision],
        skipped: tuple[Design, ...],
        rate: Fraction | None,
    ) -> Self:
        def plans(question: str) -> dict[Any, Plan]:
            return {design.choice: found.plan for design, found in outcomes.items() if design.question == question}

        rates = {design: found.least_rate for design, found in outcomes.items() if found.least_rate}
        return cls(plans("sending"), provisions, plans("lasers"), plans("tunable"), rates, skipped, rate)

    @cached_property
    def plans(self) -> dict[Design, Plan]:
        """Every plan, by question and choice."""
        return (
            {Design("sending", way): plan for way, plan in self.sending.items()}
            | {Design("wavelengths", count): plan for count, (plan, _) in self.wavelengths.items()}
            | {Design("lasers", count): plan for count, plan in self.lasers.items()}
            | {Design("tunable", end): plan for end, plan in self.tunable.items()}
        )

    @cached_property
    def start(self) -> Fraction:
        """When frames count from: 0, or the first release if that is a date, as in a capture."""
        plan = self.plans.get(FREE)
        if plan is None or plan.cycle or not plan.instance.job_count:
            return Fraction(0)
        first = plan.origin + int(plan.instance.release.min()) * plan.tick
        return first if first > _LATE * (plan.origin + plan.result.lower_bound * plan.tick - first) else Fraction(0)

    def gain(self, way: str) -> float | None:
        """The share of the frame, or least rate, that free splitting saves over `none` or `copies`, if known."""
        return self.saving(FREE, Design("sending", way))

    def saving(self, design: Design, other: Design) -> float | None:
        """The share of the frame, or least rate, that one design saves over another, if both have one."""
        mine, theirs = self._cost(design), self._cost(other)
        return None if mine is None or not theirs else float(1 - mine / theirs)

    def records(self) -> list[dict[str, Any]]:
        """One flat record for each design, as a data frame takes them. Those skipped come last."""
        found = [(design, self._figures(design, plan)) for design, plan in self.plans.items()]
        found += [(design, {"status": "skipped"}) for design in self.skipped]
        common = dict.fromkeys(_FIELDS) | {"sending": "free"}
        return [common | figures | {"question": question, question: choice} for (question, choice), figures in found]

    def summary(self) -> str:
        """A table for each question, for a person to read."""
        from blockshop.comparison.design_text import summary

        return summary(self)

    def __repr__(self) -> str:
        return self.summary()

    def _cost(self, design: Design) -> Fraction | None:
        if self.least_rates:
            return self.least_rates[design].found if design in self.least_rates else None
        end = self.plans[design].frame_length if design in self.plans else None
        return None if end is None else end - self.start

    def _figures(self, design: Design, plan: Plan) -> dict[str, Any]:
        question, choice = design
        is_found, least = plan.result.makespan is not None, self.least_rates.get(design)
        gain = self.saving(FREE, design) if question == "sending" and design != FREE else None
        cycle = plan if isinstance(plan, CyclePlan) else None
        load = max(one.share for one in cycle.loads) * cycle.cycle if cycle else plan.instance.load * plan.tick
        packets = cycle.packet_count if cycle else plan.instance.job_count
        is_countable = is_found and (cycle is None or (packets <= _MOST_PACKETS_LISTED and cycle.is_listable))
        return {
            "wavelengths": len(plan.channels),
            "used": len(plan.channels),
            "status": plan.result.status,
            "frame_ns": _number(plan.frame_length, 10**9),
            "bound_ns": _number(plan.origin + plan.result.lower_bound * plan.tick, 10**9),
            "floor_ns": _number(self.wavelengths[int(choice or 0)].floor, 10**9) if question == "wavelengths" else None,
            "load_ns": _number(load, 10**9),
            "splitting_saves": gain and round(gain, 6),
            "utilisation": round(plan.utilisation, 6) if is_found else None,
            "transmissions": packets + plan.splits if is_found else None,
            "retunings": plan.retunings if is_countable else None,
            "seconds": round(plan.result.seconds, 6),
            "lasers": cycle.request.hardware.lasers if cycle else plan.instance.lasers,
            "tunable": plan.tunable,
            "least_rate_bps": least and _number(least.found),
            "too_slow_bps": least and _number(least.too_slow),
        }


def _number(value: Fraction | None, factor: int = 1) -> float | None:
    """None too for a cycle so long that no float holds it."""
    return None if value is None or value * factor > 1e300 else float(value * factor)
