"""Theorem 4.4: deciding whether there is a schedule of length 10 is NP-complete.

The basis machines force each variable's job into the middle of its own machine (Lemma 4.5): at time 3, which
means true, or at time 5, which means false. A clause's machine has five slots of length 2. The slot at 2 is open
only to a false variable, and the slot at 6 only to a true one, so a clause needs one of each.
"""

from collections.abc import Collection, Iterable, Iterator

from blockshop.instances.formula import Formula
from blockshop.instances.reduction import Reduction, Starts
from blockshop.instances.sequences import Sequences, instance_of, starts_of
from blockshop.model.errors import InputError

# A job's name gives its duration: the paper's basis jobs are two1 to two6, three1 to three3, five1 and five2.
_DURATIONS = {"two": 2, "three": 3, "five": 5, "x": 2}
# The basis machines, each with its jobs in an order that is normal: the paper's figure 11, found again.
_BASIS = {
    "A": ["two1", "two2", "two3", "two4", "two5"],
    "B": ["three2", "three1", "three3"],
    "C": ["five1", "five2"],
    **{f"D{number}": ["five1", "three2", f"two{number}"] for number in range(1, 6)},
    **{f"D{number + 5}": [f"two{number}", "three3", "five1"] for number in range(1, 6)},
}
_START_IF_TRUE = 3


class Modiff4SatReduction(Reduction[Collection[int]]):
    """MODIFF-4SAT: can every clause, of four different variables, be not all equal? A witness lists the true ones."""

    def __init__(self, formula: Formula | Iterable[Iterable[int]]) -> None:
        self.formula = formula if isinstance(formula, Formula) else Formula(formula)
        for number, clause in enumerate(self.formula.clauses, 1):
            if len(clause) != 4:
                raise InputError(f"MODIFF-4SAT needs 4 different variables in clause {number}, not {len(clause)}")
        self.instance = instance_of(_timed(self._sequences(true=frozenset())))

    def _sequences(self, true: frozenset[int]) -> Iterator[tuple[str, list[str]]]:
        """Every machine with its jobs. Their order is a normal schedule if `true` is a witness."""
        yield from _BASIS.items()
        for variable in range(1, self.formula.variables + 1):
            jobs = ["three1", f"x{variable}", "five1"]
            yield f"variable{variable}", jobs if variable in true else jobs[::-1]
        for number, clause in enumerate(self.formula.clauses, 1):
            a_false, first, last, a_true = (f"x{variable}" for variable in sorted(clause, key=true.__contains__))
            yield f"clause{number}", [first, a_false, "two6", a_true, last]

    def _lay_out(self, witness: Collection[int]) -> Starts:
        return starts_of(_timed(self._sequences(self.formula.check_witness(witness))))

    def _read(self, starts: Starts) -> tuple[int, ...]:
        variables = range(1, self.formula.variables + 1)
        return tuple(number for number in variables if starts[f"x{number}", f"variable{number}"] == _START_IF_TRUE)


def _timed(sequences: Iterable[tuple[str, list[str]]]) -> Sequences:
    return ((machine, [(job, _DURATIONS[job.rstrip("0123456789")]) for job in jobs]) for machine, jobs in sequences)
