"""Jobs that pairwise share a machine or a transmitter. If no job may split, they must run one after another."""

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints
from blockshop.model.instance import Instance

_MOST_JOBS = 1500  # the method takes a job-by-job matrix; of more jobs, it looks at the widest and longest
_MOST_MACHINES = 2000
_SEEDS = 3  # so many of the fullest machines have their jobs extended into a clique


def heavy_clique(instance: Instance) -> Ints:
    """Some jobs of which no two can overlap, chosen greedily for their total duration."""
    jobs = np.argsort(-1.0 * instance.duration * instance.fanout, kind="stable")[:_MOST_JOBS]
    fullest = np.argsort(-instance.machine_loads, kind="stable")[:_MOST_MACHINES]
    column = np.full(len(instance.machines), len(fullest))
    column[fullest] = np.arange(len(fullest))
    runs_on = np.zeros((len(jobs), len(fullest) + 1), dtype=np.float32)
    rows = np.arange(len(jobs)).repeat(instance.fanout[jobs])
    runs_on[rows, column[instance.operation_machine[instance.operations_of(jobs)]]] = 1
    runs_on = runs_on[:, :-1]
    transmitter, weight = instance.transmitter[jobs], instance.duration[jobs].astype(np.float64)
    conflicts = (runs_on @ runs_on.T > 0) | (transmitter[:, None] == transmitter)

    seeds = [np.zeros(len(jobs), dtype=bool), *(runs_on.T[:_SEEDS] > 0)]
    cliques = (jobs[_extend(conflicts, weight, seed)] for seed in seeds)
    return np.sort(max(cliques, key=lambda clique: int(instance.duration[clique].sum())))


def _extend(conflicts: NDArray[np.bool_], weight: NDArray[np.float64], seed: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Add, one at a time, the job that leaves the most weight still able to join."""
    clique, candidates = seed.copy(), conflicts[seed].all(axis=0) & ~seed
    within_reach = weight[candidates] @ conflicts[candidates]
    while candidates.any():
        job = np.where(candidates, within_reach, -np.inf).argmax()
        lost = candidates & ~conflicts[job]
        within_reach -= weight[lost] @ conflicts[lost]
        candidates &= ~lost
        clique[job], candidates[job] = True, False
    return clique
