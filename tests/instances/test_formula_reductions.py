from collections import Counter
from itertools import combinations

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from blockshop import InputError
from blockshop.instances import Formula, Modiff4SatReduction, Nae3SatReduction
from tests.brute_force import is_valid
from tests.instances.oracles import normal_schedule_by_sat

FANO_PLANE = [(1, 2, 3), (1, 4, 5), (1, 6, 7), (2, 4, 6), (2, 5, 7), (3, 4, 7), (3, 5, 6)]
TRIANGLE = [(1, 2), (2, 3), (1, 3)]
ALL_FOURS_OF_SEVEN = list(combinations(range(1, 8), 4))


def witnesses(formula):
    variables = range(1, formula.variables + 1)
    assignments = (true for size in range(formula.variables + 1) for true in combinations(variables, size))
    return [true for true in assignments if all(len({v in true for v in clause}) == 2 for clause in formula.clauses)]


def clauses(least, most, variables):
    return st.lists(st.lists(st.integers(1, variables), min_size=least, max_size=most, unique=True), max_size=6)


@settings(max_examples=25)
@given(clauses(1, 3, variables=4))
@example(FANO_PLANE)
@example(TRIANGLE)
def test_padding_to_four_variables_keeps_exactly_the_same_witnesses(short):
    reduction = Nae3SatReduction(short)
    padded = reduction.modiff4sat.formula
    assert {len(clause) for clause in padded.clauses} == {4}
    kept = {tuple(v for v in true if v <= reduction.formula.variables) for true in witnesses(padded)}
    assert kept == set(witnesses(reduction.formula))


@pytest.mark.parametrize(
    ("kind", "formula", "answer"),
    [
        (Modiff4SatReduction, ALL_FOURS_OF_SEVEN, False),
        (Modiff4SatReduction, ALL_FOURS_OF_SEVEN[1:], True),
        (Modiff4SatReduction, [], True),
        (Nae3SatReduction, FANO_PLANE, False),
        (Nae3SatReduction, FANO_PLANE[1:], True),
        (Nae3SatReduction, TRIANGLE, False),
        (Nae3SatReduction, TRIANGLE[1:], True),
        (Nae3SatReduction, [(1, 1, 1)], False),
    ],
)
def test_length_ten_is_possible_exactly_on_yes_and_a_found_schedule_holds_a_witness(kind, formula, answer):
    reduction = kind(formula)
    assert reduction.instance.load == 10
    assert bool(witnesses(reduction.formula)) == answer
    if not answer:
        assert normal_schedule_by_sat(reduction.instance) is None
        return
    for seed in range(3):
        assert reduction.witness(normal_schedule_by_sat(reduction.instance, seed=seed)) in witnesses(reduction.formula)


def test_the_basis_forces_a_variable_into_the_middle_of_its_machine():
    """Lemma 4.5, on which reading a witness from any normal schedule rests."""
    instance = Modiff4SatReduction(Formula([], variables=1)).instance
    at_three, at_five = ("x1", "variable1", 3), ("x1", "variable1", 5)
    assert normal_schedule_by_sat(instance, forbidden=[at_three, at_five]) is None
    assert normal_schedule_by_sat(instance, forbidden=[at_three]) is not None
    assert normal_schedule_by_sat(instance, forbidden=[at_five]) is not None


@settings(max_examples=15)
@given(clauses(4, 4, variables=5).map(Modiff4SatReduction) | clauses(2, 3, variables=4).map(Nae3SatReduction))
def test_every_witness_gives_a_schedule_of_length_ten_and_comes_back(reduction):
    found = witnesses(reduction.formula)
    for true in found:
        schedule = reduction.schedule(true)
        assert is_valid(reduction.instance, schedule.blocks)
        assert schedule.makespan == 10
        assert reduction.witness(schedule) == true


def test_the_instance_has_the_jobs_and_machines_of_the_proof():
    instance = Modiff4SatReduction([(1, 2, 3, 4), (2, 3, 4, 5)]).instance
    assert Counter(instance.duration.tolist()) == {2: 6 + 5, 3: 3, 5: 2}
    assert len(instance.machines) == 13 + 5 + 2


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Formula([(1, -2)]), "clause 1 has -2"),
        (lambda: Formula([(1, 2), ()]), "clause 2 is empty"),
        (lambda: Formula([(1, 5)], variables=4), "names variable 5"),
        (lambda: Formula([(1, 10**9)]), "past the limit"),
        (lambda: Nae3SatReduction([(1, 2, 3, 4)]), "clause 1, not 4"),
        (lambda: Modiff4SatReduction([(1, 2, 3, 3)]), "clause 1, not 3"),
        (lambda: Nae3SatReduction([(1, 2), (2, 3)]).schedule([1]), r"clause 2 \(2 3\) false"),
        (lambda: Nae3SatReduction([(1, 2)]).schedule([1, 2]), r"clause 1 \(1 2\) true"),
        (lambda: Nae3SatReduction([(1, 2)]).schedule([1, 3]), "run from 1 to 2"),
    ],
)
def test_bad_formulas_and_false_witnesses_are_refused_with_the_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
