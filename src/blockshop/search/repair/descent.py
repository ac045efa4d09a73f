"""The loop of conflict repair: try a move on a clashing operation, and if it gains nothing, weigh its clashes more."""

from blockshop.jit import bare_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.repair.clashes import find_clashes
from blockshop.search.repair.reinsertion import reinsert
from blockshop.search.repair.relocation import jolt, relocate
from blockshop.search.repair.state import MOST_LIFTED, WIDEST_WINDOW, Repairer, fade

_MEMORY = 0.9  # the share of the weights that is kept, each time they have been raised once for each operation
_MOST_FAILURES = 100  # in one place. No weight ends a clash that needs both its operations to move at once


@bare_kernel
def descend(state: Repairer, chance: Ints, effort: int) -> bool:
    """Work for about so much effort, and say whether every clash is gone."""
    control = state.control[0]
    control.effort = 0
    while control.suspects and control.effort < effort:
        position = below(chance, control.suspects)
        number = state.suspects[position]
        if not find_clashes(state, number, 0.0):
            control.suspects -= 1
            state.suspects[position], state.operations[number].suspected = state.suspects[control.suspects], False
            continue
        if relocate(state, number, chance):
            continue
        lifted = MOST_LIFTED - 1 - below(chance, 3)  # a window with just one more is lifted whole
        if not reinsert(state, number, lifted, lifted + below(chance, WIDEST_WINDOW - lifted + 1), chance):
            find_clashes(state, number, 1.0)
            state.operations[number].stuck += 1
            if state.operations[number].stuck > _MOST_FAILURES:
                jolt(state, number, chance)
            control.raises += 1
            if control.raises > len(state.operations):
                fade(state, _MEMORY)
    return bool(control.suspects == 0)
