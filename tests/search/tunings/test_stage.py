from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockshop import Instance, Job, generate, lower_bound, solve
from blockshop.search.stage import Seat, taking_turns
from blockshop.search.tunings.stage import BUNDLING
from tests.brute_force import optimum
from tests.search.stages import run_alone
from tests.strategies import disguised, instances

REPEATABLY = {"workers": 1, "time_limit": None, "iterations": 30_000}


def bundling(core):
    return taking_turns(core.incumbent, Seat((BUNDLING,)).turns(core))


@st.composite
def with_a_busy_sender(draw):
    instance = draw(instances(jobs=4, machines=3, operations=6, hardware=True))
    source = [0] * min(3, instance.job_count) + [draw(st.integers(-1, 0))] * (instance.job_count - 3)
    return instance.replace(sources=["A"], source=source, tuning=draw(st.integers(1, 8)))


def pairs_and_triples():
    """It is best to send the short packets to one node at a time, and to keep the long ones whole."""
    nodes = "abcdef"
    short = [(64, group) for size in (1, 2) for group in combinations(nodes, size)]
    long = [(800, tuple((nodes * 2)[first : first + 3])) for first in range(6)]
    jobs = [Job(f"p{count}", *packet, source="hub") for count, packet in enumerate(short + long)]
    return Instance(jobs, tuning=100, tick="1 ns")


@settings(max_examples=30)
@given(with_a_busy_sender() | disguised(with_a_busy_sender()), st.booleans())
def test_bounds_and_refutations_agree_with_exhaustive_search(instance, helped):
    result, best = run_alone(bundling, instance, helped=helped), optimum(instance)
    if best is not None:
        assert result.status != "infeasible"
        assert result.lower_bound <= best
    else:
        assert result.schedule is None


@settings(max_examples=30)
@given(with_a_busy_sender())
def test_a_lone_sender_gets_its_optimum(instance):
    jobs = [Job(job.id, job.duration, job.machines, source="A") for job in instance.jobs]
    lone = Instance(jobs, tuning=instance.tuning, lasers=instance.lasers)
    result = run_alone(bundling, lone, helped=True)
    assert result.lower_bound == optimum(lone)


def test_some_jobs_are_split_and_others_kept_whole():
    result = solve(pairs_and_triples(), **REPEATABLY)
    assert (result.status, result.makespan, result.schedule.splits) == ("optimal", 8204, 15)


def test_the_proof_names_the_transmitter_and_its_loss():
    instance = generate("busy", 200, 8, seed=1)
    result = solve(instance, **REPEATABLY)
    assert lower_bound(instance).value < result.lower_bound == result.makespan == 94690
    assert result.proof == (
        "transmitter N3 has 55147 units of work, and whichever sets of machines it tunes to, "
        "it loses at least 39543 units to retuning and splitting"
    )


def test_deadlines_that_no_family_can_meet_are_refuted():
    busy = generate("busy", 200, 8, seed=1)

    def due_by(deadline):
        return busy.replace(deadline=np.where(busy.source == busy.sources.index("N3"), deadline, busy.deadline))

    assert solve(due_by(94690), **REPEATABLY).status == "optimal"
    result = solve(due_by(94689), **REPEATABLY)
    assert result.status == "infeasible"
    assert result.proof.endswith("39543 units to retuning and splitting; but all that work is due before 94690")


@pytest.mark.parametrize("lasers", [None, 2])
def test_three_busy_senders_are_proved(lasers):
    assert solve(generate("busy", 200, 12).replace(lasers=lasers), **REPEATABLY).status == "optimal"
