"""Theorem 3.1: every instance on four machines has a normal schedule."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import TypeAlias

import numpy as np

from blockshop.algorithms.aggregates import by_machine_set
from blockshop.algorithms.algorithm import NORMAL, Algorithm
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance
from blockshop.model.result import Result

Class: TypeAlias = frozenset[int]
"""A glued job, known by its machines, which are numbered 1 to 4."""

_ALL: Class = frozenset({1, 2, 3, 4})

# Figures 5 and 6: the orders on machines 1 to 4, read inward from one end of the schedule. Jab runs on machines
# a and b, and Ja on all but machine a. When p34 ≥ p23 and p14 ≥ p23, at least one row has no clash.
_ORDERS = (
    ("J2 J14", "J1 J23", "J1 J2 J34 J23", "J1 J2 J34 J14"),
    ("J2 J14", "J1 J23", "J1 J23 J2 J34", "J2 J14 J1 J34"),
    ("J2 J14", "J23 J1", "J2 J34 J1 J23", "J2 J34 J1 J14"),
    ("J2 J14", "J23 J1", "J2 J34 J23 J1", "J2 J14 J34 J1"),
)


def four_machines(instance: Instance) -> Result:
    """Glue each class of jobs, pack half of the multi-jobs against each end, and put the simple jobs between.

    Precondition: a plain instance with work on at most 4 machines.
    Guarantee: the makespan is the load (Theorem 3.1).
    Cost: linear in the jobs. After gluing there are at most 15.
    """
    return ALGORITHM.run(instance)


def _condition(instance: Instance) -> str | None:
    machines = np.count_nonzero(instance.machine_loads)
    return f"it needs at most 4 machines, and this instance has work on {machines:,}" if machines > 4 else None


def _build(instance: Instance) -> Ints:
    glued = by_machine_set(instance)
    aggregates = glued.aggregate.tolist()
    machines = (instance.machine_loads > 0).cumsum()[glued.machine].tolist()
    class_of: dict[int, Class] = defaultdict(frozenset)
    for aggregate, machine in zip(aggregates, machines, strict=True):
        class_of[aggregate] |= {machine}
    classes = [class_of[aggregate] for aggregate in aggregates]
    starts = place_classes(dict(zip(classes, glued.duration.tolist(), strict=True)), instance.load)
    return glued.unglued(np.array([starts[operation] for operation in zip(classes, machines, strict=True)]))


def place_classes(durations: Mapping[Class, int], load: int) -> dict[tuple[Class, int], int]:
    """The start of each class on each of its machines. An absent class counts as one that takes no time."""
    duration = defaultdict(int, durations)
    # Inequalities (3) and (4): number the machines so that min(p12, p34) is the largest such minimum.
    a, b, c, d = max(
        [(1, 2, 3, 4), (1, 3, 2, 4), (1, 4, 2, 3)],
        key=lambda roles: min(duration[frozenset(roles[:2])], duration[frozenset(roles[2:])]),
    )
    starts = {(_ALL, machine): 0 for machine in _ALL}
    filled = dict.fromkeys(_ALL, duration[_ALL])
    for (job, machine), depth in _half(duration, (c, d, b, a)).items():
        starts[job, machine] = duration[_ALL] + depth
        filled[machine] += duration[job]
    for machine in _ALL:
        starts[frozenset({machine}), machine] = filled[machine]
    for (job, machine), depth in _half(duration, (a, b, c, d)).items():
        starts[job, machine] = load - depth - duration[job]
    return starts


def _half(duration: Mapping[Class, int], roles: tuple[int, int, int, int]) -> dict[tuple[Class, int], int]:
    """How far from its end each operation of J34, J14, J23, J1 and J2 lies, when `roles` play machines 1 to 4."""
    a, b, c, d = roles
    if duration[frozenset({a, d})] < duration[frozenset({b, c})]:
        a, b, c, d = b, a, d, c
    named = {"J34": {c, d}, "J14": {a, d}, "J23": {b, c}, "J1": {b, c, d}, "J2": {a, c, d}}
    jobs = {name: frozenset(machines) for name, machines in named.items()}
    for row in _ORDERS:
        depth = {}
        for machine, order in zip((a, b, c, d), row, strict=True):
            elapsed = 0
            for name in order.split():
                depth[jobs[name], machine] = elapsed
                elapsed += duration[jobs[name]]
        if not any(
            0 < abs(depth[job, one] - depth[job, other]) < duration[job]
            for job in jobs.values()
            for one, other in combinations(job, 2)
        ):
            break
    return depth


ALGORITHM = Algorithm(name="four-machines", theorem="Theorem 3.1", guarantee=NORMAL, condition=_condition, build=_build)
