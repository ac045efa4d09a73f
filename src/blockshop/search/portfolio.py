"""The list of stages."""

from collections.abc import Iterator
from itertools import chain

from blockshop.search.bundling import bundle
from blockshop.search.core import Core
from blockshop.search.cpsat.stage import CP_SAT
from blockshop.search.dispatch.stage import DISPATCH, first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.learning.stage import LEARNING
from blockshop.search.options import SearchOptions
from blockshop.search.packing.stage import PACKING
from blockshop.search.repair.stage import REPAIR
from blockshop.search.stage import (
    SECOND,
    Method,
    Seat,
    Stage,
    Steps,
    Turn,
    fresh_start,
    taking_turns,
)
from blockshop.search.workers import run_workers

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
    """Search until the incumbent is done, or no stage has anything left to try."""
    stages = tuple(stage for stage in STAGES if stage.method in METHODS[options.algorithm])

    def turns_of(worker: int) -> list[Turn]:
        turns = Seat(stages, options.seed, worker, options.threads).turns(core)
        if last_resort is not None and worker == 0:
            turns.append(Turn(last_resort, 1.0, SECOND / 20 + 200 * core.instance.operation_count))
        return turns

    run_workers(core.incumbent, turns_of, options.threads)
