"""The outcome of comparing network designs, as records and as text."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from blockshop.comparison.layout import NOTHING, table
from blockshop.model.text import counted
from blockshop.model.ticks import format_time
from blockshop.network import Plan

_WAYS = {"free": "split freely", "none": "never split", "copies": "unicast copies"}


class Provision(NamedTuple):
    """The best plan found on so many wavelengths or fewer. No assignment to that many has a frame under `floor`."""

    plan: Plan
    floor: Fraction


@dataclass(frozen=True, repr=False)
class DesignComparison:
    """`sending` has a plan for each of `free`, `none` and `copies`, all on one wavelength assignment.

    `wavelengths` has a provision for each number of wavelengths tried.
    """

    sending: dict[str, Plan] = field(default_factory=dict)
    wavelengths: dict[int, Provision] = field(default_factory=dict)

    def gain(self, way: str) -> float | None:
        """The share of the frame that free splitting saves over `none` or `copies`. None if either has no frame."""
        free, other = self.sending["free"].frame_length, self.sending[way].frame_length
        return None if free is None or not other else float(1 - free / other)

    def records(self) -> list[dict[str, Any]]:
        """One flat record for each plan, as a data frame takes them."""
        ways = [
            _record("sending", way, len(plan.channels), plan, gain=None if way == "free" else self.gain(way))
            for way, plan in self.sending.items()
        ]
        return ways + [
            _record("wavelengths", "free", count, plan, floor=floor)
            for count, (plan, floor) in self.wavelengths.items()
        ]

    def summary(self) -> str:
        """Two tables for a person to read."""
        parts = []
        if self.sending:
            header = ["packets are", ">frame", "status", ">bound", ">transmissions", ">retunings", ">splitting saves"]
            rows = [self._sending_row(way, plan) for way, plan in self.sending.items()]
            channels = counted(len(self.sending["free"].channels), "wavelength")
            parts.append(f"What splitting gains, on {channels}\n{table(header, rows)}")
        if self.wavelengths:
            header = [">wavelengths", ">used", ">frame", "status", ">floor", ">utilisation", ">splits"]
            rows = [_provision_row(count, *provision) for count, provision in self.wavelengths.items()]
            parts.append(f"Frame length against the number of wavelengths\n{table(header, rows)}")
            parts.append("A status holds for the assignment chosen. No assignment has a frame under the floor.")
        return "\n\n".join(parts)

    def _sending_row(self, way: str, plan: Plan) -> list[str]:
        result, gain = plan.result, None if way == "free" else self.gain(way)
        return [
            _WAYS[way],
            _time(plan, result.makespan),
            result.status,
            _time(plan, None if result.status == "infeasible" else result.lower_bound),
            NOTHING if result.schedule is None else f"{len(result.schedule):,}",
            NOTHING if result.schedule is None else f"{plan.retunings:,}",
            NOTHING if gain is None else f"{gain:.1%}",
        ]

    def __repr__(self) -> str:
        return self.summary()


def _provision_row(count: int, plan: Plan, floor: Fraction) -> list[str]:
    found = plan.result.schedule is not None
    return [
        f"{count:,}",
        f"{len(plan.channels):,}",
        _time(plan, plan.result.makespan),
        plan.result.status,
        _time(plan, int(floor / plan.tick)),
        f"{plan.utilisation:.1%}" if found else NOTHING,
        f"{plan.splits:,}" if found else NOTHING,
    ]


def _time(plan: Plan, ticks: int | None) -> str:
    return NOTHING if ticks is None else format_time(ticks, plan.instance.tick)


def _record(
    question: str, way: str, count: int, plan: Plan, *, gain: float | None = None, floor: Fraction | None = None
) -> dict[str, Any]:
    schedule = plan.result.schedule
    return {
        "question": question,
        "sending": way,
        "wavelengths": count,
        "used": len(plan.channels),
        "status": plan.result.status,
        "frame_ns": _nanoseconds(plan.frame_length),
        "bound_ns": _nanoseconds(plan.result.lower_bound * plan.tick),
        "floor_ns": _nanoseconds(floor),
        "load_ns": _nanoseconds(plan.instance.load * plan.tick),
        "splitting_saves": gain and round(gain, 6),
        "utilisation": schedule and round(plan.utilisation, 6),
        "transmissions": schedule and len(schedule),
        "retunings": schedule and plan.retunings,
        "seconds": round(plan.result.seconds, 6),
    }


def _nanoseconds(seconds: Fraction | None) -> float | None:
    return None if seconds is None else float(seconds * 10**9)
