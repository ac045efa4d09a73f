"""Learnt clauses. Each is watched through its first two literals, and wakes only when one of those turns false.

Invariant: once propagation is over, a watched literal is false only if another literal of its clause is true. Going
back keeps that so, and therefore costs the clauses nothing. A watch remembers one other literal, and while that is
true the clause is not even read.

Take "a before b, or c starts at 5 or later, or b ends by 9". When b is put before a, the first watch moves to "b ends
by 9". If that turns false too, there is nowhere to move, and c is pushed to 5.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.learning.state import BY_CLAUSE, Learner, cite, is_false, opposite, raise_bound
from blockshop.search.problem import Record


@inner_kernel
def watch(state: Learner, clause: int, slot: int) -> None:
    """A full range moves to the end, with twice the room. If that fails, the clause may sleep until a clear-out."""
    control, first = state.control[0], state.clauses[clause].first
    literal, other = state.literals[first + slot], state.literals[first + 1 - slot]
    note = state.notes[literal.side ^ 1]
    if note.last_watch == note.watch_limit:
        count = note.last_watch - note.first_watch
        if control.watches + 2 * count + 2 > len(state.watches):
            control.clause_limit = 0
            return
        for index in range(count):
            state.watches[control.watches + index] = state.watches[note.first_watch + index]
        note.first_watch, note.last_watch = control.watches, control.watches + count
        note.watch_limit = control.watches = control.watches + 2 * count + 2
    entry = state.watches[note.last_watch]
    entry.threshold, entry.side, entry.value = opposite(state, literal.side, literal.value), other.side, other.value
    entry.slot = 2 * clause + slot
    note.last_watch += 1


@inline_kernel
def wake_clauses(state: Learner, side: int) -> int:
    """Enforce the clauses that watch this side. If one fails, cite its reasons and return their count."""
    note, bound = state.notes[side], state.sides[side].bound
    state.control[0].effort += (note.last_watch - note.first_watch) // 2
    for index in range(note.last_watch - 1, note.first_watch - 1, -1):
        entry = state.watches[index]
        if entry.threshold > bound or state.sides[entry.side].bound >= entry.value:
            continue
        number, slot = entry.slot >> 1, entry.slot & 1
        other = state.literals[state.clauses[number].first + 1 - slot]
        entry.side, entry.value = other.side, other.value
        state.control[0].effort += 4
        if state.sides[other.side].bound >= other.value:
            continue
        if _swap_in_another(state, state.clauses[number], slot):
            note.last_watch -= 1
            state.watches[index] = state.watches[note.last_watch]
            watch(state, number, slot)
        elif is_false(state, other.side, other.value):
            return cite_clause(state, 0, number, -1)
        else:
            raise_bound(state, other.side, other.value, BY_CLAUSE, number, 0)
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
        note = state.notes[side]
        note.first_watch = note.last_watch = note.watch_limit = 0
    clauses, control.clauses, control.literals, control.watches = control.clauses, 0, 0, 0
    for number in range(clauses):
        clause, size = state.clauses[number], 0
        is_fresh = (control.conflicts - clause.used) * clause.glue**2 < control.lifetime * clauses
        keep = is_fresh and not is_short_of_room(state, 0.7)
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
    control.clause_limit = control.clauses + control.room


@inline_kernel
def add_clause(state: Learner) -> None:
    """Take on the clause that has been written just past the last one."""
    control = state.control[0]
    for slot in range(2):
        watch(state, control.clauses, slot)
    control.literals += state.clauses[control.clauses].length
    control.clauses += 1
