"""One traffic and one star, tried at any line rate: does it fit, and if not, is that proved of every assignment?"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction

import numpy as np

from blockshop.model.arrays import owners
from blockshop.model.errors import InputError
from blockshop.model.overload import overloads, too_wide
from blockshop.network.assignment.wavelengths import Wavelengths, Wishes
from blockshop.network.cycle.earlier import with_kept
from blockshop.network.cycle.planner import quick_refutation
from blockshop.network.demand import Demand
from blockshop.network.hardware import Hardware
from blockshop.network.planners import plan_with
from blockshop.network.plans import Plan
from blockshop.network.summary import in_network_terms, scope
from blockshop.network.traffic import Traffic
from blockshop.network.wiring import Wiring
from blockshop.search.options import SearchOptions


class _Fits(Exception):
    """Ends the search for a shorter frame at the first that keeps the deadlines."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan


class Trials:
    """Every proof is about the true times, and holds for every wavelength assignment that the wishes leave open."""

    def __init__(
        self, traffic: Traffic, hardware: Hardware, wishes: Wishes, options: SearchOptions, keep: Plan | None
    ) -> None:
        if keep is not None and traffic.streams:
            traffic = with_kept(traffic, keep)
        self._traffic, self._hardware, self._wishes, self._keep = traffic, hardware, wishes, keep
        wavelengths = Wavelengths(wishes, traffic.messages, np.ones(len(traffic.messages), np.int64), options.seed)
        self._is_open = wavelengths.is_open
        if keep is not None and self._is_open:  # the choice stays open only for nodes that are new
            wavelengths.adopt(keep, "kept")
            self._is_open = not set(wavelengths.nodes) <= set(keep.senders or keep.receivers)
        # What the quick proofs are about: this star, or one that can do whatever any assignment can.
        self._star, self._wiring, self._splitting = hardware, wavelengths.wiring(), options.splitting
        if self._is_open:
            self._wiring = Wiring.apart(hardware.tunable, traffic.messages)
            self._star = replace(hardware, tuning=Fraction(0), lasers=None)
            if hardware.tunable == "senders" and options.splitting == "full":
                self._splitting = "free"

    def rate_at_full_load(self) -> float:
        """About the rate at which the busiest machine or transmitter has no time to spare. It proves nothing."""
        traffic, routes = self._traffic, self._wiring.routes(self._traffic.messages)
        bits = 8 * (traffic.messages.bytes + self._hardware.overhead).astype(float)
        if traffic.streams:
            rates = bits * [float(1 / stream.period) if stream.period else 0 for stream in traffic.streams]
        else:
            _, release, deadline = traffic.arrays
            due = deadline.counts >= 0
            span = int(deadline.counts.max()) * deadline.unit - int(release.counts[due].min()) * release.unit
            rates = bits * due * float(1 / span if span > 0 else 0)
        heard = np.bincount(routes.operation_machine, rates[owners(routes.first_operation)])
        return float(max(heard.max(), np.bincount(routes.source, rates).max()))

    def quick_proof(self, rate: Fraction) -> str | None:
        """Why nothing fits at this rate, if that takes no search to show."""
        hardware, proof = replace(self._star, rate=rate), None
        with suppress(InputError):  # the times may be too fine to count, and a trial will meet any other fault
            if self._traffic.streams:
                proof = quick_refutation(self._traffic, hardware, self._wiring, self._splitting)
            else:
                instance = Demand(self._traffic, hardware, exact=True).instance(self._wiring)
                proof = too_wide(instance, self._splitting) or next(
                    filter(None, overloads(instance, self._splitting)), None
                )
                proof = proof and in_network_terms(proof, hardware.tunable, instance)
        return proof and f"even with a wavelength for each node, {proof}" if self._is_open else proof

    def attempt(self, rate: Fraction, limits: SearchOptions, faster: Plan | None) -> Plan:
        """Stops as soon as the traffic fits. Streams start from where they are in a `faster` plan."""

        def stop(plan: Plan) -> None:
            if plan.result.makespan is not None:
                raise _Fits(plan)

        if self._traffic.streams:
            return self._plan(rate, limits, initial=None if self._is_open else faster)
        try:
            return self._plan(rate, limits, on_improvement=stop)
        except _Fits as fits:
            return fits.plan

    def proof_in(self, plan: Plan) -> str | None:
        """Why nothing fits at an attempt's rate, if the attempt showed that."""
        details = plan.notes.typed
        if plan.result.status != "infeasible":
            return None
        proof = plan.facts()["proof"]
        if not self._is_open:
            return proof
        is_conclusive = details.assignment is not None and details.assignment.conclusive
        return f"{scope(plan)} fails; in the lightest, {proof}" if is_conclusive else None

    def finished(self, rate: Fraction, first: Plan, limits: SearchOptions) -> Plan:
        """An attempt's plan with a shorter frame, or for streams with less jitter, splitting and latency."""
        final = self._plan(rate, limits, initial=first)
        return first if final.result.makespan is None else final

    def _plan(
        self,
        rate: Fraction,
        limits: SearchOptions,
        initial: Plan | None = None,
        on_improvement: Callable[[Plan], object] | None = None,
    ) -> Plan:
        star = replace(self._hardware, rate=rate), self._wishes
        plan = plan_with(self._traffic, *star, limits, initial=initial, keep=self._keep, on_improvement=on_improvement)
        if initial is not None and plan.result.algorithm == "initial":  # the user gave none
            return amended(plan, algorithm=initial.result.algorithm)
        return plan


def amended(plan: Plan, **fields: object) -> Plan:
    """With these fields of its result changed. `dataclasses.replace` would list a cycle's packets."""
    result = copy(plan.result)
    vars(result).update(fields)
    return plan.with_result(result)
