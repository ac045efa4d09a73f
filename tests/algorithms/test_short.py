import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import PreconditionError
from blockshop.algorithms import short
from blockshop.algorithms.theorems.short import slots
from tests.algorithms.cases import instance_of, starts_of


def multisets(room, longest):
    yield ()
    for duration in range(1, min(room, longest) + 1):
        for rest in multisets(room - duration, duration):
            yield (duration, *rest)


@pytest.mark.parametrize("unit", [1, 7, 2**45])
@pytest.mark.parametrize("load", range(1, 10))
def test_every_multiset_of_durations_fits_its_slots(load, unit):
    """There is a machine for each multiset, and they share jobs as much as they can."""
    machines_of = {}
    for machine, durations in enumerate(multisets(load, load)):
        for place, duration in enumerate(durations):
            machines_of.setdefault((duration, durations[:place].count(duration)), []).append(machine)
    instance = instance_of([(duration * unit, used) for (duration, _), used in machines_of.items()])
    result = short(instance)
    assert (result.status, result.makespan) == ("optimal", load * unit)
    length = {job.id: job.duration // unit for job in instance.jobs}
    assert all(start // unit in slots(length[job], load) for (job, _), start in starts_of(result).items())


def test_the_slots_for_a_load_of_nine_are_the_papers():
    expected = {9: [0], 8: [1], 7: [2], 6: [3], 5: [4], 4: [0, 4], 3: [0, 3, 6], 2: [0, 2, 4, 6]}
    assert {length: sorted(slots(length, 9)) for length in expected} == expected


@given(st.lists(st.tuples(st.integers(1, 9), st.sets(st.integers(0, 11))), max_size=30), st.integers(1, 1000))
def test_it_is_normal(wishes, unit):
    room, jobs = [9] * 12, []
    for duration, wished in wishes:
        if used := [machine for machine in wished if room[machine] >= duration]:
            jobs.append((duration * unit, used))
            room = [left - duration * (machine in used) for machine, left in enumerate(room)]
    instance = instance_of(jobs, 12)
    assert short(instance).makespan == instance.load


def test_a_load_of_ten_is_refused_with_the_numbers():
    with pytest.raises(PreconditionError, match="≤ 9, and here that is 40 / 4 = 10"):
        short(instance_of([(8, [0]), (12, [0]), (20, [0, 1])]))


def test_the_divisor_is_that_of_all_the_jobs():
    with pytest.raises(PreconditionError, match="10 / 1 = 10"):
        short(instance_of([(10, [machine]) for machine in range(100)] + [(3, [100])]))
