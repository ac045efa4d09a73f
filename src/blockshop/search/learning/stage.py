"""Clause learning as two stages of the search: one lowers the makespan, and one raises the bound."""

from collections.abc import Generator, Iterator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.search.core import Core
from blockshop.search.learning.branching import EXHAUSTED, SOLVED, STUCK, UNDECIDED, explore, tighten
from blockshop.search.learning.choices import Choices, choices_of, count_choices, is_exact
from blockshop.search.learning.state import Learner, new_learner
from blockshop.search.stage import SECOND, SLICE, Seat, Stage, Steps, Turn

_SET_UP = 100  # the effort of making a learner, for each choice
_MOST_CHOICES = 100_000
_EVEN_CHOICES = 1_200  # with about so many choices, clause learning and repair do equally well


def improving(core: Core) -> Steps:
    """Look for anything shorter than the best schedule, near that schedule, until there provably is none."""
    choices = choices_of(core.instance, core.splitting)
    state = new_learner(core.instance, choices)
    yield _SET_UP * len(choices.first)
    while (yield from _attempt(core, choices, state, core.ceiling, np.inf)) in (SOLVED, UNDECIDED):
        pass


def bounding(core: Core) -> Steps:
    """Rule out makespans from the bound upwards, in steps that grow while that is easy."""
    choices = choices_of(core.instance, core.splitting)
    step, patience = 1, 10 * SLICE
    while is_exact(core.instance, core.splitting):
        state = new_learner(core.instance, choices)
        yield _SET_UP * len(choices.first)
        target = min(core.bound + step - 1, (core.bound + core.ceiling) // 2)
        outcome = yield from _attempt(core, choices, state, target, patience)
        if outcome == STUCK:
            return
        step, patience = (2 * step, patience) if outcome == EXHAUSTED else (max(1, step // 2), 2 * patience)


def _attempt(core: Core, choices: Choices, state: Learner, target: int, patience: float) -> Generator[int, None, int]:
    """Decide whether `target` can be met, unless patience runs out or another stage meets it first."""
    outcome = UNDECIDED if tighten(state, _steer(core, choices, state, target)) else EXHAUSTED
    while outcome == UNDECIDED and patience > 0 and target <= core.ceiling:
        outcome = explore(state, SLICE)
        effort = int(state.control["effort"][0])
        patience -= effort
        if outcome == UNDECIDED:
            yield effort
    if outcome == SOLVED:
        core.offer(state.sides["bound"][2 * choices.task], "exact")
    elif outcome == EXHAUSTED and is_exact(core.instance, core.splitting):
        if target >= core.instance.horizon:
            core.refute("an exhaustive search")
        else:
            core.raise_bound(target + 1, "an exhaustive search")
    yield SLICE // 10
    return outcome


def _steer(core: Core, choices: Choices, state: Learner, target: int) -> Ints:
    """Prefer the options that the best schedule takes, and return the time by which each task is due."""
    instance = core.instance
    duration, due = instance.duration[choices.job], np.minimum(instance.deadline[choices.job], target)
    starts = np.empty_like(duration)
    starts[choices.task] = core.guide()
    if core.is_reversible:  # Of a schedule and its mirror image, keep the one with the longest task nearer the start.
        longest, ends = duration.argmax(), starts + duration
        due[longest] = min(due[longest], (target + duration[longest]) // 2)
        starts = starts if starts[longest] + ends[longest] <= ends.max() else ends.max() - ends
    state.sides["phase"][2 * len(duration) :: 2] = starts[choices.second] < starts[choices.first] + choices.lag
    return due


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    """The first worker looks for a proof of the optimum, and the second for better bounds.

    Beside the heuristics, the share falls with the size of the model, and the stage waits for about as long as
    setting up that model takes.
    """
    choices, alone = max(1, count_choices(core.instance, core.splitting)), seat.runs_only("exact")
    share = 2.0 if alone or core.splitting == "none" else min(10.0, (_EVEN_CHOICES / choices) ** 1.5)
    if not core.has_schedule:  # deadlines that defeat dispatch leave little freedom, which suits an exact search
        share = max(share, 1.0)
    if choices <= _MOST_CHOICES and seat.is_first:
        yield Turn(improving(core), share, 0 if alone else SECOND / 1000 + 100 * choices / share)
    if choices <= _MOST_CHOICES and seat.is_second:
        yield Turn(bounding(core), share / 10, SECOND / 50 + 1000 * choices / share)


def _proves(core: Core) -> bool:
    return count_choices(core.instance, core.splitting) <= _MOST_CHOICES and is_exact(core.instance, core.splitting)


LEARNING = Stage(
    name="clause learning",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
    proves=_proves,
)
