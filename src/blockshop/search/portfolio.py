"""Which stages search, and how they share the workers."""

import threading
from itertools import chain
from typing import Literal, TypeAlias

from blockshop.search.bundling import bundle
from blockshop.search.core import Core
from blockshop.search.cpsat.stage import count_pairs, proving
from blockshop.search.dispatch.stage import dispatching, first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.learning.choices import count_choices, is_exact
from blockshop.search.learning.stage import bounding, improving
from blockshop.search.packing.stage import packing
from blockshop.search.problem import NEVER
from blockshop.search.repair.stage import repairing
from blockshop.search.stage import EFFORT_PER_ITERATION, Steps, Turn, taking_turns

Stages: TypeAlias = Literal["auto", "dispatch", "search", "exact"]

_MOST_CHOICES = 100_000
_EVEN_CHOICES = 1_200  # with about so many choices, clause learning and repair do equally well
_EVEN_PAIRS = 2_000  # likewise for the constraints of CP-SAT
_SMALL_SHARE = 0.05
_BUNDLE_SHARE = 0.5
_BUNDLE_EFFORT = 50  # for each operation, to make the bundles
_RESTART_EFFORT = 100  # for each operation, before repair begins
_FAR = 1.05  # a first schedule so many times the bound is packed or bundled before anything else
_DISPATCH_RUNS = 200  # when dispatch runs alone
_SECOND = 60_000_000  # of effort, roughly


def run_portfolio(core: Core, stages: Stages, seed: int, workers: int, last_resort: Steps | None) -> None:
    """Search on so many threads until the incumbent is done, or no stage has anything left to try.

    This thread only waits, so that it sees Ctrl-C and the time limit however long a stage takes over one step.
    """
    incumbent, failures, ended = core.incumbent, list[BaseException](), threading.Semaphore(0)

    def work(worker: int) -> None:
        try:
            turns = _heuristic_turns(core, stages, seed, worker)
            if stages in ("auto", "exact"):
                turns += _exact_turns(core, seed, worker, workers, alone=stages == "exact")
            if last_resort is not None and worker == 0:
                turns.append(Turn(last_resort, 1.0, _SECOND / 20 + 200 * core.instance.operation_count))
            for effort in taking_turns(incumbent, turns):
                incumbent.budget.iterations_left -= effort / EFFORT_PER_ITERATION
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


def _heuristic_turns(core: Core, stages: Stages, seed: int, worker: int, *, may_bundle: bool = True) -> list[Turn]:
    """Every worker runs these, each with its own random numbers."""
    if stages == "exact":
        return []
    restarts = dispatching(core, seed, f"dispatch {worker}", _DISPATCH_RUNS if stages == "dispatch" else NEVER)
    if stages == "dispatch":
        return [Turn(restarts, 1.0)]
    head_start = _RESTART_EFFORT * core.instance.operation_count / _SMALL_SHARE
    fresh_start = -2 * head_start if core.has_schedule and core.ceiling > _FAR * core.bound else 0
    turns = [Turn(restarts, _SMALL_SHARE, -head_start)]
    if may_bundle and core.instance.tuning:
        turns.append(Turn(_searching_bundles(core, seed, worker), _BUNDLE_SHARE, fresh_start))
    if core.splitting != "none":  # repair moves one machine at a time, so it must split
        turns.append(Turn(repairing(core, seed, f"repair {worker}"), 1.0))
    if core.splitting != "full":
        share = 2.0 if core.splitting == "none" else _SMALL_SHARE
        turns.append(Turn(packing(core, seed, f"packing {worker}"), share, fresh_start))
    return turns


def _searching_bundles(core: Core, seed: int, worker: int) -> Steps:
    """The same heuristics on the bundled instance, for as long as its bound leaves room for an improvement."""
    bundles = bundle(core.instance, core.splitting, core.bound)
    if bundles.instance.operation_count > 0.9 * core.instance.operation_count:
        return
    inner = Incumbent(bundles.instance, core.splitting, core.incumbent.budget)
    if inner.bound > core.ceiling:
        return
    inner_core = Core(inner, first_draft(inner, seed + worker))
    steps = taking_turns(inner, _heuristic_turns(inner_core, "search", seed, worker, may_bundle=False))
    for effort in chain([_BUNDLE_EFFORT * core.instance.operation_count], steps):
        if inner.starts is not None and inner.makespan is not None and inner.makespan <= core.ceiling:
            core.offer(bundles.unbundled(inner.starts), "search")
        if inner.bound > core.ceiling:
            return
        yield effort


def _exact_turns(core: Core, seed: int, worker: int, workers: int, *, alone: bool) -> list[Turn]:
    """The first worker looks for a proof of the optimum, and the second for better bounds.

    Beside the heuristics, a stage's share falls with the size of its model, and it waits for about as long as
    setting up that model takes.
    """
    choices, turns = max(1, count_choices(core.instance, core.splitting)), []
    share = 2.0 if alone or core.splitting == "none" else min(10.0, (_EVEN_CHOICES / choices) ** 1.5)
    cp_share = 1.0 if alone else min(1.0, _EVEN_PAIRS / count_pairs(core))
    if not core.has_schedule:  # deadlines that defeat dispatch leave little freedom, which suits an exact search
        share, cp_share = max(share, 1.0), 1.0
    learns = choices <= _MOST_CHOICES
    if learns and worker == 0:
        turns.append(Turn(improving(core), share, 0 if alone else _SECOND / 1000 + 100 * choices / share))
    if worker == min(1, workers - 1):
        if learns:
            turns.append(Turn(bounding(core), share / 10, _SECOND / 50 + 1000 * choices / share))
        if learns and is_exact(core.instance, core.splitting):  # it then nearly always has its proof before CP-SAT
            turns.append(Turn(proving(core, seed), cp_share / 5, _SECOND * (2 + 0.5 / cp_share)))
        else:
            turns.append(Turn(proving(core, seed), 2 * cp_share, _SECOND * 0.05 / cp_share))
    return turns
