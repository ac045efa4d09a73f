"""Formulas as lists of clauses. A witness is the set of variables that are true."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from blockshop.model.errors import InputError

MAX_VARIABLES = 100_000
MAX_CLAUSES = 1_000_000


@dataclass(frozen=True, init=False)
class Clauses(ABC):
    """Clauses over the variables 1 to `variables`, by default the highest named. A repeated literal counts once."""

    clauses: tuple[tuple[int, ...], ...]
    variables: int

    def __init__(self, clauses: Iterable[Iterable[int]], variables: int | None = None) -> None:
        given = [tuple(clause) for clause in clauses]
        for number, clause in enumerate(given, 1):
            self._check(clause, number)
        checked = tuple(tuple(dict.fromkeys(map(int, clause))) for clause in given)
        highest = max((abs(literal) for clause in checked for literal in clause), default=0)
        if variables is None:
            variables = highest
        if highest > variables:
            raise InputError(f"the formula has {variables} variables, but a clause names variable {highest}")
        check_size(variables, len(checked))
        vars(self).update(clauses=checked, variables=variables)

    def check_witness(self, true_variables: Iterable[int]) -> frozenset[int]:
        """The variables as a set, provided that making just those true satisfies every clause."""
        true = frozenset(true_variables)
        for variable in true:
            if variable not in range(1, self.variables + 1):
                raise InputError(f"the witness has {variable!r}, but the variables run from 1 to {self.variables}")
        for number, clause in enumerate(self.clauses, 1):
            values = {is_true(literal, true) for literal in clause}
            if not self._is_satisfied(values):
                value = "true" if True in values else "false"
                raise InputError(f"the witness makes all of clause {number} ({' '.join(map(str, clause))}) {value}")
        return true

    @abstractmethod
    def _check(self, clause: tuple[int, ...], number: int) -> None: ...

    @abstractmethod
    def _is_satisfied(self, values: set[bool]) -> bool: ...


class Formula(Clauses):
    """A monotone formula, satisfied in the not-all-equal sense: each clause needs a true variable and a false one."""

    def _check(self, clause: tuple[int, ...], number: int) -> None:
        if not clause:
            raise InputError(f"clause {number} is empty")
        for variable in clause:
            if not isinstance(variable, Integral) or variable < 1:
                raise InputError(
                    f"clause {number} has {variable!r}, but variables are counted from 1 and never negated"
                )

    def _is_satisfied(self, values: set[bool]) -> bool:
        return len(values) == 2


class Cnf(Clauses):
    """A formula in conjunctive normal form: each clause needs a true literal. −3 is the negation of variable 3."""

    def _check(self, clause: tuple[int, ...], number: int) -> None:
        for literal in clause:
            if not isinstance(literal, Integral) or not literal:
                raise InputError(f"clause {number} has {literal!r}, but a literal is a whole number other than 0")

    def _is_satisfied(self, values: set[bool]) -> bool:
        return True in values


def is_true(literal: int, true_variables: frozenset[int]) -> bool:
    return (abs(literal) in true_variables) == (literal > 0)


def check_size(variables: int, clauses: int, subject: str = "the formula") -> None:
    for count, limit, noun in ((variables, MAX_VARIABLES, "variables"), (clauses, MAX_CLAUSES, "clauses")):
        if count > limit:
            raise InputError(f"{subject} has {count:,} {noun}, past the limit of {limit:,}")
