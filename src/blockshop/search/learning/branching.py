"""The loop of clause learning: decide a choice, propagate, learn from a contradiction, and now and then restart."""

from blockshop.jit import bare_kernel, inline_kernel
from blockshop.model.arrays import Ints
from blockshop.search.learning.analysis import learn
from blockshop.search.learning.clauses import forget, is_short_of_room
from blockshop.search.learning.propagation import propagate
from blockshop.search.learning.state import GIVEN, Learner, backtrack, enforce, is_stuck, raise_bound

UNDECIDED, SOLVED, EXHAUSTED, STUCK = range(4)


@bare_kernel
def tighten(state: Learner, due: Ints) -> bool:
    """Make each task end by its `due` time, or say that one cannot. What was learnt stays true as these times fall."""
    backtrack(state, 0)
    can = True
    for task in range(len(due)):
        can = can and enforce(state, 2 * task + 1, -due[task])
    return can


@bare_kernel
def explore(state: Learner, effort: int) -> int:
    """Search for about so much effort. When it is solved, each task's start is its bound."""
    control = state.control[0]
    control.effort = 0
    while True:
        conflict = propagate(state)
        if is_stuck(state):
            return STUCK
        if conflict:
            if control.level == 0:
                return EXHAUSTED
            control.conflicts += 1
            learn(state, conflict)
            if is_short_of_room(state, 1.0):
                return STUCK
            if is_short_of_room(state, 0.9):
                control.restart_at = 0
        elif control.effort >= effort:
            return UNDECIDED
        elif control.conflicts < control.restart_at:
            if not _decide(state):
                return SOLVED
        elif control.level:
            backtrack(state, 0)
        else:
            control.restarts += 1
            control.restart_at = control.conflicts + control.restart_gap * (control.restarts & -control.restarts)
            forget(state)


@inline_kernel
def _decide(state: Learner) -> bool:
    """Take the preferred option of the choice with the most recent conflicts and the least room, if any is open."""
    control, best, best_score = state.control[0], -1, -1.0
    control.effort += control.open_choices // 2 + 10
    for position in range(control.open_choices - 1, -1, -1):
        choice = state.open_choices[position]
        if state.sides[choice].bound or state.sides[choice + 1].bound:
            control.open_choices -= 1  # backtracking brings it back by restoring the count
            state.open_choices[position] = state.open_choices[control.open_choices]
            state.open_choices[control.open_choices] = choice
            continue
        arc = state.arcs[state.guarded[2 * (choice - control.task_sides)]]
        score = state.notes[choice].activity / (2.0 + _room(state, arc.source) + _room(state, arc.target))
        if score > best_score:
            best, best_score = choice, score
    if best >= 0:
        level = state.levels[control.level]
        level.events, level.open_choices = control.events, control.open_choices
        control.level += 1
        raise_bound(state, best + state.notes[best].phase, 1, GIVEN, 0, 0)
    return best >= 0


@inline_kernel
def _room(state: Learner, side: int) -> int:
    room: int = -state.sides[side].bound - state.sides[side + 1].bound - state.sides[side].length
    return room
