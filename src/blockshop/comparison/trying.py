"""Plan one design after another, under one clock."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest

import numpy as np

from blockshop.comparison.copies import as_multicast, unicast_copies
from blockshop.comparison.design_table import DesignComparison, Provision
from blockshop.comparison.outcomes import COPIES, FREE, WHOLE, Design, Outcome
from blockshop.model.bounds import lower_bound
from blockshop.model.errors import BlockshopWarning
from blockshop.model.schedule import Schedule, Splitting
from blockshop.network import Packet, Plan, Traffic
from blockshop.network.assignment.reconsidering import within
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.demand import Demand
from blockshop.network.hardware import Hardware, Tunable
from blockshop.network.least_rate import plan_least_rate
from blockshop.network.planners import plan_with
from blockshop.network.wiring import Wiring, fixed_nodes
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions

_SHARES = {"sending": 3, "tunable": 2, "lasers": 1, "wavelengths": 1}  # of the time, for one design
_SECONDS_FOR_ALL = 1.0  # however short the limit, no design is skipped before this
_SHARE_AT_THE_GIVEN_RATE = 0.25  # of a design's time, when its least rate is sought too


class DesignStudy:
    """Without `has_rate`, the rate of the `hardware` means nothing."""

    def __init__(
        self, traffic: Traffic, hardware: Hardware, wishes: Wishes, options: SearchOptions, *, has_rate: bool
    ) -> None:
        self._traffic, self._hardware, self._wishes, self._options = traffic, hardware, wishes, options
        self._has_rate, self._seeks_rate = has_rate, bool(traffic.streams) or not has_rate
        self._budget, self._nodes = Budget(options.time_limit), len(fixed_nodes(wishes.tunable, traffic.messages))
        self._outcomes: dict[Design, Outcome] = {}
        self._floors: dict[Design, Fraction] = {}

    def run(self, counts: list[int] | None, *, equipment: bool) -> Iterator[DesignComparison]:
        """Yield after each plan. What a plan leaves of its time goes to later ones."""
        designs, quickest = self._designs(counts, equipment), math.inf
        waiting = list(dict.fromkeys(map(self._twin, designs)))
        _load_kernels()
        while waiting:
            is_late = self._budget.seconds_left < quickest and self._budget.seconds > _SECONDS_FOR_ALL
            if is_late and self._outcomes:
                break
            shares, began = [_SHARES[design.question] for design in waiting], self._budget.seconds
            with warnings.catch_warnings():
                if self._outcomes:  # the first plan has said it all
                    warnings.simplefilter("ignore", BlockshopWarning)
                self._try(waiting.pop(0), within(self._options, self._budget, shares[0] / sum(shares)))
            quickest = min(quickest, self._budget.seconds - began)
            yield self._comparison(designs)

    def _designs(self, counts: list[int] | None, equipment: bool) -> list[Design]:
        """In the order in which they are planned, so that if time runs out, each table still spans its range."""
        if counts is None:
            counts = sorted({*_usual_counts(self._nodes), self._nodes, self._wishes.channels or 0} - {0})
        roundest_first = sorted(counts, key=lambda count: (count.bit_count(), count))
        lists = [[Design("wavelengths", count) for count in roundest_first]]
        if equipment:
            lists.append([Design("tunable", "senders"), Design("tunable", "receivers")])
            if self._wishes.tunable == "senders" and self._widest > 1:
                own = [self._hardware.lasers] if self._hardware.lasers else []
                lists.append([Design("lasers", k) for k in (*sorted({*_usual_counts(self._widest), *own}), None)])
        return [FREE, WHOLE, COPIES, *(design for row in zip_longest(*lists) for design in row if design)]

    def _twin(self, design: Design) -> Design:
        """The design that stands for all that are the same as this one."""
        question, choice = design
        if question == "wavelengths" and isinstance(choice, int) and self._nodes:
            count = min(choice, self._nodes)
            return FREE if count == min(self._wishes.channels or 0, self._nodes) else Design(question, count)
        return FREE if design in (("lasers", self._hardware.lasers), ("tunable", self._wishes.tunable)) else design

    def _try(self, design: Design, options: SearchOptions) -> None:
        traffic, hardware, wishes, initial = self._traffic, self._hardware, self._wishes, None
        splitting: Splitting = "none" if design == WHOLE else "free"
        match design:
            case "wavelengths", int(count):
                wishes = replace(wishes, given=None, channels=count)
            case "tunable", _:
                end: Tunable = "receivers" if wishes.tunable == "senders" else "senders"
                given = None if wishes.given is None else len(self._outcomes[FREE].plan.channels)
                hardware = replace(hardware, tunable=end, lasers=None)
                wishes = Wishes(end, None, wishes.channels or given, wishes.spacing)
            case "lasers", int() | None as lasers:
                hardware, wishes = replace(hardware, lasers=lasers), self._shared_wishes()
                fewer = self._best_with_fewer(lasers)
                initial = fewer.plan if fewer and fewer.plan.result.makespan else None
            case _ if design != FREE:
                traffic, wishes = unicast_copies(traffic) if design == COPIES else traffic, self._shared_wishes()
        outcome = self._outcome(traffic, hardware, wishes, replace(options, splitting=splitting), initial)
        if design.question == "lasers" and fewer:
            outcome = outcome.helped_by(fewer)
        self._outcomes[design], self._floors[design] = outcome, self._floor(outcome.plan)
        has_fewer = design.question == "lasers" and _lasers(design.choice) < _lasers(self._hardware.lasers)
        if (has_fewer or design in (WHOLE, COPIES)) and outcome.beats(self._outcomes[FREE]):
            self._improve_free(design, outcome)

    def _outcome(
        self, traffic: Traffic, hardware: Hardware, wishes: Wishes, options: SearchOptions, initial: Plan | None
    ) -> Outcome:
        if not self._seeks_rate:
            return Outcome(plan_with(traffic, hardware, wishes, options, initial=initial))
        budget = Budget(options.time_limit)
        given = None
        if self._has_rate:
            given = plan_with(traffic, hardware, wishes, within(options, budget, _SHARE_AT_THE_GIVEN_RATE))
        plan = plan_least_rate(traffic, hardware, wishes, within(options, budget))
        least = plan.least_rate
        assert least is not None
        if given and given.result.makespan is not None and hardware.rate < (least.found or math.inf):
            least = least._replace(found=hardware.rate)
        return Outcome(given or plan, least)

    def _improve_free(self, design: Design, better: Outcome) -> None:
        """Any way of sending is open to free splitting, so it is never left looking worse."""
        old = self._outcomes[FREE]
        if self._seeks_rate:  # but copies of a stream are freer in one way: each may have an offset of its own
            self._outcomes[FREE] = old if design == COPIES else old.helped_by(better)
            return
        initial: Plan | Schedule = better.plan
        if design == COPIES:
            if better.plan.tick != old.plan.tick:
                return
            initial = as_multicast(better.plan, self._traffic)
        limits = within(self._options, self._budget, 0.05)
        new = plan_with(self._traffic, self._hardware, self._shared_wishes(), limits, initial=initial)
        choice = old.plan.notes.stated.get("assignment")
        self._outcomes[FREE] = Outcome(new.with_details(assignment=choice) if choice else new)

    def _shared_wishes(self) -> Wishes:
        """The assignment of the first plan, so that what is compared differs in nothing else."""
        if self._wishes.channels is None:
            return self._wishes
        return replace(self._wishes, given=self._first_assignment, channels=None)

    @cached_property
    def _first_assignment(self) -> dict[str, str]:
        plan = self._outcomes[FREE].plan
        return plan.receivers if plan.tunable == "senders" else plan.senders

    @cached_property
    def _widest(self) -> int:
        """The most wavelengths that one packet can need."""
        messages, given = self._traffic.messages, self._wishes.given
        first = Wiring("senders", given).routes(messages).first_operation if given else messages.first_destination
        return min(int(np.diff(first).max(initial=0)), self._wishes.channels or self._nodes)

    def _best_with_fewer(self, lasers: int | None) -> Outcome | None:
        best = None
        for design, outcome in self._outcomes.items():
            own = self._hardware.lasers if design == FREE else design.choice if design.question == "lasers" else None
            if _lasers(own) < _lasers(lasers):
                best = outcome if best is None or outcome.beats(best) else best
        return best

    def _floor(self, plan: Plan) -> Fraction:
        """What the heaviest channel must carry, and in a frame, what one node must hear or send."""
        choice = plan.notes.typed.assignment
        load = (choice.lower_bound if choice else 0) * plan.tick
        if self._seeks_rate or plan.notes.typed.rounded != self._demand.timing.rounded:
            return plan.origin + load
        return plan.origin + max(load, self._bound_for_any_number * plan.tick)

    @cached_property
    def _demand(self) -> Demand:
        return Demand(self._traffic, self._hardware)

    @cached_property
    def _bound_for_any_number(self) -> int:
        return lower_bound(self._demand.relaxed).value

    def _comparison(self, designs: list[Design]) -> DesignComparison:
        done = {design: self._outcomes[twin] for design in designs if (twin := self._twin(design)) in self._outcomes}
        provisions, best = {}, None
        for count in sorted(int(choice or 0) for question, choice in done if question == "wavelengths"):
            # The lightest assignment need not be the best, and nobody has to use every wavelength.
            design = Design("wavelengths", count)
            best = done[design] = done[design].helped_by(best) if best else done[design]
            provisions[count] = Provision(best.plan, self._floors[self._twin(design)])
        return DesignComparison.of(
            done,
            provisions,
            skipped=tuple(design for design in designs if design not in done),
            rate=self._hardware.rate if self._has_rate else None,
        )


def _lasers(count: object) -> float:
    return count if isinstance(count, int) else math.inf


def _usual_counts(limit: int) -> list[int]:
    """1 to 8, 12, 16, 24 and so on, below the limit."""
    steps = [5, 7, *(base << power for base in (1, 3) for power in range(limit.bit_length()))]
    return [count for count in steps if count < limit]


def _load_kernels() -> None:
    """Otherwise the first plan's share would go on that."""
    packets = Traffic(Packet(f"{a}{b}", "s", [a, b], 1) for a, b in ("ab", "bc", "ca"))
    plan_with(packets, Hardware(rate=Fraction(8)), Wishes(channels=2), SearchOptions(time_limit=0))
