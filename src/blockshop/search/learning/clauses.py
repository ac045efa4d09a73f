"""Learnt clauses. Each is watched through its first two literals, and wakes only when one of those turns false."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.learning.state import BY_CLAUSE, Learner, cite, is_false, opposite, raise_bound
from blockshop.search.problem import Record

_ROOM = 2000  # how many clauses are learnt between two clear-outs


@inner_kernel
def watch(state: Learner, clause: int, slot: int) -> None:
    first = state.clauses[clause].first
    literal, other = state.literals[first + slot], state.literals[first + 1 - slot]
    entry, trigger = state.watches[2 * clause + slot], state.sides[literal.side ^ 1]
    entry.threshold, entry.side, entry.value = opposite(state, literal.side, literal.value), other.side, other.value
    entry.next, trigger.watch = trigger.watch, 2 * clause + slot


@inline_kernel
def wake_clauses(state: Learner, event: Record) -> int:
    """Enforce the clauses that watch this event. If one fails, cite its reasons and return their count."""
    previous, current = -1, state.sides[event.side].watch
    while current >= 0:
        entry = state.watches[current]
        following = entry.next
        state.control[0].effort += 1
        if event.before < entry.threshold <= event.value and state.sides[entry.side].bound < entry.value:
            number, slot = current >> 1, current & 1
            other = state.literals[state.clauses[number].first + 1 - slot]
            entry.side, entry.value = other.side, other.value
            if state.sides[other.side].bound < other.value:
                if _swap_in_another(state, state.clauses[number], slot):
                    if previous < 0:
                        state.sides[event.side].watch = following
                    else:
                        state.watches[previous].next = following
                    watch(state, number, slot)
                    current = previous
                elif is_false(state, other.side, other.value):
                    return cite_clause(state, 0, number, -1)
                else:
                    raise_bound(state, other.side, other.value, BY_CLAUSE, number, 0)
        previous, current = current, following
    return 0


@inline_kernel
def _swap_in_another(state: Learner, clause: Record, slot: int) -> bool:
    """Replace a false watched literal by one that is not false, if there is one."""
    watched = state.literals[clause.first + slot]
    for index in range(clause.first + 2, clause.first + clause.length):
        literal = state.literals[index]
        if not is_false(state, literal.side, literal.value):
            watched.side, literal.side = literal.side, watched.side
            watched.value, literal.value = literal.value, watched.value
            return True
    return False


@inner_kernel
def cite_clause(state: Learner, count: int, number: int, implied_side: int) -> int:
    """Cite the negation of each literal of a clause but the one that it implied."""
    clause = state.clauses[number]
    clause.used = state.control[0].conflicts
    for index in range(clause.first, clause.first + clause.length):
        literal = state.literals[index]
        if literal.side != implied_side:
            count = cite(state, count, literal.side ^ 1, opposite(state, literal.side, literal.value))
    return count


@inline_kernel
def is_short_of_room(state: Learner, share: float) -> bool:
    control = state.control[0]
    literals = control.literals + 2 * len(state.sides)
    return bool(control.clauses >= share * len(state.clauses) or literals >= share * len(state.literals))


@inline_kernel
def forget(state: Learner) -> None:
    """With no decision made, drop the clauses that are settled, or long unused for the levels they tie together."""
    control = state.control[0]
    if control.clauses < control.clause_limit and not is_short_of_room(state, 0.9):
        return
    for side in range(len(state.sides)):
        state.sides[side].watch = -1
    clauses, control.clauses, control.literals = control.clauses, 0, 0
    for number in range(clauses):
        clause, size = state.clauses[number], 0
        keep = (control.conflicts - clause.used) * clause.glue**2 < 10 * clauses and not is_short_of_room(state, 0.7)
        for index in range(clause.first, clause.first + clause.length * keep):
            literal = state.literals[index]
            keep = keep and state.sides[literal.side].bound < literal.value
            if not is_false(state, literal.side, literal.value):
                state.literals[control.literals + size] = literal
                size += 1
        if keep:
            clause.first, clause.length = control.literals, size
            state.clauses[control.clauses] = clause
            add_clause(state)
    control.clause_limit = control.clauses + _ROOM


@inline_kernel
def add_clause(state: Learner) -> None:
    """Take on the clause that has been written just past the last one."""
    control = state.control[0]
    for slot in range(2):
        watch(state, control.clauses, slot)
    control.literals += state.clauses[control.clauses].length
    control.clauses += 1
