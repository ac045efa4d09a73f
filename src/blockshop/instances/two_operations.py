"""Beyond the paper: jobs of at most two machines are strongly NP-hard (Theorem C of docs/beyond.md).

Every machine has a load of 53, so a normal schedule is an order on each. A clause is a ring of three links, one for
each literal. A link is active if both of its ports are in the middle of their machines, and some link always is.
A conflict joins two ports so that they cannot both be in the middle, and so keeps opposite literals apart.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from blockshop.instances.formula import Cnf, is_true
from blockshop.instances.reduction import Reduction, Starts
from blockshop.instances.sequences import Piece, Sequences, instance_of, starts_of
from blockshop.instances.three_occurrences import with_three_occurrences
from blockshop.model.errors import InputError
from blockshop.model.validation import MAX_OPERATIONS

_LOAD = 53
_A = (27, 28, 29)  # a_i runs on U_i and V_(i−1)
_B = (16, 13, 14)  # b_i runs on U_i and V_i
_SHARED = 20  # the job that runs on both sides of a conflict
_OUT_PORTS = (10, 11)  # the in-ports last 9 or 12
_OPERATIONS_PER_CLAUSE, _OPERATIONS_PER_CONFLICT = 18, 10


class Link(NamedTuple):
    """The place of a literal: its clause, from 1, and its position there, from 0."""

    clause: int
    position: int

    def machines(self) -> Iterator[tuple[str, Piece, Piece, Piece]]:
        """U and then V, each with its jobs a, b and c. The c is a port."""
        b = _B[self.position]
        for machine, ring in (("U", self.position), ("V", (self.position + 1) % 3)):
            c = _LOAD - _A[ring] - b
            port = f"{'out' if c in _OUT_PORTS else 'in'}{self}"
            yield f"{machine}{self}", (f"a{Link(self.clause, ring)}", _A[ring]), (f"b{self}", b), (port, c)

    def port(self, *, out: bool) -> Piece:
        return next(c for *_, c in self.machines() if (c[1] in _OUT_PORTS) == out)

    def __str__(self) -> str:
        return f"{self.clause}.{self.position}"


class ThreeSatReduction(Reduction[Collection[int]]):
    """3SAT: can every clause, of up to three literals, have a true one? A witness lists the true variables.

    `limited` is the step between, in which no variable occurs more than three times. It keeps the variables' numbers,
    and the copies follow them. A schedule shows one true literal of each clause, and other variables read as false.
    """

    def __init__(self, formula: Cnf | Iterable[Iterable[int]]) -> None:
        self.formula = formula if isinstance(formula, Cnf) else Cnf(formula)
        for number, clause in enumerate(self.formula.clauses, 1):
            if len(clause) > 3:
                raise InputError(f"3SAT allows up to 3 different literals in clause {number}, not {len(clause)}")
        self.limited, self._copies = with_three_occurrences(self.formula)
        self._links: dict[int, list[Link]] = defaultdict(list)
        for number, clause in enumerate(self.limited.clauses, 1):
            for position, literal in enumerate(clause):
                self._links[literal].append(Link(number, position))
        self._conflicts = list(self._find_conflicts())
        clauses = len(self.limited.clauses)
        operations = _OPERATIONS_PER_CLAUSE * clauses + _OPERATIONS_PER_CONFLICT * len(self._conflicts)
        if operations > MAX_OPERATIONS:
            raise InputError(f"the formula needs {operations:,} operations, past the limit of {MAX_OPERATIONS:,}")
        self.instance = instance_of(self._sequences(active=[0] * clauses))

    def _find_conflicts(self) -> Iterator[tuple[Link, Link]]:
        """The pairs of links that may not both be active: the first gives its out-port, and the second its in-port."""
        for variable in range(1, self.limited.variables + 1):
            fewer, more = sorted((self._links.get(literal, []) for literal in (variable, -variable)), key=len)
            if fewer:  # then it is one link, and the path through it uses no port twice
                yield from pairwise([more[0], *fewer, *more[1:]])
        for number, clause in enumerate(self.limited.clauses, 1):
            for position in range(len(clause), 3):  # a link with no literal is never active
                yield Link(number, position), Link(number, position)

    def _sequences(self, active: Sequence[int]) -> Sequences:
        """Every machine with its jobs. Their order is a normal schedule if no conflict joins two `active` positions."""
        for clause, position in enumerate(active, 1):
            yield from _clause(Link(clause, position))
        for number, (tail, head) in enumerate(self._conflicts, 1):
            is_head_active = active[head.clause - 1] == head.position
            yield from _side("X", number, tail.port(out=True), may_be_middle=not is_head_active)
            yield from _side("Y", number, head.port(out=False), may_be_middle=is_head_active)

    def _lay_out(self, witness: Collection[int]) -> Starts:
        true = self.formula.check_witness(witness)
        true = true.union(*(copies for variable, copies in self._copies.items() if variable in true))
        active = [[is_true(literal, true) for literal in clause].index(True) for clause in self.limited.clauses]
        return starts_of(self._sequences(active))

    def _read(self, starts: Starts) -> tuple[int, ...]:
        def is_active(link: Link) -> bool:
            return all(0 < starts[port, machine] < _LOAD - c for machine, _, _, (port, c) in link.machines())

        variables = range(1, self.formula.variables + 1)
        return tuple(variable for variable in variables if any(map(is_active, self._links.get(variable, []))))


def _clause(active: Link) -> Sequences:
    """A clause's six machines, with the ports of `active` in the middle and the other four at the ends."""
    first = [a for _, a, _, _ in active.machines()]
    for link in (Link(active.clause, position) for position in range(3)):
        for machine, a, b, c in link.machines():
            yield machine, [a, c, b] if link == active else [a, b, c] if a in first else [c, b, a]


def _side(name: str, conflict: int, port: Piece, *, may_be_middle: bool) -> Sequences:
    """Half of a conflict. Just one half can leave its port free to be in the middle of its clause's machine."""
    length = _LOAD - _SHARED - port[1]
    shared, z = (f"s{conflict}", _SHARED), (f"z{name}{conflict}", length)
    yield f"{name}{conflict}", [port, shared, z] if may_be_middle else [z, port, shared]
    yield f"Z{name}{conflict}", [z, (f"w{name}{conflict}", _LOAD - length)]
