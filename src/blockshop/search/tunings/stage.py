"""Choosing families and searching their bundles, as a stage of the search."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.schedule import Splitting
from blockshop.search.core import Core
from blockshop.search.dispatch.draft import first_draft
from blockshop.search.incumbent import Incumbent
from blockshop.search.stage import SLICE, Seat, Stage, Steps, Turn, fresh_start, taking_turns
from blockshop.search.tunings.bundles import bundle, busy_times, single_labels, whole_labels
from blockshop.search.tunings.choosing import Choosing

_CHOOSING_SHARE = 3.0
_BUNDLING_SHARE = 0.5
_BUNDLING_EFFORT = 50  # for each operation, to make the bundles


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    """The first worker chooses the families, and searches their bundles unsplit, since a split undoes the choice.

    Every worker also searches the bundles under the instance's own splitting, which suits full machines better.
    """
    if not core.instance.rules & {"tuning", "switching"} or not core.instance.shares_transmitters:
        return
    choosing, delay = core.shared.setdefault("choosing", Choosing(core)), fresh_start(core)
    if seat.is_first and not choosing.is_over:
        yield Turn(choosing.steps(), _CHOOSING_SHARE, delay)
        yield Turn(_bundling(core, seat, choosing, "none"), _BUNDLING_SHARE, delay)
    yield Turn(_bundling(core, seat, choosing, core.splitting), _BUNDLING_SHARE, delay)


def _bundling(core: Core, seat: Seat, choosing: Choosing, splitting: Splitting) -> Steps:
    """Search the bundles of the best families, and begin anew when there are better ones."""
    patience = 3 * _BUNDLING_EFFORT * core.instance.operation_count
    while True:
        version, spent = choosing.version, 0
        for effort in _searching(core, seat, choosing, splitting) if version or splitting == core.splitting else ():
            yield effort
            spent += effort
            if choosing.version != version and spent > patience:
                break
        while not choosing.is_over and choosing.version == version:
            yield SLICE
        if choosing.version == version:
            return


def _labels(core: Core, choosing: Choosing) -> Ints:
    """For each transmitter, the quickest of its family, whole jobs and single machines.

    It also takes single machines if they still end by the bound: it then has few bundles, which fit in anywhere.
    """
    instance = core.instance
    if core.splitting != "free":
        return whole_labels(instance) if core.splitting == "none" else single_labels(instance)
    options = [single_labels(instance), whole_labels(instance)] + ([choosing.labels()] if choosing.version else [])
    times = np.array([busy_times(instance, label) for label in options])
    times[0, times[0] <= core.bound] = -instance.tuning
    label: Ints = np.choose(times.argmin(axis=0)[instance.transmitter[instance.operation_job]], options)
    return label


def _searching(core: Core, seat: Seat, choosing: Choosing, splitting: Splitting) -> Steps:
    """The same heuristics on the bundled instance, for as long as its bound leaves room for an improvement."""
    bundles, setup = bundle(core.instance, _labels(core, choosing)), _BUNDLING_EFFORT * core.instance.operation_count
    inner = Incumbent(bundles.instance, splitting, core.incumbent.budget)
    is_alike = splitting == core.splitting and bundles.instance.operation_count > 0.9 * core.instance.operation_count
    if is_alike or inner.is_refuted or inner.bound > core.ceiling:
        yield setup
        return
    inner_core = Core(inner, first_draft(inner, seat.seed + seat.worker))
    heuristics = seat.keeping(lambda stage: stage.method != "exact" and stage is not BUNDLING)
    for effort in chain([setup], taking_turns(inner, heuristics.turns(inner_core))):
        if inner.starts is not None and inner.makespan is not None and inner.makespan <= core.ceiling:
            core.offer(bundles.unbundled(inner.starts), "search")
        if inner.bound > core.ceiling:
            return
        yield effort


BUNDLING = Stage(
    name="bundling",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
