import pkgutil
import subprocess
import sys

import pytest
from hypothesis import given

from blockshop import InputError, Instance, Job, PreconditionError, algorithms, solve, verify
from blockshop.algorithms.catalogue import ALGORITHMS, applicable
from blockshop.model.result import verified_schedule
from tests.algorithms.cases import instance_of, plain_instances

every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)


def public(name):
    return getattr(algorithms, name.replace("-", "_"))


@every_algorithm
def test_function_catalogue_and_solve_agree(name):
    instance = instance_of([(1, [0, 1]), (2, [1, 0]), (1, [0]), (2, [0]), (2, [0, 1])], 7, tick="1 ns")
    results = public(name)(instance), ALGORITHMS[name].run(instance), solve(instance, algorithm=name)
    for result in results:
        assert (result.algorithm, result.tick, result.instance) == (name, "1 ns", instance)
        assert ALGORITHMS[name].theorem in result.guarantee
        assert result.schedule == verified_schedule(instance, ALGORITHMS[name].construct(instance), name)


@given(plain_instances(jobs=12))
def test_what_applies_is_built_without_the_search(instance):
    for algorithm in applicable(instance):
        starts = algorithm.construct(instance)
        if starts is not None or algorithm.name != "ptas":
            makespan = verified_schedule(instance, starts, algorithm.name).makespan
            assert makespan == instance.load or not algorithm.normal


def test_the_theorems_that_promise_a_normal_schedule():
    assert {name for name in ALGORITHMS if ALGORITHMS[name].normal} == {
        "four-machines",
        "divisible",
        "short",
        "large-load",
    }
    hard = instance_of([(7, range(5)), (11, range(5)), (13, range(5))])
    assert [algorithm.name for algorithm in applicable(hard)] == [
        "round2",
        "rds",
        "srds",
        "five-fourths",
        "greedy",
        "ptas",
    ]


@pytest.mark.parametrize("name", [*ALGORITHMS, "lnis", "rnis"])
@pytest.mark.parametrize("machines", [0, 7])
def test_an_empty_instance_is_optimal(name, machines):
    result = public(name)(instance_of([], machines))
    assert (result.status, result.makespan) == ("optimal", 0)


@every_algorithm
@pytest.mark.parametrize("jobs", [[(2**60, [0])], [(2**59 + 1, [0]), (2**59 - 1, [0])], [(2**57, [0, 1])] * 4])
def test_the_largest_horizon(name, jobs):
    instance = instance_of(jobs)
    if ALGORITHMS[name] in applicable(instance):
        assert instance.load <= public(name)(instance).makespan < 2 * instance.load
    else:
        assert name == "short"


@pytest.mark.parametrize("name", ["divisible", "short", "round2", "rds", "srds", "five-fourths", "greedy", "ptas"])
def test_thousands_of_machines(name):
    jobs = [(2, range(0, 3000, 2)), (3, range(0, 3000, 3))] + [(1, [m, (7 * m + 1) % 3000]) for m in range(3000)]
    instance = instance_of(jobs)
    assert verify(instance, ALGORITHMS[name].run(instance, epsilon=1000).schedule) == []


@pytest.mark.parametrize("name", [*ALGORITHMS, "lnis", "rnis"])
@pytest.mark.parametrize(
    ("rule", "hardware", "expected"),
    [
        ({"release": 4}, {}, r"releases \(J at 4 ns\)"),
        ({"deadline": 3}, {}, r"deadlines \(J at 3 ns\)"),
        ({"source": "A"}, {}, r"shared sources \(2 jobs on transmitter A\)"),
        ({}, {"tuning": 5}, "a tuning time of 5 ns"),
        ({}, {"lasers": 1}, r"only 1 laser \(I has 2 machines\)"),
        ({}, {"switching": 5}, "a switching time of 5 ns"),
    ],
)
def test_only_the_plain_problem_is_covered(name, rule, hardware, expected):
    instance = Instance([Job("I", 2, ["M", "N"], source="A"), Job("J", 2, ["M"], **rule)], tick="1 ns", **hardware)
    assert applicable(instance) == []
    with pytest.raises(PreconditionError, match=f"{name} does not apply: it needs a plain instance, .* {expected}"):
        public(name)(instance)


@every_algorithm
def test_lasers_enough_for_the_widest_job_are_no_obstacle(name):
    instance = instance_of([(1, [0, 1])] * 8, lasers=2)
    assert verify(instance, public(name)(instance).schedule) == []


@every_algorithm
def test_something_that_is_no_instance_is_refused(name):
    with pytest.raises(InputError, match=r"expected an Instance, .* not str"):
        public(name)("instance.json")


def test_no_public_name_hides_a_module():
    assert not {module.name for module in pkgutil.iter_modules(algorithms.__path__)} & set(algorithms.__all__)


def test_the_quick_algorithms_do_not_load_numba():
    program = """
import sys
from blockshop import Instance, Job, algorithms
for algorithm in (algorithms.four_machines, algorithms.divisible, algorithms.short, algorithms.srds):
    algorithm(Instance([Job("J", 2, ["A", "B"])]))
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
