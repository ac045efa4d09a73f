"""Theorem 3.2 under condition (7): all machines run one balanced order, each from its own point on a circle."""

import numpy as np

from blockshop.algorithms.aggregates import by_longest_operation
from blockshop.algorithms.balancing import steinitz_order
from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance


def cyclic_shift(instance: Instance) -> Ints | None:
    """The starts of a normal schedule, or None. It is proved to succeed when load ≥ (m² + m − 1) × longest duration."""
    load, used = instance.load, instance.machine_loads.nonzero()[0]
    machines = len(used)
    longest = max(int(instance.duration.max()), load // (machines**2 + machines - 1))
    glued = by_longest_operation(instance, longest)
    column = used.searchsorted(glued.machine)
    work = np.zeros((glued.size, machines), dtype=np.int64)
    work[glued.aggregate, column] = glued.duration

    # Dummy jobs bring every machine up to the load, so the differences between neighbours sum to zero.
    spare = load - instance.machine_loads[used]
    dummies = (spare - np.arange(0, spare.max(), longest)[:, None]).clip(0, longest)
    work = np.vstack([work, dummies])
    order = steinitz_order(np.diff(work, axis=1).astype(np.float64))

    # done[k, i] is machine i's work on the first k jobs. If machine i + 1 begins lead[i] further round the circle
    # than machine i, it is through with every job before machine i gets to it.
    done = np.vstack([np.zeros(machines, dtype=np.int64), work[order].cumsum(axis=0)])
    lead = (np.roll(done, -1, axis=1)[1:] - done[:-1]).max(axis=0).tolist()
    cuts, earliest = [], 0
    for machine in range(machines):
        cuts.append(int(done[done[:, machine].searchsorted(earliest), machine]))
        earliest = cuts[-1] + lead[machine]
        if earliest > load:
            return None
    place = order.argsort()[glued.aggregate]
    return glued.unglued((done[place, column] - np.array(cuts)[column]) % load)
