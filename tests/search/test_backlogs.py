"""What dispatch does differently for very large instances."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import Instance, Schedule, solve
from blockshop.model.arrays import offsets
from blockshop.search.dispatch.rounds import COMPLETE, OVERRUN, new_rounds, play, ration
from blockshop.search.problem import NEVER, renumbered
from tests.brute_force import is_valid
from tests.strategies import instances


def backlog(senders, machines, tuning, jobs=42_000):
    """Packets of 64 to 1518 bytes, each for one to four machines."""
    random = np.random.default_rng(senders)
    fanout = random.integers(1, 5, jobs)
    used = (
        random.integers(machines, size=(jobs, 1)) + random.integers(1, machines // 4, (jobs, 4)).cumsum(1)
    ) % machines
    return Instance.from_arrays(
        job_ids=list(map(str, range(jobs))),
        machines=list(map(str, range(machines))),
        duration=random.integers(64, 1519, jobs),
        first_operation=offsets(fanout),
        operation_machine=used[np.arange(4) < fanout[:, None]],
        sources=list(map(str, range(senders))),
        source=random.integers(senders, size=jobs),
        tuning=tuning,
    )


@given(instances(jobs=12, machines=5, due=False), st.booleans())
def test_rounds_obey_every_rule_that_they_know(instance, skips):
    def played(limit):
        state = new_rounds(problem, instance.machine_loads)
        ration(state, 0.5, 3)
        return play(problem, state, 1000, skips, limit), state.starts

    instance = instance.replace(release=None)
    problem, operations = renumbered(instance, "free", np.argsort(-instance.duration))
    outcome, starts = played(NEVER)
    schedule = Schedule.from_starts(instance, starts[operations.argsort()])
    assert outcome == COMPLETE
    assert is_valid(instance, schedule.blocks)
    assert played(schedule.makespan - 1)[0] == OVERRUN


@pytest.mark.parametrize(("machines", "tuning"), [(64, 0), (16, 125)])
def test_the_first_schedule_of_a_backlog_is_optimal_and_splits_little(machines, tuning):
    instance = backlog(64, machines, tuning)
    result = solve(instance, iterations=0)
    assert result.status == "optimal"
    assert result.schedule.splits < 0.7 * instance.job_count  # of a possible 1.5


def test_overloaded_transmitters_stay_busy_while_most_machines_rest():
    assert solve(backlog(8, 256, 125), iterations=0).gap < 0.03
