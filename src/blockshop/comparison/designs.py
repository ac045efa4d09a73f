"""Two questions of design: what splitting gains, and how the frame shortens with more wavelengths."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from blockshop.comparison.design_table import DesignComparison, Provision
from blockshop.model.bounds import lower_bound
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.network import Plan, Traffic, plan
from blockshop.network.demand import Demand
from blockshop.network.hardware import Hardware, checked_count
from blockshop.network.units import Rate, Time, as_rate, as_seconds
from blockshop.search.budget import Budget
from blockshop.solver import solve

_PACKETS_TO_WARM_UP = 30


def compare_designs(
    traffic: Traffic,
    *,
    rate: Rate,
    receivers: Mapping[str, str] | None = None,
    channels: int | None = None,
    tuning: Time = 0,
    guard: Time = 0,
    wavelengths: Iterable[int] | None = None,
    time_limit: float | None = 10.0,
    seed: int = 0,
    workers: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[DesignComparison], object] | None = None,
) -> DesignComparison:
    """Plan `traffic` with free splitting, with none and as unicast copies; then on each number of `wavelengths`.

    The first three share the assignment that `receivers` or `channels` gives, as in `plan`. `wavelengths` defaults
    to 1 to 8, 12, 16, 24 and so on, up to one for each receiver. `time_limit` is for all the plans, and `iterations`
    for each. `on_progress` is given the comparison so far after each plan.
    """
    options: dict[str, Any] = {"seed": seed, "workers": workers, "iterations": iterations}
    solve(Instance([]), time_limit=time_limit, **options)  # checks the options
    if not isinstance(traffic, Traffic):
        raise InputError(f"compare_designs needs Traffic, not {type(traffic).__name__}")
    counts = _usual_counts(len(traffic.receivers), channels) if wavelengths is None else wavelengths
    counts = sorted({checked_count(count, "channels") for count in counts})
    link = {"rate": as_rate(rate), "tuning": as_seconds(tuning, "tuning"), "guard": as_seconds(guard, "guard")}
    study, comparison = _Study(traffic, link, options, Budget(time_limit)), DesignComparison()
    for _ in study.run(receivers, channels, counts):
        comparison = DesignComparison(dict(study.sending), dict(study.wavelengths))
        if on_progress is not None:
            on_progress(comparison)
    return comparison


class _Study:
    def __init__(self, traffic: Traffic, link: dict[str, Any], options: dict[str, Any], budget: Budget) -> None:
        self._traffic, self._link, self._options, self._budget = traffic, link, options, budget
        self.sending: dict[str, Plan] = {}
        self.wavelengths: dict[int, Provision] = {}

    def run(self, receivers: Mapping[str, str] | None, channels: int | None, counts: list[int]) -> Iterator[None]:
        """Yield after each plan. The ways of sending get half the time, and what a plan leaves goes to later ones."""
        # Otherwise the first plan's share would go on loading the kernels.
        plan(Traffic(self._traffic.packets[:_PACKETS_TO_WARM_UP]), channels=2, time_limit=0, **self._link)
        rest = 3 if counts else 0
        free = self.sending["free"] = self._plan(3 + rest, receivers=receivers, channels=channels)
        yield
        whole = self.sending["none"] = self._plan(2 + rest, receivers=free.receivers, splitting="none")
        if _is_shorter(whole, free):
            self._restart_free(whole.result.schedule)
        yield
        copies, origin = _unicast_copies(self._traffic)
        apart = self.sending["copies"] = self._plan(1 + rest, copies, receivers=free.receivers)
        if _is_shorter(apart, self.sending["free"]) and apart.result.schedule is not None:
            once = {(origin[block.job], block.machines): block for block in apart.result.schedule.blocks}
            self._restart_free(Schedule(block._replace(job=packet) for (packet, _), block in once.items()))
        yield

        floor, best = self._floor_for_any_number(), None
        for done, count in enumerate(counts):
            found = self._plan(len(counts) - done, channels=count) if count != channels else self.sending["free"]
            # The lightest assignment need not give the shortest frame, and nobody has to use every wavelength.
            best = best if best is not None and _is_shorter(best, found) else found
            self.wavelengths[count] = Provision(best, max(floor, _least_load(found)) * best.tick)
            yield

    def _plan(self, shares: float, traffic: Traffic | None = None, **design: Any) -> Plan:
        left = max(self._budget.seconds_left, 0.0)
        time_limit = None if math.isinf(left) else left / shares
        return plan(traffic or self._traffic, time_limit=time_limit, **self._link, **self._options, **design)

    def _restart_free(self, schedule: Schedule | None) -> None:
        """Any way of sending is open to free splitting, so it is never left looking worse."""
        old = self.sending["free"]
        new = self._plan(10, receivers=old.receivers, initial=schedule)
        self.sending["free"] = replace(new, details={**old.details, "merged": new.details.get("merged", 0)})

    def _floor_for_any_number(self) -> int:
        """What one receiver must hear or one sender must send, which no assignment changes. Retuning it may."""
        return lower_bound(Demand(self._traffic, Hardware(**self._link)).relaxed).value


def _least_load(chosen: Plan) -> int:
    return int(chosen.notes.stated.get("assignment", {}).get("lower_bound", 0))


def _is_shorter(one: Plan, other: Plan) -> bool:
    return one.frame_length is not None and (other.frame_length is None or one.frame_length < other.frame_length)


def _unicast_copies(traffic: Traffic) -> tuple[Traffic, dict[str, str]]:
    """A packet for each destination of each packet, even for two on one wavelength; and the original of each."""
    copies = {
        f"{packet.id}#{number}": (packet, node)
        for packet in traffic.packets
        for number, node in enumerate(packet.destinations, start=1)
    }
    packets = (replace(packet, id=name, destinations=(node,)) for name, (packet, node) in copies.items())
    return Traffic(packets), {name: packet.id for name, (packet, _) in copies.items()}


def _usual_counts(receivers: int, channels: int | None) -> list[int]:
    steps = [5, 7, *(base << power for base in (1, 3) for power in range(receivers.bit_length()))]
    counts = [*(count for count in steps if count < receivers), receivers, channels]
    return [count for count in counts if count]
