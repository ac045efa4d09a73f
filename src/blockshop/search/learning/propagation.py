"""Draw every consequence of the bounds on the trail, and explain any of them when asked.

Invariant: the events before `head` have been followed. When none is left, every option taken is met by the earliest
starts, so once all choices are made those starts are a schedule. Three rules raise a bound, besides the clauses:

- An option that is taken pushes its later task, and pulls its earlier one.
- An option that would leave a task no room is ruled out, which takes the other.
- A task waits for all that must precede it on a resource, laid end to end.

Say a, b and c last 3, 2 and 4 on one machine, and a and b are both before c. The first rule pushes c to 3, and the
third to 5. If c is due at 9, then a must end by 5, and so must b. Explanations are made only on demand, from the
event's `reason` and `detail`.

A function that may meet a contradiction cites its reasons and returns their count, which is otherwise 0.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.search.learning.clauses import cite_clause, wake_clauses
from blockshop.search.learning.state import (
    BY_ARC,
    BY_CLAUSE,
    BY_STACKING,
    Learner,
    cite,
    is_false,
    opposite,
    raise_bound,
)
from blockshop.search.problem import NEVER, Record


@inner_kernel
def propagate(state: Learner) -> int:
    control, conflict = state.control[0], 0
    while control.head < control.events and not conflict:
        event = state.trail[control.head]
        control.head += 1
        if state.sides[event.side].bound != event.value:
            continue  # a later event will do this with a better bound
        if event.side >= control.task_sides:
            for direction in range(2):
                arc = state.guarded[2 * (event.side - control.task_sides) + direction]
                conflict = conflict or _follow(state, arc) or _stack(state, arc)
        else:
            note = state.notes[event.side]
            control.effort += (note.last_arc - note.first_arc) // 2
            for arc in range(note.first_arc, note.last_arc):
                conflict = _follow(state, arc)
                if conflict:
                    break
        conflict = conflict or wake_clauses(state, event.side)
    return conflict


@inline_kernel
def _follow(state: Learner, number: int) -> int:
    """Push an arc's target if its guard is taken, and rule the guard out if the target has no room."""
    arc = state.arcs[number]
    if state.sides[arc.guard ^ 1].bound:
        return 0
    source = state.sides[arc.source].bound
    value = source + arc.weight
    if is_false(state, arc.target, value):
        if state.sides[arc.guard].bound:
            return cite(state, _cite_no_room(state, 0, arc, source), arc.guard, 1)
        raise_bound(state, arc.guard ^ 1, 1, BY_ARC, number, source)
    elif state.sides[arc.guard].bound and value > state.sides[arc.target].bound:
        raise_bound(state, arc.target, value, BY_ARC, number, 0)
    return 0


@inline_kernel
def _stack(state: Learner, number: int) -> int:
    """An arc's target waits for the total length of all that must precede it on that resource."""
    arc = state.arcs[number]
    if arc.resource < 0:
        return 0
    mirror = state.notes[arc.target ^ 1]  # the arcs into a side mirror those out of its opposite
    earliest, work = NEVER, 0
    for index in range(mirror.first_arc, mirror.last_arc):
        other = state.arcs[index]
        if other.resource == arc.resource and state.sides[other.guard].bound:
            earliest = min(earliest, state.sides[other.target ^ 1].bound)
            work += state.sides[other.target].length
    state.control[0].effort += (mirror.last_arc - mirror.first_arc) // 4
    if is_false(state, arc.target, earliest + work):
        limit = state.sides[arc.target ^ 1].bound
        count = _cite_stack(state, 0, arc, opposite(state, arc.target ^ 1, limit) - work, state.control[0].events)
        return cite(state, count, arc.target ^ 1, limit)
    if earliest + work > state.sides[arc.target].bound:
        raise_bound(state, arc.target, earliest + work, BY_STACKING, number, work)
    return 0


@inner_kernel
def explain(state: Learner, count: int, index: int, needed: int) -> int:
    """Cite earlier literals that imply the value `needed` for the side of an event."""
    event = state.trail[index]
    if event.kind == BY_CLAUSE:
        return cite_clause(state, count, event.reason, event.side)
    arc = state.arcs[event.reason]
    if event.kind == BY_STACKING:
        return _cite_stack(state, count, arc, needed - event.detail, index)
    if event.side == arc.target:
        return cite(state, cite(state, count, arc.guard, 1), arc.source, needed - arc.weight)
    return _cite_no_room(state, count, arc, event.detail)


@inline_kernel
def _cite_no_room(state: Learner, count: int, arc: Record, source: int) -> int:
    count = cite(state, count, arc.source, source)
    return cite(state, count, arc.target ^ 1, opposite(state, arc.target, source + arc.weight))


@inline_kernel
def _cite_stack(state: Learner, count: int, arc: Record, earliest: int, before_event: int) -> int:
    mirror = state.notes[arc.target ^ 1]
    for index in range(mirror.first_arc, mirror.last_arc):
        other = state.arcs[index]
        if other.resource == arc.resource and 0 <= state.notes[other.guard].event < before_event:
            count = cite(state, cite(state, count, other.guard, 1), other.target ^ 1, earliest)
    return count
