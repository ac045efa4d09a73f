"""Stacking as a stage of the search: many short runs, each of which puts first the jobs that the last ones left over.

It suits machines that must be filled with next to no gap, since a tight target prunes the most. It proves nothing.
"""

from collections.abc import Generator, Iterator

import numpy as np

from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.learning.choices import MOST_CHOICES, count_choices
from blockshop.search.stacking.backtracking import EXHAUSTED, SOLVED, UNDECIDED, stack
from blockshop.search.stacking.state import new_stacker, restart
from blockshop.search.stage import SECOND, SLICE, Seat, Stage, Steps, Turn

_FAILURES = 200  # that the shortest runs may meet
_LENGTH, _NOISE, _BLAME = 0.1, 0.05, 0.2  # what these add to a job's priority, beside the logarithm of its width
_MEMORY = 0.98  # the share of the blame that one run hands to the next
_EFFORT_PER_CALL = 2_000
_MOST_JOBS, _MOST_SHOP_JOBS = 2_000, 100
_SHARE, _SHOP_SHARE = 3.0, 1.0


class _Runs:
    """Runs of the search, and the blame that they have put on each job."""

    def __init__(self, core: Core, seed: int, stream: str) -> None:
        self._core, self._state = core, new_stacker(core.instance)
        self.random = np.random.default_rng(generator(seed, stream))
        self._priority = np.log(core.instance.fanout) + _LENGTH * np.log(core.instance.duration)
        self._blame, self._count = np.zeros(core.instance.job_count), 0
        self._widths_differ = bool(np.ptp(core.instance.fanout))

    def aim_at(self, target: int) -> Generator[int, None, int]:
        """One run, which offers any schedule that it finds. Every second run is twice as long, and so on."""
        core, state, outcome = self._core, self._state, UNDECIDED
        self._count += 1
        restart(state, core.instance.release, target)
        state.jobs["priority"] = self._priority + self._blame + self.random.logistic(0, _NOISE, len(self._blame))
        while outcome == UNDECIDED and state.control["failures"][0] < _FAILURES * (self._count & -self._count):
            outcome = stack(state, SLICE)
            if outcome == SOLVED:
                core.offer(state.jobs["head"][core.instance.operation_job], "search")
            yield int(state.control["effort"][0]) + _EFFORT_PER_CALL
        if self._widths_differ:  # otherwise blame would swamp the durations, which are the better guide
            self._blame = _MEMORY * self._blame + _BLAME * state.jobs["blame"] / (1 + state.jobs["blame"].max())
        state.lanes["weight"] = 1 + (state.lanes["weight"] - 1) / 2
        return outcome


def stacking_to_the_bound(core: Core, seed: int, stream: str) -> Steps:
    """Aim at the bound, unless that turns out to be beyond reach."""
    runs = _Runs(core, seed, stream)
    while (yield from runs.aim_at(core.bound)) != EXHAUSTED:
        pass


def stacking_downwards(core: Core, seed: int, stream: str) -> Steps:
    """Aim anywhere below the best schedule, but mostly near it. A lower target prunes more, and so may be no harder."""
    runs, lowest = _Runs(core, seed, stream), 0
    while (gap := core.ceiling + 1 - max(lowest, core.bound)) > 0:
        target = core.ceiling - int(gap * runs.random.random() ** 3)
        if (yield from runs.aim_at(target)) == EXHAUSTED:
            lowest = target + 1


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    """It leads when no job may split. When no job can, as in a small open shop, it helps if the rest take long."""
    instance, stream = core.instance, f"stacking {seat.worker}"
    is_shop = instance.operation_count == instance.job_count <= _MOST_SHOP_JOBS and seat.is_second
    if instance.job_count > _MOST_JOBS or not (core.splitting == "none" or is_shop):
        return
    if (pairs := count_choices(instance, "none")) > MOST_CHOICES:
        return
    if core.splitting == "none":
        delay = SECOND / 500 + 100 * pairs / _SHARE
        yield Turn(stacking_to_the_bound(core, seat.seed, stream), _SHARE, delay)
        yield Turn(stacking_downwards(core, seat.seed, f"{stream} downwards"), _SHARE, delay)
    else:
        yield Turn(stacking_downwards(core, seat.seed, stream), _SHOP_SHARE, SECOND / 5)


STACKING = Stage(
    name="stacking",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "switching"}),
    turns=_turns,
)
