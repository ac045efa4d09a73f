"""One design, and how it fares."""

from typing import Literal, NamedTuple

from blockshop.network import Plan
from blockshop.network.details import LeastRate


class Design(NamedTuple):
    """A row of a comparison: one choice in one question. For lasers, None is any number."""

    question: Literal["sending", "wavelengths", "lasers", "tunable"]
    choice: str | int | None


FREE, WHOLE, COPIES = (Design("sending", way) for way in ("free", "none", "copies"))


class Outcome(NamedTuple):
    """The plan is at the line rate that was given, or if there is none, at the least that was found."""

    plan: Plan
    least_rate: LeastRate | None = None

    def beats(self, other: "Outcome") -> bool:
        """By the least rate if that was sought, and otherwise by the frame."""
        mine, theirs = (one.least_rate.found if one.least_rate else one.plan.frame_length for one in (self, other))
        return mine is not None and (theirs is None or mine < theirs)

    def helped_by(self, narrower: "Outcome") -> "Outcome":
        """What a design with less freedom achieves, this one can. What that one cannot do says nothing of this."""
        if not narrower.beats(self):
            return self
        plan = self.plan if narrower.plan.result.makespan is None else narrower.plan
        if self.least_rate is None or narrower.least_rate is None:
            return Outcome(plan)
        return Outcome(plan, self.least_rate._replace(found=narrower.least_rate.found))
