"""Theorem 4.7: every instance with a load of at most 9 has a normal schedule."""

import numpy as np

from blockshop.algorithms.algorithm import NORMAL, Algorithm
from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.model.ticks import format_time

_LONGEST_LOAD = 9


def short(instance: Instance) -> Result:
    """Give each length its own slots, which do not overlap, and let every machine fill them, longest job first.

    Precondition: a plain instance whose load is at most 9 times the greatest common divisor of its durations.
    Guarantee: the makespan is the load (Theorem 4.7).
    Cost: a sort of the operations, and a pass over the machines for each of at most 23 slots.
    """
    return ALGORITHM.run(instance)


def slots(length: int, load: int) -> range:
    """Where a job of this length may start: counted from time 0, or back from the load."""
    if length in (1, 2, 4) or (length, load) == (5, 8):
        return range(0, load - length + 1, length)
    return range(load - length, -1, -length)


def _unit(instance: Instance) -> int:
    """The greatest common divisor of the durations, which the first few usually settle."""
    return 1 if np.gcd.reduce(instance.duration[:64]) == 1 else int(np.gcd.reduce(instance.duration))


def _condition(instance: Instance) -> str | None:
    unit = _unit(instance)
    if instance.load <= _LONGEST_LOAD * unit:
        return None
    load, divisor = (format_time(time, instance.tick) for time in (instance.load, unit))
    return (
        f"it needs load / gcd of the durations ≤ {_LONGEST_LOAD}, and here that is "
        f"{load} / {divisor} = {instance.load // unit}"
    )


def _build(instance: Instance) -> Ints:
    unit = _unit(instance)
    load, lengths = instance.load // unit, instance.operation_duration // unit
    order = order_by(lengths, instance.operation_machine)
    first = offsets(np.bincount(lengths, minlength=load + 1))
    busy = np.zeros(len(instance.machines), dtype=np.int64)  # a bit for each unit of time
    starts = np.empty_like(lengths)
    for length in range(load, 0, -1):
        waiting = order[first[length] : first[length + 1]]
        machine = instance.operation_machine[waiting]
        for start in slots(length, load):
            slot = (2**length - 1) << start
            takes = (np.diff(machine, prepend=-1) > 0) & (busy[machine] & slot == 0)
            starts[waiting[takes]] = start * unit
            busy[machine[takes]] |= slot
            waiting, machine = waiting[~takes], machine[~takes]
    return starts


ALGORITHM = Algorithm(name="short", theorem="Theorem 4.7", guarantee=NORMAL, condition=_condition, build=_build)
