"""Turn a contradiction into a clause: resolve back to the one literal of this level through which it all passed.

Invariant: the literals marked `needed` cannot all be true. Those of this level are marked on their events, and older
ones on their sides. Replacing the latest event by its explanation keeps that so. Each mark is the weakest value that
will do, so that the clause applies as widely as it can.

Say a, b and c last 3, 2 and 4, and c is due at 10. An earlier level made a start at 2 or later, and put b before c.
Deciding "a before b" pushes b to 5, and leaves c no room. That needs only "b starts at 5 or later", the one literal of
this level. So the clause is "b ends by 6, or c is before b", which holds whatever it is that delays b.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.learning.clauses import add_clause
from blockshop.search.learning.propagation import explain
from blockshop.search.learning.state import BY_CLAUSE, GIVEN, UNNEEDED, Learner, backtrack, opposite, raise_bound

_DECAY = 0.98  # how much a conflict counts towards activity, beside the one after it
_DEPTH = 10  # how many explanations may be spent on showing that a literal is redundant


@inner_kernel
def learn(state: Learner, reasons: int) -> None:
    """Learn from the cited reasons, go back to the level where the clause first bites, and enforce it."""
    control = state.control[0]
    first = control.literals
    pivot, candidates = _resolve(state, reasons)
    side, value = state.trail[pivot].side ^ 1, opposite(state, state.trail[pivot].side, state.trail[pivot].needed)

    size, level, levels_seen, glue = 1, 0, 0, 1
    for index in range(first + 1, first + candidates):
        literal = state.literals[index]
        needed = state.notes[literal.side].needed
        cause = _cause(state, literal.side, needed)
        literal.value = UNNEEDED if literal.side == side ^ 1 or _is_redundant(state, cause, needed) else cause
    for index in range(first + 1, first + candidates):
        cited, cause = state.literals[index].side, state.literals[index].value
        needed, state.notes[cited].needed = state.notes[cited].needed, UNNEEDED
        if cause == UNNEEDED:
            continue
        slot, cause_level = first + size, state.trail[cause].level
        if cause_level > level:  # the last literal to turn false must be watched
            state.literals[slot] = state.literals[first + 1]
            slot, level = first + 1, cause_level
        state.literals[slot].side, state.literals[slot].value = cited ^ 1, opposite(state, cited, needed)
        glue += 1 - (levels_seen >> cause_level % 62 & 1)
        levels_seen |= 1 << cause_level % 62
        size += 1

    backtrack(state, level)
    raise_bound(state, side, value, BY_CLAUSE if size > 1 else GIVEN, control.clauses, 0)
    if size > 1:
        clause = state.clauses[control.clauses]
        clause.first, clause.length, clause.glue, clause.used = first, size, glue - 1, control.conflicts
        state.literals[first].side, state.literals[first].value, clause.is_news = side, value, True
        add_clause(state)
    control.bump /= _DECAY
    if control.bump > 1e50:
        for index in range(len(state.sides)):
            state.notes[index].activity /= control.bump
        control.bump = 1.0


@inline_kernel
def _resolve(state: Learner, reasons: int) -> tuple[int, int]:
    """The pivot event, and the size of the clause so far. Its other sides are listed, with their `needed` set."""
    control = state.control[0]
    pivot, unexplained, size = control.events, 0, 1
    while True:
        control.effort += 4 * reasons
        for index in range(reasons):
            side, value = state.reasons[index].side, state.reasons[index].value
            cause = _cause(state, side, value)
            if cause < 0:
                continue
            event, cited = state.trail[cause], state.notes[side]
            if event.level == control.level:
                is_new, event.needed = event.needed == UNNEEDED, max(event.needed, value)
                unexplained += is_new
            else:
                is_new, cited.needed = cited.needed == UNNEEDED, max(cited.needed, value)
                state.literals[control.literals + size].side = side
                size += is_new
            state.notes[side & ~1].activity += is_new * control.bump
        pivot -= 1
        while state.trail[pivot].needed == UNNEEDED:
            pivot -= 1
        unexplained -= 1
        if not unexplained:
            return pivot, size
        reasons = explain(state, 0, pivot, state.trail[pivot].needed)


@inline_kernel
def _is_redundant(state: Learner, event: int, needed: int) -> bool:
    """Whether a literal of the clause follows from others that came before it."""
    cause, count = event, 0
    for _ in range(_DEPTH):
        if state.trail[cause].kind == GIVEN or count > len(state.reasons) // 2:
            return False
        count, cause = explain(state, count, cause, needed), -1
        state.control[0].effort += 10
        while cause < 0:
            if not count:
                return True
            count -= 1
            side, needed = state.reasons[count].side, state.reasons[count].value
            in_clause = state.notes[side].needed
            if in_clause < needed or _cause(state, side, in_clause) >= event:
                cause = _cause(state, side, needed)
    return False


@inline_kernel
def _cause(state: Learner, side: int, value: int) -> int:
    """The event that first made a literal true, or -1 if it holds without any decision."""
    index: int = state.notes[side].event
    while index >= 0 and state.trail[index].before >= value:
        index = state.trail[index].previous
    return index if index >= 0 and state.trail[index].level > 0 else -1
