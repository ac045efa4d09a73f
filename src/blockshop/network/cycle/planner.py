"""Whether streams fit on given wavelengths: refute, or fit, repair and prove, and then polish."""

import warnings
from collections.abc import Callable

from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.model.errors import BlockshopWarning, InputError, PreconditionError
from blockshop.model.schedule import Schedule, Splitting
from blockshop.model.text import printable
from blockshop.network.cycle.earlier import initial_lags, kept_fault, kept_starts
from blockshop.network.cycle.incumbent import CycleIncumbent, Fit
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.cycle.problem import Problem
from blockshop.network.cycle.proofs.refutations import refutation
from blockshop.network.cycle.proofs.stage import Prover
from blockshop.network.cycle.request import Request
from blockshop.network.cycle.result import CycleResult
from blockshop.network.cycle.search.polish import polished
from blockshop.network.cycle.search.stage import Searcher, first_fit, first_fit_with_jitter
from blockshop.network.cycle.ticks import problems_of
from blockshop.network.hardware import Hardware
from blockshop.network.plans import Plan, PlanInterrupted
from blockshop.network.traffic import Traffic
from blockshop.network.units import format_seconds
from blockshop.network.wiring import Wiring
from blockshop.search.budget import Budget
from blockshop.search.options import SearchOptions
from blockshop.search.stage import Turn
from blockshop.search.workers import run_workers
from blockshop.solver import solve_with


def plan_cycle(
    traffic: Traffic,
    hardware: Hardware,
    wiring: Wiring,
    options: SearchOptions,
    *,
    initial: Plan | Schedule | None = None,
    keep: CyclePlan | None = None,
    on_improvement: Callable[[CyclePlan], object] | None = None,
) -> CyclePlan:
    """Stops as soon as the streams fit, or are proved not to. A first fit is tried however short the limits are."""
    planner = _Planner(_request(traffic, hardware, wiring, options.splitting), options, keep, on_improvement)
    try:
        planner.run(initial)
    except KeyboardInterrupt:
        planner.incumbent.close()
        raise PlanInterrupted(planner.plan()) from None
    finally:
        planner.incumbent.close()
    return planner.plan()


def quick_refutation(traffic: Traffic, hardware: Hardware, wiring: Wiring, splitting: Splitting = "free") -> str | None:
    """Why the streams cannot fit, if that takes no search to show. What it rules out, it rules out at lower rates."""
    return refutation(problems_of(_request(traffic, hardware, wiring, splitting))[0])


def _request(traffic: Traffic, hardware: Hardware, wiring: Wiring, splitting: Splitting) -> Request:
    assert traffic.cycle is not None
    hardware.check_reaches(traffic.messages)
    return Request(traffic.streams, traffic.cycle, hardware, wiring, splitting)


class _Planner:
    """Proofs are about the `exact` problem. The search prefers the `rounded` one, unless that plainly does not fit."""

    def __init__(
        self,
        request: Request,
        options: SearchOptions,
        keep: CyclePlan | None,
        on_improvement: Callable[[CyclePlan], object] | None,
    ) -> None:
        watch = None if on_improvement is None else lambda fit: on_improvement(self.plan())
        self.incumbent = CycleIncumbent(request, options.budget(), watch)
        self._request, self._options = request, options
        self._exact, self._rounded = problems_of(request, None if keep is None else kept_starts(request, keep))
        self._finest = self._exact if self._exact.is_searchable else self._rounded

    def run(self, initial: Plan | Schedule | None) -> None:
        request, incumbent, algorithm = self._request, self.incumbent, self._options.algorithm
        if algorithm in ALGORITHMS:
            self._construct(initial)
        elif proof := refutation(self._exact) or kept_fault(request, self._exact):
            incumbent.refute(proof, "bounds")
        else:
            self._search(self._problem(initial), initial)
            if incumbent.fit is not None and algorithm != "dispatch":
                self._polish(incumbent.fit)

    def plan(self) -> CyclePlan:
        request, incumbent, fit = self._request, self.incumbent, self.incumbent.fit
        problem, timetable = (self._finest, None) if fit is None else (fit.problem, fit.timetable)
        algorithm = incumbent.prover if fit is None else fit.algorithm
        return CyclePlan(
            receivers=request.machine_of,
            result=CycleResult.of(request, problem, timetable, incumbent.proof, algorithm, incumbent.budget.seconds),
            details=request.wiring.details | request.hardware.details() | {"rounded": problem.rounded},
            request=request,
            timetable=timetable,
        )

    def _problem(self, initial: Plan | Schedule | None) -> Problem | None:
        """The problem to search, or None if times must be rounded and then do not fit."""
        rounded, finest = self._rounded, self._finest
        if not finest.is_searchable:
            longest = max(finest.flows, key=lambda flow: flow.period)
            raise InputError(
                f"stream {printable(longest.name)} has a period of over 2^56 ticks of {format_seconds(finest.tick)}; "
                "give it a shorter period, or round the periods to multiples of one another"
            )
        if rounded is self._exact:
            return rounded
        is_finer = isinstance(initial, Plan) and (initial.tick / rounded.tick).denominator > 1
        if not (is_finer and finest is self._exact) and not (refutation(rounded) or kept_fault(self._request, rounded)):
            return rounded
        return None if finest is rounded else finest

    def _search(self, problem: Problem | None, initial: Plan | Schedule | None) -> None:
        if problem is None:
            return
        incumbent, options = self.incumbent, self._options
        given = initial_lags(self._request, problem, initial)
        draft = first_fit(problem, given, incumbent.budget)
        is_initial = initial is not None and draft.fits and all(lags is not None for lags in given)
        if initial is not None and not is_initial:
            message = "The initial plan does not hold as these streams repeat, so it is only a starting point"
            warnings.warn(message, BlockshopWarning, stacklevel=2)
        if not draft.fits and options.algorithm != "dispatch" and not incumbent.is_done:
            prover = Prover(incumbent, self._finest, options.seed)

            def turns(worker: int) -> list[Turn]:
                found = (
                    []
                    if options.algorithm == "exact"
                    else [Turn(Searcher(incumbent, draft, options.seed, worker).steps(), 1)]
                )
                if options.algorithm != "search" and worker == options.threads - 1:
                    found.append(prover.turn(alone=options.algorithm == "exact"))
                return found

            run_workers(incumbent, turns, options.threads)
            prover.name_culprits()
        elif (draft := first_fit_with_jitter(draft, incumbent.budget)).fits:
            incumbent.offer(problem, draft.placement(), "initial" if is_initial else "dispatch")

    def _polish(self, fit: Fit) -> None:
        placement = polished(fit.problem, fit.placement, self._options.seed, self.incumbent.budget)
        self.incumbent.offer(fit.problem, placement, fit.algorithm)

    def _construct(self, initial: Plan | Schedule | None) -> None:
        """One of the paper's algorithms plans a cycle's packets as a frame, which will do if it can be repeated."""
        name, problem = self._options.algorithm, self._finest
        if initial is not None or any(flow.pinned is not None for flow in problem.flows):
            raise PreconditionError(f"{name} builds its own schedule, so it cannot start from or keep an earlier one")
        frame = solve_with(self.plan().instance, self._options).schedule
        given = initial_lags(self._request, problem, frame)
        if (
            any(lags is None for lags in given)
            or refutation(problem)
            or not (draft := first_fit(problem, given, Budget(None))).fits
        ):
            raise PreconditionError(f"{name} plans one frame, and its frame cannot be repeated; streams need auto")
        self.incumbent.offer(problem, draft.placement(), name)
