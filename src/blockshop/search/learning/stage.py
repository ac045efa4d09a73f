"""Clause learning as two stages of the search: one lowers the makespan, and one raises the bound."""

from collections.abc import Generator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.search.core import Core
from blockshop.search.learning.branching import EXHAUSTED, SOLVED, STUCK, UNDECIDED, explore, tighten
from blockshop.search.learning.choices import Choices, choices_of, is_exact
from blockshop.search.learning.state import Learner, new_learner
from blockshop.search.stage import SLICE, Steps

_SET_UP = 100  # the effort of making a learner, for each choice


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
        core.rule_out(target, "an exhaustive search")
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
