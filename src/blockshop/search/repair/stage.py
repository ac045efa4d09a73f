"""Conflict repair as a stage of the search: which makespan to aim at, and for how long."""

from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.repair.descent import descend
from blockshop.search.repair.state import aim, new_repairer
from blockshop.search.stage import SLICE, Steps

_PATIENCE = 3000  # the effort that the first try may spend on each operation
GROW = 1.5
SHRINK = 3
KEEP = True
UP = 2


def repairing(core: Core, seed: int, stream: str) -> Steps:
    """Aim at the bound first. Each failure shortens the step down from the best makespan, and buys more patience."""
    state, chance = new_repairer(core.problem), generator(seed, stream)
    step, patience = core.ceiling, float(_PATIENCE * core.instance.operation_count)
    starts = core.guide()
    while (ceiling := core.ceiling) >= (bound := core.bound):
        step = min(step, ceiling + 1 - bound)
        target = ceiling + 1 - step if core.has_schedule else ceiling
        aim(state, starts, target)
        spent, solved = 0, False
        while not solved and spent < patience and core.bound <= target <= core.ceiling:
            solved = descend(state, chance, SLICE)
            spent += int(state.control["effort"][0])
            if solved:
                core.offer(state.operations["start"], "search")
            yield int(state.control["effort"][0])
        if solved:
            step *= UP
        elif spent >= patience:
            patience *= GROW
            if step > 1 and KEEP:
                step, starts = max(1, step // SHRINK), state.operations["start"].copy()
                continue
            step = max(1, step // SHRINK)
        starts = core.guide()
