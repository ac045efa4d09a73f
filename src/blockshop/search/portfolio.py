"""Which stages search, and how they share the workers."""

import threading
from dataclasses import dataclass
from typing import Literal, TypeAlias

from blockshop.search.core import Core
from blockshop.search.exact.stage import count_pairs, proving
from blockshop.search.learning.choices import choices_of, count_choices
from blockshop.search.learning.stage import bounding, improving
from blockshop.search.repair.stage import repairing
from blockshop.search.dispatch.stage import dispatching
from blockshop.search.stage import EFFORT_PER_ITERATION, Steps

Stages: TypeAlias = Literal["auto", "dispatch", "search", "exact"]

_MOST_CHOICES = 60_000
_EVEN_CHOICES = 1_200  # with about so many choices, clause learning and repair do equally well
_DISPATCH_RUNS = 200  # for dispatch alone
_SECOND = 100_000_000  # of effort


@dataclass
class _Turn:
    steps: Steps
    share: float
    spent: float = 0.0  # effort divided by share: the stage with the least goes next


def run_portfolio(core: Core, stages: Stages, seed: int, workers: int, last_resort: Steps | None) -> None:
    """Search on so many threads until the incumbent is done, or no stage has anything left to try.

    This thread only waits, so that it sees Ctrl-C and the time limit however long a stage takes over one step.
    """
    incumbent, failures, ended = core.incumbent, list[BaseException](), threading.Semaphore(0)

    def work(worker: int) -> None:
        try:
            turns = _turns(core, stages, seed, worker, workers)
            if last_resort is not None and worker == 0:
                turns.append(_Turn(last_resort, 1.0, _SECOND / 20 + 200 * core.instance.operation_count))
            _take_turns(core, turns)
        except BaseException as failure:
            failures.append(failure)
        ended.release()

    for worker in range(workers):
        threading.Thread(target=work, args=(worker,), name=f"blockshop-{worker}").start()
    working = workers
    while working and not (failures or incumbent.is_settled) and incumbent.budget.seconds_left > 0:
        working -= ended.acquire(timeout=min(max(incumbent.budget.seconds_left, 0), 0.05))
    if failures:
        raise failures[0]


def _turns(core: Core, stages: Stages, seed: int, worker: int, workers: int) -> list[_Turn]:
    """One worker's stages. Every worker repairs; the first also looks for proofs, and the second for bounds."""
    turns = []
    may_repair = stages in ("auto", "search") and core.splitting != "none"
    if may_repair:
        turns.append(_Turn(repairing(core, seed, f"repair {worker}"), 1.0))
    if stages != "exact":
        restarts = dispatching(core, seed, f"dispatch {worker}")
        turns.append(_Turn(restarts if stages != "dispatch" else _first(restarts), 0.05 if may_repair else 1.0))
    if stages in ("auto", "exact"):
        choices = count_choices(core.instance, core.splitting)
        share = min(10.0, (_EVEN_CHOICES / max(choices, 1)) ** 1.5) if may_repair else 2.0
        learns = choices <= _MOST_CHOICES
        if learns and worker == 0:
            turns.append(_Turn(improving(core), share, 0.0 if share > 0.5 else choices * 100 / share))
        if worker == min(1, workers - 1):
            if learns:
                turns.append(_Turn(bounding(core), share / 10, _SECOND / 50 + choices * 1000 / share))
            proves = learns and choices_of(core.instance, core.splitting).is_exact
            share = min(1.0, 2000 / count_pairs(core)) * (0.2 if proves else 2.0)
            wait = (
                0.0
                if not learns and stages == "exact"
                else (2 * _SECOND if proves else _SECOND / 10) + _SECOND / 20 / share
            )
            turns.append(_Turn(proving(core, seed, 0.1), share, wait))
    return turns


def _first(steps: Steps) -> Steps:
    runs = 0
    while runs < _DISPATCH_RUNS:
        effort = next(steps)
        runs += effort > 0
        yield effort


def _take_turns(core: Core, turns: list[_Turn]) -> None:
    incumbent = core.incumbent
    while turns and not incumbent.is_done:
        turn = min(turns, key=lambda turn: turn.spent)
        effort = next(turn.steps, None)
        if effort is None:
            turns.remove(turn)
        else:
            turn.spent += effort / turn.share
            incumbent.budget.iterations_left -= effort / EFFORT_PER_ITERATION
