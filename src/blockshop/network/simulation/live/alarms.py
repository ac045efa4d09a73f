"""An alarm for each sender, as the leaves of a tree in which entry `n` is the earlier of `2n` and `2n + 1`."""

import numpy as np

from blockshop.jit import inline_kernel
from blockshop.model.arrays import Ints
from blockshop.network.simulation.packets import NEVER

EARLIEST = 1


def no_alarms(nodes: int) -> Ints:
    return np.full(2 * nodes, NEVER)


@inline_kernel
def set_alarm(alarms: Ints, node: int, time: int) -> None:
    place = len(alarms) // 2 + node
    alarms[place] = time
    while place > EARLIEST:
        time = min(time, alarms[place ^ 1])
        place >>= 1
        alarms[place] = time


@inline_kernel
def first_to_ring(alarms: Ints) -> int:
    place, nodes = EARLIEST, len(alarms) // 2
    while place < nodes:
        place = 2 * place + int(alarms[2 * place] != alarms[place])
    return place - nodes
