from math import ceil, log2

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from blockshop import PreconditionError
from blockshop.algorithms import large_load
from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.algorithms.cyclic_shift import cyclic_shift
from blockshop.algorithms.phases import phases
from blockshop.model.result import verified_schedule
from tests.algorithms.cases import SHAPES, fully_loaded, instance_of, plain_instances


def sixth(machines, longest):
    return max(longest, ceil((16 / 3 * machines * log2(machines) + 61 / 9 * machines - 7.4) * longest))


def seventh(machines, longest):
    return machines**2 * longest


def assert_normal(construction, instance):
    starts = construction(instance)
    assert starts is not None
    assert verified_schedule(instance, starts, "the construction").makespan == instance.load


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("construction", "threshold"), [(phases, sixth), (cyclic_shift, seventh)])
def test_each_construction_at_its_threshold_with_every_machine_full(construction, threshold, shape):
    for machines in (1, 2, 3, 4, 5, 6, 8, 9, 17):
        for seed, longest in enumerate((100, 1, 7, 10**12) if machines < 10 else (100,)):
            instance = fully_loaded(shape, machines, threshold(machines, longest), longest, seed)
            assert set(instance.machine_loads) == {threshold(machines, longest)}
            assert instance.duration.max() == longest
            assert_normal(construction, instance)


@pytest.mark.parametrize(("machines", "threshold"), [(5, seventh), (33, seventh), (34, sixth), (65, sixth)])
def test_the_weaker_condition_is_enough_and_one_tick_less_is_not(machines, threshold):
    load = threshold(machines, 50)
    result = large_load(fully_loaded("mixed", machines, load, 50, 0))
    assert (result.algorithm, result.status, result.makespan) == ("large-load", "optimal", load)
    expected = (
        rf"{machines} machines .* duration of 50 .* {sixth(machines, 50)} \(condition 6\) "
        rf"or {seventh(machines, 50)} \(condition 7\), and the load is {load - 1}"
    )
    with pytest.raises(PreconditionError, match=expected):
        large_load(fully_loaded("mixed", machines, load - 1, 50, 0))


@pytest.mark.parametrize(("construction", "threshold"), [(phases, sixth), (cyclic_shift, seventh)])
@given(pattern=plain_instances(jobs=8, machines=6, durations=st.just(st.integers(1, 9))), scale=st.integers(1, 2**40))
def test_uneven_loads_are_normal(construction, threshold, pattern, scale):
    machines = sum(load > 0 for load in pattern.machine_loads)
    copies = ceil(threshold(machines, pattern.duration.max()) / pattern.load)
    jobs = [(job.duration * scale, [int(name[1:]) for name in job.machines]) for job in pattern.jobs]
    instance = instance_of([job for job in jobs for _ in range(copies)], len(pattern.machines))
    assume(ALGORITHMS["large-load"].obstacle(instance) is None)
    assert_normal(construction, instance)


def test_one_busy_machine_among_hundreds():
    jobs = [(3, [0, 1 + job % 499]) for job in range(28_000)] + [(2, range(500))]
    assert_normal(phases, instance_of(jobs))


@pytest.mark.parametrize("construction", [phases, cyclic_shift])
def test_a_construction_that_fails_says_so(construction):
    assert construction(instance_of([(5, range(6)), (4, range(6))])) is None


@pytest.mark.parametrize("time_limit", [0, 10])
def test_a_fallback_is_named(monkeypatch, time_limit):
    monkeypatch.setattr("blockshop.algorithms.theorems.large_load.cyclic_shift", lambda instance: None)
    result = large_load(fully_loaded("long", 3, 90, 10, 0), time_limit=time_limit, workers=1)
    assert result.algorithm.endswith(" (fallback from large-load)")
    assert result.guarantee is None
    assert result.makespan == 90 or not time_limit
