import json
import sys
from pathlib import Path

import pytest

import blockshop as bs
from blockshop import Instance, Job
from tests.brute_force import is_valid, optimum

TRIANGLE = Instance([Job("A", 2, ["M1", "M2"]), Job("B", 2, ["M2", "M3"]), Job("C", 2, ["M1", "M3"])])


@pytest.fixture(autouse=True)
def _triangle(blockshop):
    bs.write(TRIANGLE, "triangle.json")


def test_the_summary_goes_to_standard_output_and_each_output_is_written(blockshop):
    status, out, err = blockshop("solve", "triangle.json", "-o", "best.json", "-o", "best.csv")
    assert status == 0
    assert out.splitlines()[:2] == ["status     optimal", "makespan   4"]
    assert err.endswith("Wrote best.json and best.csv\n")
    assert is_valid(TRIANGLE, bs.read_result("best.json").schedule.blocks)
    assert bs.read_result("best.csv").schedule == bs.read_result("best.json").schedule


def test_a_dash_leaves_only_json_on_standard_output(blockshop):
    status, out, err = blockshop("solve", "triangle.json", "--output", "-")
    assert (status, json.loads(out)["makespan"]) == (0, 4)
    assert "optimal" in err


def test_quiet_keeps_the_summary_only_if_nothing_else_would_come_of_the_run(blockshop):
    assert blockshop("solve", "triangle.json", "-q", "-o", "best.json") == (0, "", "")
    assert "optimal" in blockshop("solve", "triangle.json", "-q").out


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", {"algorithm": "auto", "seed": 0, "splitting": "free", "time_limit": pytest.approx(10, abs=5)}),
        ("--iterations 7 --workers 1 --seed 3", {"iterations": 7, "workers": 1, "seed": 3, "time_limit": None}),
        ("--iterations 7 --time-limit 0", {"iterations": 7, "time_limit": 0}),
        ("--time-limit inf --splitting full", {"time_limit": None, "splitting": "full"}),
        ("--algorithm ptas --epsilon 0.25", {"algorithm": "ptas", "epsilon": 0.25}),
    ],
)
def test_flags_reach_the_solver(blockshop, monkeypatch, flags, expected):
    given, result = {}, bs.solve(TRIANGLE)
    monkeypatch.setattr("blockshop.solver.solve", lambda instance, **options: given.update(options) or result)
    assert blockshop("solve", "triangle.json", *flags.split()).status == 0
    assert {name: given[name] for name in expected} == expected


def test_splitting_none_gives_the_optimum_under_that_rule(blockshop):
    document = json.loads(blockshop("solve", "triangle.json", "--splitting", "none", "-o", "-").out)
    assert document["makespan"] == optimum(TRIANGLE, "none") == 6


def test_an_optimal_initial_schedule_is_kept(blockshop):
    blockshop("solve", "triangle.json", "-o", "first.json")
    assert blockshop("solve", "triangle.json", "--initial", "first.json", "-o", "second.json").status == 0
    assert bs.read_result("second.json").algorithm == "initial"


def test_infeasible_exits_with_one_and_names_the_jobs(blockshop):
    bs.write(Instance([Job("A", 2, "M1", deadline=3), Job("B", 2, "M1", deadline=3)]), "late.json")
    status, out, _ = blockshop("solve", "late.json", "-o", "none.json")
    assert status == 1
    assert "A and B" in out
    assert bs.read_result("none.json").status == "infeasible"
    status, _, err = blockshop("solve", "late.json", "--initial", "none.json")
    assert (status, err) == (2, "error: none.json: holds no schedule, as its status is infeasible\n")


def test_unknown_exits_with_three(blockshop, monkeypatch):
    unknown = bs.Result(status="unknown", schedule=None, lower_bound=4, algorithm="search", proof="", seconds=0.0)
    monkeypatch.setattr("blockshop.solver.solve", lambda instance, **options: unknown)
    assert blockshop("solve", "triangle.json").status == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("missing.json", "missing.json"),
        ("triangle.json -o nowhere/best.json", "nowhere"),
        ("triangle.json -o best.docx", "best.docx"),
        ("triangle.json -o ./triangle.json", "is an input"),
        ("triangle.json --initial old.json -o old.json", "is an input"),
        ("triangle.json -o best.png", "need Matplotlib"),
        ("- --initial -", "standard input"),
        ("triangle.json --time-limit nan", "--time-limit"),
        ("triangle.json --time-limit -1", "--time-limit"),
        ("triangle.json --splitting some", "--splitting"),
    ],
)
def test_bad_input_is_refused_before_the_solve(blockshop, monkeypatch, arguments, cause):
    monkeypatch.setattr("blockshop.solver.solve", lambda *_, **__: pytest.fail("the solve began"))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    Path("old.json").write_text("old")
    status, out, err = blockshop("solve", *arguments.split())
    assert (status, out) == (2, "")
    assert cause in err
    assert (bs.read("triangle.json"), Path("old.json").read_text()) == (TRIANGLE, "old")


def test_an_output_that_fails_late_costs_none_of_the_others(blockshop, monkeypatch):
    Path("gone").mkdir()
    result = bs.solve(TRIANGLE)
    monkeypatch.setattr("blockshop.solver.solve", lambda instance, **options: Path("gone").rmdir() or result)
    status, _, err = blockshop("solve", "triangle.json", "-o", "gone/best.json", "-o", "best.json")
    assert status == 2
    assert err.startswith("error: gone/best.json")
    assert err.endswith("Wrote best.json\n")
    assert bs.read_result("best.json").makespan == 4
