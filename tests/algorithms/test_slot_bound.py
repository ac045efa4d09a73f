"""The lower bound of docs/beyond.md: no guarantee in terms of the load can be below 21/19."""

from itertools import product

import pytest
from ortools.sat.python import cp_model

LOAD, DURATIONS = 19, (3, 4, 5, 6, 7, 9, 11, 12)


def full_machines():
    """How many jobs of each duration a machine can have, if no further one fits."""
    for counts in product(*(range(LOAD // duration + 1) for duration in DURATIONS)):
        jobs = {duration: count for duration, count in zip(DURATIONS, counts, strict=True) if count}
        if 0 <= LOAD - sum(duration * count for duration, count in jobs.items()) < min(DURATIONS):
            yield jobs


@pytest.mark.parametrize(("horizon", "status"), [(20, cp_model.INFEASIBLE), (21, cp_model.OPTIMAL)])
def test_slots_for_every_machine_of_load_19_need_a_horizon_of_21(horizon, status):
    model = cp_model.CpModel()

    def disjoint_slots(durations):
        chosen = {(p, start): model.new_bool_var("") for p in durations for start in range(horizon - p + 1)}
        for tick in range(horizon):
            model.add_at_most_one(choice for (p, start), choice in chosen.items() if start <= tick < start + p)
        return chosen

    slots = {duration: disjoint_slots([duration]) for duration in DURATIONS}
    for jobs in full_machines():
        used = disjoint_slots(jobs)
        for duration, count in jobs.items():
            model.add(sum(used[slot] for slot in slots[duration]) == count)
            for slot, exists in slots[duration].items():
                model.add_implication(used[slot], exists)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model) == status
