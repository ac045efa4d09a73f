"""The step before Theorem C: an equivalent formula in which no variable occurs more than three times."""

from collections import Counter, defaultdict

from blockshop.instances.formula import Cnf, check_size


def with_three_occurrences(formula: Cnf) -> tuple[Cnf, dict[int, list[int]]]:
    """The new formula, and the copies that it has of each variable that occurred more often.

    Each occurrence gets a copy of its own, of which the first is the variable itself. A ring of clauses, in which each
    copy implies the next, keeps the copies equal.
    """
    occurrences = Counter(abs(literal) for clause in formula.clauses for literal in clause)
    added = [count for count in occurrences.values() if count > 3]
    variables, size = formula.variables + sum(added) - len(added), len(formula.clauses) + sum(added)
    check_size(variables, size, "with at most three occurrences of each variable, the formula")
    fresh = iter(range(formula.variables + 1, variables + 1))
    copies: dict[int, list[int]] = defaultdict(list)

    def renamed(literal: int) -> int:
        variable = abs(literal)
        if occurrences[variable] <= 3:
            return literal
        copy = next(fresh) if variable in copies else variable
        copies[variable].append(copy)
        return copy if literal > 0 else -copy

    clauses = [tuple(map(renamed, clause)) for clause in formula.clauses]
    clauses += [(-ring[place - 1], copy) for ring in copies.values() for place, copy in enumerate(ring)]
    return Cnf(clauses, variables), dict(copies)
