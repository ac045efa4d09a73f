"""What a solver returns."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from blockshop.model.arrays import Ints
from blockshop.model.errors import Bug
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule, Splitting
from blockshop.model.text import counted, printable
from blockshop.model.ticks import format_time
from blockshop.model.verifier import verify

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


class Milestone(NamedTuple):
    """The best makespan and bound after an improvement of either."""

    seconds: float
    makespan: int | None
    lower_bound: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A schedule, if one was found, and what is proved about it.

    `algorithm` is the one that built the schedule. `proof` says why nothing is shorter than `lower_bound`, or why
    no schedule exists. `guarantee` is what a theorem promised in advance. `instance` is None only in a result
    read from a schedule file.
    """

    status: Status
    schedule: Schedule | None
    lower_bound: int
    algorithm: str
    proof: str
    seconds: float
    splitting: Splitting = "free"
    guarantee: str | None = None
    tick: str | None = None
    instance: Instance | None = field(default=None, compare=False)
    history: tuple[Milestone, ...] = field(default=(), compare=False)

    @property
    def makespan(self) -> int | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def gap(self) -> float | None:
        """How far the makespan lies above the bound, as a share of the bound."""
        if self.makespan is None:
            return None
        return (self.makespan - self.lower_bound) / max(self.lower_bound, 1)

    def summary(self) -> str:
        """A few lines for a person to read."""
        bound = format_time(self.lower_bound, self.tick)
        rows = {"status": str(self.status)}
        if self.schedule is not None:
            rows["makespan"] = format_time(self.schedule.makespan, self.tick)
            rows["blocks"] = f"{len(self.schedule):,} ({counted(self.schedule.splits, 'split')})"
        if self.status == "feasible" and not self.lower_bound:
            pass  # a schedule read from a table states no bound
        elif self.status == "feasible":
            rows["bound"] = f"{bound} (gap {100 * (self.gap or 0):.3g}%): {self.proof}"
        elif self.status == "unknown":
            rows["status"] = "unknown: stopped before finding a schedule or proving that there is none"
            rows["bound"] = f"{bound}: {self.proof}"
        else:
            rows["proof"] = self.proof
        if self.splitting != "free":
            rows["splitting"] = self.splitting
        if self.guarantee:
            rows["guarantee"] = self.guarantee
        rows["algorithm"] = f"{self.algorithm}, {self.seconds:.3f} s"
        return "\n".join(f"{label:<10} {printable(text)}" for label, text in rows.items())

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Result: {self.status}, makespan {self.makespan}, lower bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        from blockshop.report.notebook import result_html

        return result_html(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. It still ends a program, but whoever catches it gets the best `result` so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def verified_schedule(instance: Instance, starts: Ints, algorithm: str, splitting: Splitting = "free") -> Schedule:
    """The schedule with these operation starts. Every solver's work passes through here."""
    schedule = Schedule.from_starts(instance, starts)
    if violations := verify(instance, schedule, splitting=splitting):
        raise Bug(f"{algorithm} built an invalid schedule: {violations[0]}")
    return schedule
