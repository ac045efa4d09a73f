from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from blockshop import InputError, Instance, Job
from blockshop.instances import Cnf, ThreeSatReduction
from tests.brute_force import is_valid
from tests.instances.oracles import normal_schedule_by_orders, normal_schedules

ALL_SIGNS = [tuple(sign * variable for variable, sign in enumerate(signs, 1)) for signs in product((1, -1), repeat=3)]
formulas = st.lists(st.lists(st.sampled_from([1, 2, 3, -1, -2, -3]), min_size=1, max_size=3), max_size=5)


def witnesses(formula):
    variables = range(1, formula.variables + 1)
    assignments = (true for size in range(formula.variables + 1) for true in combinations(variables, size))
    return [true for true in assignments if satisfies(true, formula)]


def satisfies(true, formula):
    return all(any(x in true if x > 0 else -x not in true for x in clause) for clause in formula.clauses)


def part(instance, machines):
    """The instance on just these machines."""
    kept = [(job, [machine for machine in job.machines if machine in machines]) for job in instance.jobs]
    return Instance([Job(job.id, job.duration, where) for job, where in kept if where], machines)


def middle_ports(schedule):
    in_clause = (block for block in schedule.blocks if any(machine[0] in "UV" for machine in block.machines))
    return {block.job for block in in_clause if block.job[0] in "io" and block.start > 0 and block.end < 53}


def test_in_a_clause_some_link_is_active_and_any_one_can_be_alone():
    patterns = [middle_ports(schedule) for schedule in normal_schedules(ThreeSatReduction([(1, 2, 3)]).instance)]
    links = [{f"in1.{position}", f"out1.{position}"} for position in range(3)]
    assert all(any(link <= middle for link in links) for middle in patterns)
    assert all(link in patterns for link in links)


@pytest.mark.parametrize(("tail", "head"), list(product(range(3), repeat=2)))
def test_a_conflict_forbids_just_that_both_ports_are_in_the_middle(tail, head):
    one, other = [2, 3], [4, 5]
    one.insert(tail, -1)
    other.insert(head, 1)
    instance = ThreeSatReduction([one, other]).instance
    ports = [job for job in instance.jobs if job.id in (f"out1.{tail}", f"in2.{head}")]
    gadget = part(instance, [port.machines[0] for port in ports] + ["X1", "ZX1", "Y1", "ZY1"])
    found = set()
    for schedule in normal_schedules(gadget):
        start = {(block.job, machine): block.start for block in schedule.blocks for machine in block.machines}
        found.add(tuple(start[port.id, port.machines[0]] for port in ports))
    # Each port has four starts in its clause, and all pairs of them but those of two middle ones must remain.
    ends = [(0, 53 - port.duration) for port in ports]
    assert all(first in ends[0] or second in ends[1] for first, second in found)
    assert len(found) == 4 * 4 - 2 * 2


@settings(max_examples=25)
@given(formulas.filter(lambda clauses: sum(map(len, clauses)) <= 9))
def test_three_occurrences_keep_exactly_the_same_witnesses(clauses):
    reduction = ThreeSatReduction(clauses)
    assert max(Counter(abs(x) for clause in reduction.limited.clauses for x in clause).values(), default=0) <= 3
    kept = [tuple(v for v in true if v <= reduction.formula.variables) for true in witnesses(reduction.limited)]
    assert sorted(kept) == sorted(witnesses(reduction.formula))


@settings(max_examples=15)
@given(formulas.filter(len))
@example([()])
@example([(1,), (-1,)])
@example([(1, 2), (1, -2), (-1, 2), (-1, -2)])
@example(ALL_SIGNS[1:])
def test_length_53_is_possible_exactly_on_yes_and_witnesses_go_both_ways(clauses):
    reduction = ThreeSatReduction(clauses)
    instance, expected = reduction.instance, witnesses(reduction.formula)
    assert set(instance.machine_loads.tolist()) == {53}
    assert (instance.fanout.max(), np.bincount(instance.operation_machine).max()) == (2, 3)
    found = normal_schedule_by_orders(instance)
    assert (found is not None) == bool(expected)
    laid = [reduction.schedule(true) for true in expected]
    for schedule in [found, *laid] if expected else []:
        assert satisfies(reduction.witness(schedule), reduction.formula)
    assert all(is_valid(instance, schedule.blocks) for schedule in laid[:1])


def test_no_clauses_are_satisfied_by_an_empty_schedule():
    reduction = ThreeSatReduction(Cnf([], variables=2))
    assert reduction.witness(reduction.schedule([2])) == ()


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Cnf([(1, 0)]), "clause 1 has 0"),
        (lambda: Cnf([(1, -5)], variables=4), "names variable 5"),
        (lambda: ThreeSatReduction([(1, 2), (1, -1, 2, 3)]), "clause 2, not 4"),
        (lambda: ThreeSatReduction([(100_000,)] * 4), "three occurrences .* 100,003 variables, past the limit"),
        (lambda: ThreeSatReduction([(1, -2)]).schedule([2]), r"clause 1 \(1 -2\) false"),
        (lambda: ThreeSatReduction([(1, -2)]).schedule([-2]), "run from 1 to 2"),
    ],
)
def test_bad_formulas_and_false_witnesses_are_refused_with_the_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_a_formula_too_large_for_an_instance_is_refused_before_it_is_built(monkeypatch):
    operations = ThreeSatReduction(ALL_SIGNS).instance.operation_count
    monkeypatch.setattr("blockshop.instances.two_operations.MAX_OPERATIONS", operations - 1)
    with pytest.raises(InputError, match=f"needs {operations:,} operations"):
        ThreeSatReduction(ALL_SIGNS)
