"""The state of clause learning: bounds, the trail of how they came to be, and the clauses learnt.

Everything is a lower bound on a *side*. Task `t` has sides `2t`, its start, and `2t + 1`, minus its end. Each choice
has a side for each option, which is 1 once that option is taken. A *literal* says that a side is at least some value.
Opposite sides `s` and `s ^ 1` contradict each other when their bounds and their `length` add up to more than 0.

Invariant: the trail lists every rise of a bound in order, and each is a decision or follows from rises before it.
Undoing the trail from its end therefore restores any earlier state.

Say task 0 lasts 3 and is due at 10. Side 0 has the bound 0 and side 1 has -10. "It starts at 8 or later" is the literal
(0, 8), which is false, as 8 - 10 + 3 > 0. Its negation is (1, -10): "it ends by 10".
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel, inner_kernel, record
from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.search.learning.choices import Choices
from blockshop.search.problem import NEVER, Records

GIVEN, BY_ARC, BY_STACKING, BY_CLAUSE = range(4)  # why a bound rose
UNNEEDED = -NEVER
ROOM = 2000  # how many clauses are learnt between two clear-outs
LIFETIME = 10  # an unused clause lasts so many conflicts for each clause, over the square of its glue
RESTART_GAP = 100  # conflicts between restarts, at the least

_SIDE = record("bound length")
_NOTE = record("event first_arc last_arc first_watch last_watch watch_limit needed phase", "activity")
_ARC = record("source target weight guard resource")
_EVENT = record("side value before previous level kind reason detail needed")
_LEVEL = record("events open_choices")
_CLAUSE = record("first length glue used is_news")
_LITERAL = record("side value")
_WATCH = record("threshold side value slot")
_CONTROL = record(
    "task_sides events head level open_choices clauses literals watches conflicts effort "
    "room lifetime clause_limit restart_gap restarts restart_at",
    "bump",
)


class Learner(NamedTuple):
    control: Records
    sides: Records  # read more than anything else, and so kept small
    notes: Records  # the rest of what is known of each side
    arcs: Records  # once its `guard` is taken, an arc holds `target` at least `weight` above `source`
    guarded: Ints  # the two arcs of each option: from start to start, and from end to end
    open_choices: Ints
    trail: Records
    levels: Records
    clauses: Records
    literals: Records
    watches: Records  # two for each clause, in a range for each side
    reasons: Records  # a stack of true literals that explain something


def new_learner(instance: Instance, choices: Choices) -> Learner:
    """The state before any search, with no upper limit on the tasks yet."""
    duration, task_sides, count = instance.duration[choices.job], 2 * len(choices.job), len(choices.first)
    before = np.column_stack([choices.first, choices.second]).ravel()
    after = np.column_stack([choices.second, choices.first]).ravel()
    lag = np.column_stack([choices.lag, choices.back_lag]).ravel()
    arcs = np.zeros(4 * count, _ARC)
    arcs["source"] = np.column_stack([2 * before, 2 * after + 1]).ravel()
    arcs["target"] = np.column_stack([2 * after, 2 * before + 1]).ravel()
    arcs["weight"] = np.column_stack([lag, lag - duration[before] + duration[after]]).ravel()
    arcs["guard"] = task_sides + np.arange(4 * count) // 2
    arcs["resource"] = choices.resource.repeat(4)
    by_source = arcs["source"].argsort(kind="stable")
    first_arc = offsets(np.bincount(arcs["source"], minlength=task_sides))

    sides = np.zeros(task_sides + 2 * count, _SIDE)
    notes = np.zeros(len(sides), _NOTE)
    sides["length"], notes["event"], notes["needed"] = -1, -1, UNNEEDED
    tasks = sides[:task_sides]
    tasks["bound"] = np.column_stack([instance.release[choices.job], np.full(len(duration), -NEVER // 2)]).ravel()
    tasks["length"] = duration.repeat(2)
    notes["first_arc"][:task_sides], notes["last_arc"][:task_sides] = first_arc[:-1], first_arc[1:]
    notes["activity"][task_sides::2] = (duration[choices.first] + duration[choices.second]) / duration.max() / 1000

    clauses = min(50_000, 1000 + 60 * count)
    control = np.zeros(1, _CONTROL)
    control["task_sides"], control["open_choices"], control["bump"] = task_sides, count, 1.0
    control["room"], control["lifetime"], control["restart_gap"] = ROOM, LIFETIME, RESTART_GAP
    return Learner(
        control,
        sides,
        notes,
        arcs.take(by_source),
        by_source.argsort(),
        task_sides + 2 * np.arange(count),
        np.zeros(10_000 + 20 * len(sides), _EVENT),
        np.zeros(count + 1, _LEVEL),
        np.zeros(clauses, _CLAUSE),
        np.zeros(20 * clauses + 4 * len(sides), _LITERAL),
        np.zeros(16 * clauses, _WATCH),
        np.zeros(8 * len(sides) + 8, _LITERAL),
    )


@inline_kernel
def opposite(state: Learner, side: int, value: int) -> int:
    """The least value of `side ^ 1` that rules out `value` for `side`."""
    negation: int = 1 - value - state.sides[side].length
    return negation


@inline_kernel
def is_false(state: Learner, side: int, value: int) -> bool:
    return bool(state.sides[side ^ 1].bound + value + state.sides[side].length > 0)


@inline_kernel
def is_stuck(state: Learner) -> bool:
    """Whether the trail is full, as when bounds creep round a cycle of tiny tasks in a vast horizon."""
    return bool(state.control[0].events == len(state.trail))


@inner_kernel
def raise_bound(state: Learner, side: int, value: int, kind: int, reason: int, detail: int) -> None:
    control, raised, note = state.control[0], state.sides[side], state.notes[side]
    if is_stuck(state):
        return
    event = state.trail[control.events]
    event.side, event.value, event.before, event.previous = side, value, raised.bound, note.event
    event.level, event.kind, event.reason, event.detail, event.needed = control.level, kind, reason, detail, UNNEEDED
    raised.bound, note.event = value, control.events
    control.events += 1


@inner_kernel
def enforce(state: Learner, side: int, value: int) -> bool:
    """Make a literal true with no decision made, or say that it is false."""
    if is_false(state, side, value):
        return False
    if value > state.sides[side].bound:
        raise_bound(state, side, value, GIVEN, 0, 0)
    return True


@inner_kernel
def backtrack(state: Learner, level: int) -> None:
    control = state.control[0]
    if control.level > level:
        for index in range(control.events - 1, state.levels[level].events - 1, -1):
            event = state.trail[index]
            state.sides[event.side].bound, state.notes[event.side].event = event.before, event.previous
        control.events = control.head = state.levels[level].events
        control.open_choices, control.level = state.levels[level].open_choices, level


@inline_kernel
def cite(state: Learner, count: int, side: int, value: int) -> int:
    """Put a literal on the stack of `count` reasons, and return the new count."""
    state.reasons[count].side, state.reasons[count].value = side, value
    return count + 1
