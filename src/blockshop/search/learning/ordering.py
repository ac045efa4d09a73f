"""Clause learning as the stages see it: it finds an order that meets some due times, or shows that none does."""

from collections.abc import Callable, Generator
from typing import TypeAlias

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.search.learning.branching import EXHAUSTED, UNDECIDED, explore, tighten
from blockshop.search.learning.choices import Choices
from blockshop.search.learning.state import new_learner
from blockshop.search.stage import SLICE

Attempt: TypeAlias = Generator[int, None, int]  # yields its effort as a stage does, and returns its outcome

_SET_UP, _SET_UP_PER_CHOICE = 20_000, 60  # the effort of listing the choices and making a learner


class Ordering:
    """A search among `choices`. It keeps what it has learnt between attempts, so due times may only fall."""

    def __init__(self, instance: Instance, choices: Choices, variant: int = 0) -> None:
        """Each `variant` but 0 begins with other choices, and the odd ones try first what the even ones try last."""
        self.choices, self.duration = choices, instance.duration[choices.job]
        self.state = new_learner(instance, choices)
        self._deadline = instance.deadline[choices.job]
        self._effort = _SET_UP + _SET_UP_PER_CHOICE * len(choices.first)
        self._is_contrary = bool(variant % 2)
        if variant:
            self.state.notes["activity"] *= np.random.default_rng(variant).exponential(size=len(self.state.notes))

    def due_by(self, target: int) -> Ints:
        """When each task must end in a schedule no longer than `target`."""
        return np.minimum(self._deadline, target)

    def prefer(self, starts: Ints) -> None:
        """Try first the options that come nearest to these starts of the operations, which need not be valid."""
        choices, start = self.choices, np.empty_like(self.duration)
        start[choices.task] = starts
        takes_second = start[choices.second] <= start[choices.first]
        self.state.notes["phase"][2 * len(start) :: 2] = takes_second != self._is_contrary

    def attempt(self, due: Ints, patience: float, is_wanted: Callable[[], bool] = lambda: True) -> Attempt:
        """Search until there is an outcome, so much effort is spent, or the answer is no longer wanted."""
        effort, self._effort = self._effort, SLICE // 10
        yield effort
        outcome = UNDECIDED if tighten(self.state, due) else EXHAUSTED
        while outcome == UNDECIDED and patience > 0 and is_wanted():
            outcome = explore(self.state, SLICE)
            effort = int(self.state.control["effort"][0])
            patience -= effort
            if outcome == UNDECIDED:
                yield effort
            else:
                self._effort += effort
        return outcome

    def starts(self) -> Ints:
        """The start of each operation, just after an attempt that is solved."""
        starts: Ints = self.state.sides["bound"][2 * self.choices.task]
        return starts
