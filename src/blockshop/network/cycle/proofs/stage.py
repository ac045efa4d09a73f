"""The complete search: CP-SAT on the whole problem, or where that is too large, on one channel or sender at a time."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from blockshop.model.text import listing
from blockshop.network.cycle.incumbent import CycleIncumbent
from blockshop.network.cycle.problem import Lags, Problem, Resource
from blockshop.search.cpsat.solving import EFFORT_PER_SECOND, solve_model
from blockshop.search.stage import EFFORT_PER_ITERATION, SECOND, Steps, Turn

_MOST_PAIRS = 300_000
_EVEN_PAIRS = 1_000  # with about so many, it deserves as much time as the search
_PAIR_EFFORT = 500  # to build the model
_FIRST_SECONDS = 0.1
_NAMING_SECONDS = 1.0  # for all the solves that narrow a refutation down


class _Question(NamedTuple):
    """Whether some flows fit: everywhere or on one `resource`, and with any jitter that they allow or `steady`."""

    flows: list[int]
    resource: Resource | None = None
    steady: bool = False


class Prover:
    """Finds a plan or refutes, given time, if the whole problem is small enough for a model."""

    def __init__(self, incumbent: CycleIncumbent, problem: Problem, seed: int) -> None:
        self._incumbent, self._problem, self._seed = incumbent, problem, seed
        self._refuted: _Question | None = None
        whole = _Question(list(range(len(problem.flows))))
        steady = whole._replace(steady=True)
        self._wholes = [steady, whole] if self._posed(steady)[1] != self._posed(whole)[1] else [whole]

    def turn(self, *, alone: bool) -> Turn:
        """Beside the search, its share falls with the size of its model, and it waits for the easy cases to end."""
        pairs = min(_count_pairs(*self._posed(self._wholes[-1])), _MOST_PAIRS)
        share = max(0.05, min(1.0, _EVEN_PAIRS / max(pairs, 1)))
        return Turn(self._steps(), share, 0 if alone else SECOND * min(0.05 / share**1.5, 3))

    def name_culprits(self) -> None:
        """After a refutation, leave out of it every resource and stream that it can soon be shown not to need."""
        if self._refuted is None:
            return
        budget, spent = self._incumbent.budget, 0.0

        def narrow(question: _Question) -> bool:
            nonlocal spent
            if spent > _NAMING_SECONDS or budget.is_spent:
                return False
            answer, effort = self._ask(question, _FIRST_SECONDS, naming=True)
            spent += effort / EFFORT_PER_SECOND
            if answer == "no":
                self._refute(question)
            return answer == "no"

        if self._refuted.resource is None:
            any(map(narrow, self._parts()))
        for flow in reversed(self._refuted.flows):
            if len(self._refuted.flows) > 1:
                narrow(self._refuted._replace(flows=[other for other in self._refuted.flows if other != flow]))

    def _steps(self) -> Steps:
        """Each open question in turn, for three times as long in each round."""
        questions = [question for question in self._wholes if _is_small(*self._posed(question))]
        if _count_pairs(*self._posed(self._wholes[-1])) > _EVEN_PAIRS and not self._problem.rounded:
            questions = [*self._parts(), *questions]
        seconds = _FIRST_SECONDS
        while questions:
            for question in list(questions):
                answer, effort = self._ask(question, seconds)
                if answer != "open":
                    questions.remove(question)
                if answer == "no" and not (question.steady or self._problem.rounded):
                    self._refute(question)
                elif isinstance(answer, list) and question.resource is None:
                    self._incumbent.offer(self._problem, answer, "exact")
                yield effort
            seconds *= 3

    def _parts(self) -> Iterator[_Question]:
        for resource in sorted(self._problem.resources, key=self._problem.work, reverse=True):
            if _is_small(*self._posed(question := _Question(resource.flows, resource))):
                yield question

    def _posed(self, question: _Question) -> tuple[Problem, list[int]]:
        """The question as a problem that is no harder than the whole, and its flows' copies."""
        problem, flows = self._problem, [self._problem.flows[number] for number in question.flows]
        machine = question.resource and question.resource.machine
        if machine is not None:  # on one machine, nothing is known of which blocks need tuning
            columns = [None if f.pinned is None else f.pinned[:, [f.machines.index(machine)]] for f in flows]
            flows = [flow._replace(machines=(machine,), pinned=lags) for flow, lags in zip(flows, columns, strict=True)]
        copies = [
            len(f.pinned)
            if f.pinned is not None
            else 1
            if question.steady or not f.jitter
            else problem.cycle // f.period
            for f in flows
        ]
        return replace(problem, flows=flows, tuning=problem.tuning if machine is None else 0), copies

    def _ask(
        self, question: _Question, seconds: float, *, naming: bool = False
    ) -> tuple[list[Lags] | Literal["no", "open"], int]:
        """The answer, and the effort that it took."""
        from ortools.sat.python import cp_model

        from blockshop.network.cycle.proofs.model import CycleModel

        incumbent, (problem, copies) = self._incumbent, self._posed(question)

        def is_done() -> bool:
            return incumbent.budget.is_spent if naming else incumbent.is_done

        model, effort = CycleModel(problem, copies), _PAIR_EFFORT * (_count_pairs(problem, copies) + 2000)
        if any(is_done() for _ in model.build()):
            return "open", effort
        allowance = incumbent.budget.iterations_left * EFFORT_PER_ITERATION / EFFORT_PER_SECOND
        status, solver = solve_model(model.model, self._seed, max(0.0, min(seconds, allowance)), is_done)
        effort += int(solver.deterministic_time * EFFORT_PER_SECOND)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return model.placement(solver), effort
        return "no" if status == cp_model.INFEASIBLE else "open", effort

    def _refute(self, question: _Question) -> None:
        problem, flows = self._problem, set(question.flows)
        shared = [
            place.name for place in problem.resources if len(flows.intersection(place.flows)) >= min(2, len(flows))
        ]
        places = listing(shared) if question.resource is None else question.resource.name
        kept = [number for number in question.flows if problem.flows[number].pinned is not None]
        proof = f"no timing of {problem.named(question.flows)} keeps their limits on {places}"
        if kept:
            proof += f" while {problem.named(kept)} {'is' if len(kept) == 1 else 'are'} kept in place"
        self._refuted = question
        self._incumbent.refute(f"{proof}, as a complete search shows", "exact")


def _count_pairs(problem: Problem, copies: list[int]) -> int:
    crowds = Counter[tuple[bool, int]]()
    for flow, count in zip(problem.flows, copies, strict=True):
        crowds.update({(True, machine): count for machine in flow.machines})
        crowds[False, flow.transmitter] += count * (1 if problem.whole else len(flow.machines))
    return sum(math.comb(crowd, 2) for crowd in crowds.values())


def _is_small(problem: Problem, copies: list[int]) -> bool:
    """Whether the model is quick to build, and all its domains together fit in 64 bits, as CP-SAT demands."""
    pairs, flows = _count_pairs(problem, copies), list(zip(problem.flows, copies, strict=True))
    longest = max((len(flow.machines) + 3) * flow.period * count for flow, count in flows)
    variables = sum((count + 2) * len(flow.machines) for flow, count in flows)
    laps = 4 * longest // math.gcd(*(flow.period for flow in problem.flows))
    return pairs <= _MOST_PAIRS and longest * variables + laps * pairs < 2**61
