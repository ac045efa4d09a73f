"""What a simulation returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

Policy: TypeAlias = Literal["free", "none", "full", "fifo", "live", "ideal"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """One policy at one load, after the warm-up.

    `load` and `throughput` are the work offered to and carried by the average channel, as shares of its capacity.
    `utilisation` is the throughput less guard times. A delay runs from a packet's arrival to the end of its last copy.
    Each `_ci` is half the width of a 95% confidence interval, or None if there is none to be had.

    If the run is `unstable`, its backlog grows without end. Its throughput is then the most that the policy carries,
    and its delays are only those of this run: a longer one would have longer delays. A stable run that is not
    `settled` was too short to forget its empty start, so its delays are likely to be too low.

    `missed_deadlines` is the share of the replayed packets with a deadline that finished after it, or None if none had
    one. It counts the warm-up too.
    """

    policy: Policy
    load: float
    unstable: bool
    settled: bool
    throughput: float
    throughput_ci: float | None
    mean_delay_ns: float
    mean_delay_ci_ns: float | None
    p99_delay_ns: float
    p99_delay_ci_ns: float | None
    utilisation: float
    transmitter_utilisation: float
    transmissions_per_packet: float
    packets_per_frame: float | None
    packets: int
    measured_packets: int
    missed_deadlines: float | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Study:
    """The `runs` of a sweep, by policy and then by load, and the `settings` that they share, defaults included."""

    runs: tuple[Run, ...]
    settings: Mapping[str, str | int | float]

    def summary(self) -> str:
        """A table for a person to read."""
        unit, size = self.delay_unit()
        rows: list[tuple[str, ...]] = [
            (
                "policy",
                "load",
                "throughput",
                f"mean delay ({unit})",
                f"p99 ({unit})",
                "utilisation",
                "sends/packet",
                "missed",
            )
        ]
        rows += [
            (
                run.policy,
                f"{run.load:.4g}",
                f"{run.throughput:.3f}",
                "unstable" if run.unstable else _delay(run, run.mean_delay_ns, run.mean_delay_ci_ns, size),
                "" if run.unstable else _delay(run, run.p99_delay_ns, run.p99_delay_ci_ns, size),
                f"{run.utilisation:.3f}",
                f"{run.transmissions_per_packet:.2f}",
                _percentage(run.missed_deadlines or 0),
            )
            for run in self.runs
        ]
        has_deadlines = any(run.missed_deadlines is not None for run in self.runs)
        rows = rows if has_deadlines else [row[:-1] for row in rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
        if any(not (run.settled or run.unstable) for run in self.runs):
            lines.append("over: stable, but too short to settle; give more packets")
        if has_deadlines:
            lines.append("missed: the share of the packets with a deadline that finished after it")
        if any(run.policy == "ideal" for run in self.runs):
            lines.append("ideal: a reference whose senders never wait for a laser, a retuning or another packet")
        return "\n".join(lines)

    def delay_unit(self) -> tuple[str, int]:
        """The unit in which the delays read best, and the nanoseconds in it."""
        shortest = min((run.mean_delay_ns for run in self.runs), default=0)
        units = ("s", 10**9), ("ms", 10**6), ("us", 10**3)
        return next(((unit, size) for unit, size in units if 10 * shortest >= size), ("ns", 1))

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return self.summary()


def _delay(run: Run, nanoseconds: float, half_width: float | None, size: int) -> str:
    """Three significant digits, and the interval to as many places."""
    places = max(0, 2 - math.floor(math.log10(nanoseconds / size)))
    value = f"{nanoseconds / size:,.{places}f}"
    if not run.settled:
        return f"over {value}"
    return value if half_width is None else f"{value} ± {half_width / size:,.{places}f}"


def _percentage(share: float) -> str:
    """To a tenth, but never 0 or 100 by rounding."""
    text = f"{share:.1%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text, text) if 0 < share < 1 else f"{share:.0%}"
