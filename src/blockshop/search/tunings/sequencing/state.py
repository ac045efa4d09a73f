"""The state of the search: a path of partial schedules, and a memory of others."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import record
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.search.problem import Records
from blockshop.search.tunings.sequencing.blocks import Blocks

WAYS = 8  # how many partial schedules are remembered under one hash

_SENDER = record("left tuned free")


class Path(NamedTuple):
    """Row `d` of the first five arrays is about the partial schedule of `d` blocks."""

    steps: Records  # its `count` of options, and how many were `tried`; the last of those is the next block
    options: Records
    senders: Records
    machine_free: Ints
    machine_work: Ints  # that is left
    # About the last of them: how soon each transmitter can send at all or after retuning, and each machine receive.
    sender_soonest: Records
    machine_soonest: Ints
    control: Records


class Memory(NamedTuple):
    """Partial schedules that have been searched. A new one may take the place of an old one."""

    senders: Records
    machine_free: Ints


def new_path(instance: Instance, blocks: Blocks, target: int) -> Path:
    depth, senders, machines = instance.operation_count + 1, len(blocks.first) - 1, blocks.machine.max() + 1
    path = Path(
        np.zeros(depth, record("count tried")),
        np.zeros((depth, len(blocks.table)), record("block start sender end")),
        np.zeros((depth, senders), _SENDER),
        np.zeros((depth, machines), np.int64),
        np.zeros((depth, machines), np.int64),
        np.zeros(senders, record("any retuned")),
        np.zeros(machines, np.int64),
        np.zeros(1, record("depth target visits is_new")),
    )
    path.senders["left"][0] = np.bitwise_or.reduceat(blocks.table["operations"], blocks.first[:-1])
    path.senders["tuned"][0], path.senders["free"][0] = -1, -instance.tuning
    path.machine_work[0] = instance.machine_loads[instance.machine_loads > 0]
    path.control["target"], path.control["is_new"] = target, 1
    return path


def new_memory(path: Path, words: int) -> Memory:
    senders, machines = path.senders.shape[1], path.machine_free.shape[1]
    size = max(1, words // (3 * senders + machines) // WAYS) * WAYS
    return Memory(np.zeros((size, senders), _SENDER), np.zeros((size, machines), np.int64))


def starts_of(blocks: Blocks, path: Path) -> Ints:
    """Those of the schedule that the path has just completed."""
    starts = np.zeros(len(path.steps) - 1, np.int64)
    for depth in range(path.control["depth"][0]):
        option = path.options[depth, path.steps["tried"][depth] - 1]
        block = blocks.table[option["block"]]
        starts[blocks.operation[block["first_machine"] : block["last_machine"]]] = option["start"]
    return starts
