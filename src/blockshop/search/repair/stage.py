"""Conflict repair as a stage of the search: which makespan to aim at, and for how long."""

from collections.abc import Iterator

from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.repair.descent import descend
from blockshop.search.repair.state import aim, new_repairer
from blockshop.search.stage import SLICE, Seat, Stage, Steps, Turn

_PATIENCE = 500  # for each operation, the effort that a try may spend without getting closer
_FINE_STEP = 0.005  # of the bound: a step of this size may close the whole gap, and a larger one only a third


def repairing(core: Core, seed: int, stream: str) -> Steps:
    """Squeeze the best schedule by a step, and repair it. A failure shortens the step and buys more patience.

    Small steps get further than aiming straight at the bound, since most of the schedule survives them.
    When even one tick fails, the steps start again from the largest.
    """
    state, chance = new_repairer(core.problem), generator(seed, stream)
    step, patience = core.ceiling, float(_PATIENCE * core.instance.operation_count)
    while (gap := core.ceiling + 1 - core.bound) > 0:
        step = min(step, gap, max(1, gap // 3, int(core.bound * _FINE_STEP)))
        target = max(core.bound, core.ceiling + 1 - step) if core.has_schedule else core.ceiling
        aim(state, core.guide(), target)
        fewest, wasted = core.instance.operation_count, 0
        while wasted < patience and core.bound <= target <= core.ceiling:
            if descend(state, chance, SLICE):
                core.offer(state.operations["start"], "search")
                step *= 2
            suspects, effort = int(state.control["suspects"][0]), int(state.control["effort"][0])
            fewest, wasted = (suspects, 0) if suspects < fewest else (fewest, wasted + effort)
            yield effort
        if wasted >= patience:
            step, patience = max(1, step // 3) if step > 1 else gap, 1.2 * patience


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if core.splitting != "none":  # it moves one machine at a time, so it must split
        yield Turn(repairing(core, seat.seed, f"repair {seat.worker}"), 1.0)


REPAIR = Stage(
    name="conflict repair",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
