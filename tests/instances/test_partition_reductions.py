from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import Block, InputError, Instance, Schedule
from blockshop.instances import PartitionMReduction, PartitionReduction, ThreePartitionReduction
from tests.brute_force import is_valid
from tests.instances.oracles import normal_schedules


def subsets(numbers):
    return {subset for size in range(len(numbers) + 1) for subset in combinations(sorted(numbers), size)}


def is_normal(reduction, schedule):
    return is_valid(reduction.instance, schedule.blocks) and schedule.makespan == reduction.instance.load


@pytest.mark.parametrize(
    ("kind", "share", "questions"),
    [
        (PartitionReduction, Fraction(1, 2), [(2,), (1, 1), (1, 2), (1, 3), (1, 2, 3)]),
        (PartitionMReduction, Fraction(2, 3), [(9,), (4, 5), *combinations_with_replacement((1, 2, 4), 3)]),
    ],
)
def test_six_machines_are_normal_exactly_on_yes_and_every_normal_schedule_holds_a_witness(kind, share, questions):
    answers = set()
    for numbers in questions:
        reduction = kind(numbers)
        witnesses = {subset for subset in subsets(numbers) if sum(subset) == share * sum(numbers)}
        read = {tuple(sorted(reduction.witness(schedule))) for schedule in normal_schedules(reduction.instance)}
        assert read == witnesses
        assert all(is_normal(reduction, reduction.schedule(subset)) for subset in witnesses)
        for subset in subsets(numbers) - witnesses:
            with pytest.raises(InputError, match="adds up to"):
                reduction.schedule(subset)
        answers.add(bool(witnesses))
    assert answers == {True, False}


def test_however_the_basic_jobs_lie_some_holes_on_the_sixth_machine_add_up_to_six():
    """The case analysis of the proof, and with it the theorem for all numbers."""
    instance = PartitionMReduction([3, 6]).instance
    assert instance.machine_loads.tolist() == [100] * 6
    patterns = set()
    for schedule in normal_schedules(Instance(instance.jobs[:8], instance.machines)):
        edges = [0, *(time for block in schedule.blocks if "M6" in block.machines for time in block[1:3]), 100]
        patterns.add(tuple(end - start for start, end in zip(edges[::2], edges[1::2], strict=True)))
    assert patterns
    assert all(6 in map(sum, subsets(holes)) for holes in patterns)


def test_partition_gains_five_and_two_times_its_half():
    assert PartitionReduction([3, 1, 2]).partitionm.numbers == (3, 1, 2, 15, 6)


@given(st.lists(st.integers(1, 10**9), min_size=1, max_size=20), st.randoms())
def test_a_partition_comes_back_from_its_schedule(half, random):
    numbers = [*half, sum(half)]
    random.shuffle(numbers)
    reduction = PartitionReduction(numbers)
    schedule = reduction.schedule(half)
    assert is_normal(reduction, schedule)
    assert sorted(reduction.witness(schedule)) == sorted(half)


@pytest.mark.parametrize("deadlines", [False, True])
def test_two_machines_are_normal_exactly_on_yes_and_every_normal_schedule_holds_a_witness(deadlines):
    answers = []
    # The last three are no: equal sums that are not triples, an odd total, and a plain miss.
    for numbers in [
        (1, 2, 3, 4, 5, 7),
        (1, 1, 2, 2, 3, 3),
        (1, 1, 1, 1, 2, 2),
        (1, 1, 1, 1, 1, 5),
        (1, 1, 1, 1, 1, 2),
        (4, 4, 4, 4, 4, 6),
    ]:
        reduction = ThreePartitionReduction(numbers, deadlines=deadlines)
        witnesses = {
            tuple(sorted([triple, tuple(sorted((Counter(numbers) - Counter(triple)).elements()))]))
            for triple in combinations(numbers, 3)
            if 2 * sum(triple) == sum(numbers)
        }
        read = {
            tuple(sorted(reduction.witness(schedule)))
            for schedule in normal_schedules(reduction.instance, ["M2", "M1"])
        }
        assert read == witnesses
        assert all(is_normal(reduction, reduction.schedule(witness)) for witness in witnesses)
        answers.append(bool(witnesses))
    assert answers == [True] * 3 + [False] * 3


def test_numbers_between_a_quarter_and_a_half_give_the_instance_of_the_proof():
    numbers = [4, 4, 5, 4, 4, 5]
    jobs = ThreePartitionReduction(numbers).instance.jobs
    assert [(job.duration, job.machines, job.release) for job in jobs] == [
        (26, ("M1", "M2"), 0),
        (13, ("M2",), 26),
        (26, ("M1", "M2"), 39),
        (13, ("M2",), 65),
        *((number, ("M1",), 0) for number in numbers),
    ]
    mirrored = ThreePartitionReduction(numbers, deadlines=True).instance
    assert [job.deadline for job in mirrored.jobs] == [78 - job.release for job in jobs]
    assert not mirrored.has_releases


@given(st.lists(st.tuples(st.integers(1, 49), st.integers(1, 49)), min_size=1, max_size=8), st.booleans())
def test_triples_come_back_from_their_schedule(pairs, deadlines):
    triples = [sorted([one, other, 100 - one - other]) for one, other in pairs]
    reduction = ThreePartitionReduction(sorted(n for triple in triples for n in triple), deadlines=deadlines)
    schedule = reduction.schedule(triples)
    assert is_normal(reduction, schedule)
    assert list(map(list, reduction.witness(schedule))) == triples


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: PartitionReduction([]), "no numbers"),
        (lambda: PartitionReduction([1, 0]), "0 is not"),
        (lambda: PartitionMReduction([1.5]), "1.5 is not"),
        (lambda: PartitionReduction([2**59, 2**59]), "limit"),
        (lambda: PartitionReduction([1, 3]).schedule([2]), "2, which is not among"),
        (lambda: PartitionReduction([1, 3]).schedule([1, 1]), "1 more often"),
        (lambda: ThreePartitionReduction([1, 2]), "cannot be divided into triples"),
        (lambda: ThreePartitionReduction([1, 2, 3] * 2).schedule([[1, 2, 3]]), "all 6 numbers"),
        (lambda: ThreePartitionReduction([1, 2, 3] * 2).schedule([[1, 1, 2], [2, 3, 3]]), r"1 \+ 1 \+ 2 = 4"),
        (lambda: ThreePartitionReduction([1, 2, 3] * 2).schedule([[2, 2, 2], [1, 2, 3]]), "2 more often"),
    ],
)
def test_bad_numbers_and_false_witnesses_are_refused_with_the_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_only_a_valid_normal_schedule_holds_a_witness():
    reduction = PartitionReduction([1, 1])
    blocks = reduction.schedule([1]).blocks
    with pytest.raises(InputError, match="never runs"):
        reduction.witness(Schedule(blocks[1:]))
    with pytest.raises(InputError, match="ends at 101, after the load of 100"):
        reduction.witness(Schedule(Block(job, start + 1, end + 1, machines) for job, start, end, machines in blocks))
