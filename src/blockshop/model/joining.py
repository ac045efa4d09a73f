"""Running a group's operations on each machine back to back, as one longer operation."""

from typing import NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by
from blockshop.model.instance import Instance


class Joined(NamedTuple):
    # For each joined operation, sorted by group and then by machine:
    group: Ints
    machine: Ints
    duration: Ints
    # For each original operation, the joined operation that holds it and how far into that it starts:
    holder: Ints
    delay: Ints


def join_operations(instance: Instance, group: Ints) -> Joined:
    """Join the operations that have the same `group` and machine, in job order."""
    order = order_by(group, instance.operation_machine)
    group, machine = group[order], instance.operation_machine[order]
    opens = np.ones(len(order) + 1, dtype=bool)
    opens[1:-1] = (group[1:] != group[:-1]) | (machine[1:] != machine[:-1])
    first = opens.nonzero()[0]
    begin, members = first[:-1], np.diff(first)
    elapsed = offsets(instance.operation_duration[order])
    holder, delay = np.empty_like(order), np.empty_like(order)
    holder[order] = np.arange(len(begin)).repeat(members)
    delay[order] = elapsed[:-1] - elapsed[begin].repeat(members)
    return Joined(group[begin], machine[begin], np.diff(elapsed[first]), holder, delay)
