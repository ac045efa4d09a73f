"""The list of stages, and the threads that run them."""

import threading
from collections.abc import Iterator
from itertools import chain

from blockshop.search.bundling import bundle
from blockshop.search.core import Core
from blockshop.search.cpsat.stage import CP_SAT
from blockshop.search.dispatch.stage import DISPATCH, first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.learning.choices import count_choices, is_exact
from blockshop.search.learning.stage import bounding, improving
from blockshop.search.options import SearchOptions
from blockshop.search.packing.stage import packing
from blockshop.search.repair.stage import REPAIR
from blockshop.search.stage import (
    EFFORT_PER_ITERATION,
    SECOND,
    SMALL_SHARE,
    Method,
    Seat,
    Stage,
    Steps,
    Turn,
    fresh_start,
    taking_turns,
)

_BUNDLE_SHARE = 0.5
_BUNDLE_EFFORT = 50  # for each operation, to make the bundles


def _searching_bundles(core: Core, seat: Seat) -> Steps:
    """The same heuristics on the bundled instance, for as long as its bound leaves room for an improvement."""
    bundles = bundle(core.instance, core.splitting, core.bound)
    if bundles.instance.operation_count > 0.9 * core.instance.operation_count:
        return
    inner = Incumbent(bundles.instance, core.splitting, core.incumbent.budget)
    if inner.bound > core.ceiling:
        return
    inner_core = Core(inner, first_draft(inner, seat.seed + seat.worker))
    heuristics = seat.keeping(lambda stage: stage.method != "exact" and stage is not BUNDLING)
    steps = taking_turns(inner, heuristics.turns(inner_core))
    for effort in chain([_BUNDLE_EFFORT * core.instance.operation_count], steps):
        if inner.starts is not None and inner.makespan is not None and inner.makespan <= core.ceiling:
            core.offer(bundles.unbundled(inner.starts), "search")
        if inner.bound > core.ceiling:
            return
        yield effort


def _bundling_turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if core.instance.tuning:
        yield Turn(_searching_bundles(core, seat), _BUNDLE_SHARE, fresh_start(core))


BUNDLING = Stage(
    name="bundling",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning"}),
    turns=_bundling_turns,
)


def _packing_turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if core.splitting != "full":
        share = 2.0 if core.splitting == "none" else SMALL_SHARE
        yield Turn(packing(core, seat.seed, f"packing {seat.worker}"), share, fresh_start(core))


PACKING = Stage(
    name="packing",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning"}),
    turns=_packing_turns,
)

_MOST_CHOICES = 100_000
_EVEN_CHOICES = 1_200  # with about so many choices, clause learning and repair do equally well


def _learning_turns(core: Core, seat: Seat) -> Iterator[Turn]:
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


def _learning_proves(core: Core) -> bool:
    return count_choices(core.instance, core.splitting) <= _MOST_CHOICES and is_exact(core.instance, core.splitting)


LEARNING = Stage(
    name="clause learning",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning"}),
    turns=_learning_turns,
    proves=_learning_proves,
)

STAGES = (DISPATCH, BUNDLING, REPAIR, PACKING, LEARNING, CP_SAT)
"""Of two stages with the same delay, the earlier goes first."""

METHODS: dict[str, tuple[Method, ...]] = {
    "auto": ("dispatch", "search", "exact"),
    "dispatch": ("dispatch",),
    "search": ("dispatch", "search"),
    "exact": ("exact",),
}
"""The stages that each `algorithm` runs."""


def run_portfolio(core: Core, options: SearchOptions, last_resort: Steps | None = None) -> None:
    """Search on the workers' threads until the incumbent is done, or no stage has anything left to try.

    This thread only waits, so that it sees Ctrl-C and the time limit however long a stage takes over one step.
    """
    incumbent, failures, ended = core.incumbent, list[BaseException](), threading.Semaphore(0)
    stages = tuple(stage for stage in STAGES if stage.method in METHODS[options.algorithm])
    workers = options.threads

    def work(worker: int) -> None:
        try:
            turns = Seat(stages, options.seed, worker, workers).turns(core)
            if last_resort is not None and worker == 0:
                turns.append(Turn(last_resort, 1.0, SECOND / 20 + 200 * core.instance.operation_count))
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
