"""The choice of a family as a linear program, which is nearly always within a fraction of a percent of the truth.

A variable from 0 to 1 stands for each possible member, and for each piece. The pieces of a set cover each of its bits
once, need their parts to be members, and have two parts or more unless the set goes whole.

GLOP solves it in floating point, and is not trusted: its duals are rounded to integers, and the bound is what weak
duality makes of those in exact arithmetic.
"""

from collections import defaultdict
from collections.abc import Generator, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import linear_solver_pb2, pywraplp  # type: ignore[import-untyped]

from blockshop.model.arrays import sum_by
from blockshop.search.tunings.demand import Demand, Set, bits
from blockshop.search.tunings.pieces import Pieces

# Presolve would lose the basis, and without perturbation a solve that goes on in slices can cycle.
_PARAMETERS = "use_preprocessing: false use_dual_simplex: true perturb_costs_in_dual_simplex: true"
_PIVOTS = 300  # between two looks at the clock
_MOST_SLICES = 1_000
_HALF = 0.45
_UNIT = 2**40  # the dearest variable's cost in the exact arithmetic
_LARGEST_DUAL = 2**7  # in that unit, so that no sum for one variable overflows
_EFFORT_PER_VARIABLE = 40  # to start a solve and check its answer


class Solution(NamedTuple):
    least_loss: int
    values: NDArray[np.float64]  # those of `Program.members` come first
    favoured: list[Set]  # the members that it has at least about half of


class _Row(NamedTuple):
    terms: dict[int, int]  # each variable's coefficient
    least: int
    is_equality: bool = False


class Program:
    """Each solve starts from the basis of the one before."""

    def __init__(self, demand: Demand, pieces: Pieces) -> None:
        self.members = sorted({part for options in pieces.of.values() for piece in options for part in piece})
        self._number = {member: number for number, member in enumerate(self.members)}
        self._member = dict(enumerate(self.members))  # that each variable pays for, if any
        self._costs, self._rows = [demand.tuning] * len(self.members), list[_Row]()
        # The first member, and each job's first part, are no loss. A set that was left out has its fewest parts.
        self._constant = -demand.tuning
        for wanted, work in demand.work.items():
            if wanted in pieces.of:
                self._add_set(demand, wanted, pieces.of[wanted], is_loose=wanted in pieces.loose)
            self._constant += work * (demand.fewest_parts(wanted) - 1)
        rank = demand.rank()
        unlisted = [self._variable(demand.tuning) for _ in range(rank)]
        self._rows.append(_Row(dict.fromkeys([*range(len(self.members)), *unlisted], 1), rank))
        self.size, self.row_count = len(self._costs), len(self._rows)
        self._fixed: dict[int, int] = {}
        self._load()

    def solve(self, fixed: dict[int, int]) -> Generator[int, None, Solution | None]:
        """The best solution with these variables fixed, or None if GLOP fails. Meanwhile, yield the effort."""
        for variable in self._fixed.keys() | fixed.keys():
            self._variables[variable].SetBounds(fixed.get(variable, 0), fixed.get(variable, 1))
        self._fixed = fixed
        for _ in range(_MOST_SLICES):
            status, pivots = self._solver.Solve(), self._solver.iterations()
            yield (_EFFORT_PER_VARIABLE + pivots) * self.size
            if status == pywraplp.Solver.OPTIMAL:
                response = linear_solver_pb2.MPSolutionResponse()
                self._solver.FillSolutionResponseProto(response)
                duals, values = np.array(response.dual_value), np.array(response.variable_value)
                favoured = [member for variable, member in self._member.items() if values[variable] > _HALF]
                return Solution(self.least_loss(duals, fixed), values, favoured)
            if pivots < _PIVOTS:
                break
        return None

    def least_loss(self, duals: NDArray[np.float64], fixed: dict[int, int]) -> int:
        """A bound that holds whatever the duals: the rows' worth, plus each variable at its better end."""
        price = np.rint(np.nan_to_num(duals).clip(self._least_dual, _LARGEST_DUAL) * _UNIT).astype(np.int64)
        reduced = self._unit_costs - sum_by(self._column, self._coefficient * price[self._row], self.size)
        value = (reduced < 0).astype(np.int64)
        value[list(fixed)] = list(fixed.values())
        total = sum((price * self._least).tolist()) + sum((reduced * value).tolist())
        return self._constant - int(-total * self._dearest // _UNIT)

    def _variable(self, cost: int) -> int:
        self._costs.append(cost)
        return len(self._costs) - 1

    def _add_set(self, demand: Demand, wanted: Set, pieces: Iterable[tuple[Set, ...]], *, is_loose: bool) -> None:
        work, fewest = demand.work[wanted], demand.fewest_parts(wanted)
        if fewest == 1 and work >= demand.tuning:
            self._rows.append(_Row({self._number[wanted]: 1}, 1))
            return
        self._constant -= work * fewest
        covering: dict[Set, dict[int, int]] = defaultdict(dict)
        counting = {}
        for piece in pieces:
            variable = self._variable(work * len(piece))
            counting[variable] = len(piece) + (piece == (wanted,))
            for part in piece:
                self._rows.append(_Row({self._number[part]: 1, variable: -1}, 0))
            for bit in bits(sum(piece)):
                covering[bit][variable] = 1
        for bit in bits(wanted):
            alone = self._variable(work + demand.tuning)  # a member of its own, so that every branch has a solution
            self._member[alone], counting[alone] = bit, 1 + (bit == wanted)
            self._rows.append(_Row(covering[bit] | {alone: 1}, 1, is_equality=not is_loose))
        self._rows.append(_Row(counting, max(2, fewest)))

    def _load(self) -> None:
        rows, self._dearest = self._rows, max(self._costs)
        self._unit_costs = np.array([cost * _UNIT // self._dearest for cost in self._costs])
        self._row = np.arange(len(rows)).repeat([len(row.terms) for row in rows])
        self._column = np.fromiter(chain.from_iterable(row.terms for row in rows), np.int64)
        self._coefficient = np.fromiter(chain.from_iterable(row.terms.values() for row in rows), np.int64)
        self._least = np.array([row.least for row in rows])
        self._least_dual = np.array([-_LARGEST_DUAL * row.is_equality for row in rows])
        model = linear_solver_pb2.MPModelProto()
        for cost in self._costs:
            model.variable.add(lower_bound=0, upper_bound=1, objective_coefficient=cost / self._dearest)
        for terms, least, is_equality in rows:
            most = least if is_equality else np.inf
            model.constraint.add(var_index=list(terms), coefficient=terms.values(), lower_bound=least, upper_bound=most)
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(model)
        self._solver.SetSolverSpecificParametersAsString(f"{_PARAMETERS} max_number_of_iterations: {_PIVOTS}")
        self._variables = self._solver.variables()
