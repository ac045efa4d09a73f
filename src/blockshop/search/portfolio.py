"""The list of stages."""

from blockshop.search.beam.stage import BEAM
from blockshop.search.core import Core
from blockshop.search.cpsat.stage import CP_SAT
from blockshop.search.dispatch.stage import DISPATCH
from blockshop.search.learning.stage import LEARNING
from blockshop.search.options import SearchOptions
from blockshop.search.packing.stage import PACKING
from blockshop.search.repair.stage import REPAIR
from blockshop.search.rolling.stage import ROLLING
from blockshop.search.stacking.stage import STACKING
from blockshop.search.stage import (
    SECOND,
    Method,
    Seat,
    Steps,
    Turn,
)
from blockshop.search.tunings.sequencing.stage import ANNEALING, BRANCHING
from blockshop.search.tunings.stage import BUNDLING
from blockshop.search.workers import run_workers

_MOST_OPERATIONS = 2_500_000  # over all workers, each of which takes up to 400 bytes for an operation

STAGES = (DISPATCH, ROLLING, BUNDLING, REPAIR, BEAM, PACKING, STACKING, ANNEALING, BRANCHING, LEARNING, CP_SAT)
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
    workers = min(options.threads, max(1, _MOST_OPERATIONS // max(1, core.instance.operation_count)))

    def turns_of(worker: int) -> list[Turn]:
        turns = Seat(stages, options.seed, worker, workers).turns(core)
        if last_resort is not None and worker == 0:
            turns.append(Turn(last_resort, 1.0, SECOND / 20 + 200 * core.instance.operation_count))
        return turns

    run_workers(core.incumbent, turns_of, workers)
