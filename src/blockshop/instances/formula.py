"""Monotone formulas, satisfied in the not-all-equal sense: each clause needs a true variable and a false one."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from blockshop.model.errors import InputError

MAX_VARIABLES = 100_000
MAX_CLAUSES = 1_000_000


@dataclass(frozen=True, init=False)
class Formula:
    """Clauses over the variables 1 to `variables`, by default the highest named. A repeated variable counts once."""

    clauses: tuple[tuple[int, ...], ...]
    variables: int

    def __init__(self, clauses: Iterable[Iterable[int]], variables: int | None = None) -> None:
        checked = tuple(_checked(tuple(clause), number) for number, clause in enumerate(clauses, 1))
        highest = max(map(max, checked), default=0)
        if variables is None:
            variables = highest
        if highest > variables:
            raise InputError(f"the formula has {variables} variables, but a clause names variable {highest}")
        check_size(variables, len(checked))
        vars(self).update(clauses=checked, variables=variables)

    def check_witness(self, true_variables: Iterable[int]) -> frozenset[int]:
        """The variables as a set, provided that making just those true leaves no clause all equal."""
        true = frozenset(true_variables)
        for variable in true:
            if variable not in range(1, self.variables + 1):
                raise InputError(f"the witness has {variable!r}, but the variables run from 1 to {self.variables}")
        for number, clause in enumerate(self.clauses, 1):
            if true.issuperset(clause) or true.isdisjoint(clause):
                value = "true" if clause[0] in true else "false"
                raise InputError(f"the witness makes all of clause {number} ({' '.join(map(str, clause))}) {value}")
        return true


def check_size(variables: int, clauses: int, subject: str = "the formula") -> None:
    for count, limit, noun in ((variables, MAX_VARIABLES, "variables"), (clauses, MAX_CLAUSES, "clauses")):
        if count > limit:
            raise InputError(f"{subject} has {count:,} {noun}, past the limit of {limit:,}")


def _checked(clause: tuple[int, ...], number: int) -> tuple[int, ...]:
    if not clause:
        raise InputError(f"clause {number} is empty")
    for variable in clause:
        if not isinstance(variable, Integral) or variable < 1:
            raise InputError(f"clause {number} has {variable!r}, but variables are counted from 1 and never negated")
    return tuple(dict.fromkeys(map(int, clause)))
