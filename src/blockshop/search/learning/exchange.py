"""Learners on different workers tell each other their bounds and their best clauses.

They search the same choices. What one has learnt holds in every schedule that meets its target, and so it holds for
another whose target is no later.
"""

from collections import deque
from typing import NamedTuple

from blockshop.jit import bare_kernel
from blockshop.model.arrays import Ints, spans
from blockshop.search.learning.clauses import add_clause, is_short_of_room
from blockshop.search.learning.state import Learner, backtrack, enforce, is_false
from blockshop.search.problem import Records

_MOST_GLUE = 7  # of a clause that is worth sending
_MOST_LETTERS = 200  # that wait for a learner. Older ones are dropped


class Letter(NamedTuple):
    target: int
    bounds: Ints  # of every side, with no decision made
    clauses: Records
    literals: Records  # of those clauses, end to end


class Exchange:
    """A letter box for each worker."""

    def __init__(self, workers: int) -> None:
        self._boxes = [deque[Letter](maxlen=_MOST_LETTERS) for _ in range(workers)]

    def trade(self, worker: int, state: Learner, target: int) -> bool:
        """Restart the learner, post its news and read its letters. False means that `target` cannot be met."""
        _restart(state)
        clauses = state.clauses[: state.control["clauses"][0]]
        news = clauses[(clauses["is_news"] > 0) & (clauses["glue"] <= _MOST_GLUE)]
        clauses["is_news"] = 0
        letter = Letter(target, state.sides["bound"].copy(), news, state.literals[spans(news["first"], news["length"])])
        own = self._boxes[worker]
        for box in self._boxes:
            if box is not own:
                box.append(letter)
        letters = [own.popleft() for _ in range(len(own))]
        return all(_adopt(state, *letter[1:]) for letter in letters if letter.target >= target)


@bare_kernel
def _restart(state: Learner) -> None:
    backtrack(state, 0)


@bare_kernel
def _adopt(state: Learner, bounds: Ints, clauses: Records, literals: Records) -> bool:
    """Take on these bounds and clauses, or say that they contradict the learner's own. No decision may be made."""
    control, last = state.control[0], 0
    for side in range(len(bounds)):
        if not enforce(state, side, bounds[side]):
            return False
    for number in range(len(clauses)):
        first, last, size, is_open = last, last + clauses[number].length, 0, not is_short_of_room(state, 0.8)
        for index in range(first, last):
            literal = literals[index]
            is_open = is_open and state.sides[literal.side].bound < literal.value
            if is_open and not is_false(state, literal.side, literal.value):
                state.literals[control.literals + size] = literal
                size += 1
        if is_open and size > 1:
            clause = state.clauses[control.clauses]
            clause.first, clause.length, clause.glue = control.literals, size, clauses[number].glue
            clause.used, clause.is_news = control.conflicts, False
            add_clause(state)
        elif is_open:
            literal = state.literals[control.literals]
            if size == 0 or not enforce(state, literal.side, literal.value):
                return False
    return True
