"""Lemma 4.1: monotone not-all-equal 3SAT reduces to MODIFF-4SAT, and so to a schedule of length 10.

Five basis variables, of which no four are all equal, hold at least two of each value. A short clause is padded
with basis variables in enough ways that one of the paddings matches it if it is all equal itself.
"""

from collections.abc import Collection, Iterable
from itertools import combinations

from blockshop.instances.formula import Formula, check_size
from blockshop.instances.length_ten import Modiff4SatReduction
from blockshop.instances.reduction import Reduction, Starts
from blockshop.model.errors import InputError


class Nae3SatReduction(Reduction[Collection[int]]):
    """Can every clause, of up to three variables, be not all equal? A witness lists the true variables.

    `modiff4sat` is the next step. Its formula keeps the variables' numbers, and the basis variables follow them.
    """

    def __init__(self, formula: Formula | Iterable[Iterable[int]]) -> None:
        self.formula = formula if isinstance(formula, Formula) else Formula(formula)
        self._basis = basis = range(self.formula.variables + 1, self.formula.variables + 6)
        paddings: dict[int, list[tuple[int, ...]]] = {2: [*combinations(basis, 2)], 3: [*combinations(basis[:4], 1)]}
        clauses = _of_two_or_three(self.formula, spare=basis.stop)
        check_size(basis[-1], 5 + sum(len(paddings[len(clause)]) for clause in clauses), "the MODIFF-4SAT formula")
        padded = [clause + padding for clause in clauses for padding in paddings[len(clause)]]
        self.modiff4sat = Modiff4SatReduction([*combinations(basis, 4), *padded])
        self.instance = self.modiff4sat.instance

    def _lay_out(self, witness: Collection[int]) -> Starts:
        return self.modiff4sat._lay_out(self.formula.check_witness(witness).union(self._basis[:2]))

    def _read(self, starts: Starts) -> tuple[int, ...]:
        return tuple(variable for variable in self.modiff4sat._read(starts) if variable <= self.formula.variables)


def _of_two_or_three(formula: Formula, spare: int) -> list[tuple[int, ...]]:
    """The clauses, with each lone variable replaced by a triangle of pairs, which is just as impossible."""
    clauses: list[tuple[int, ...]] = []
    for number, clause in enumerate(formula.clauses, 1):
        if len(clause) > 3:
            raise InputError(f"3SAT allows up to 3 different variables in clause {number}, not {len(clause)}")
        clauses += [clause] if len(clause) > 1 else combinations((*clause, spare, spare + 1), 2)
    return clauses
