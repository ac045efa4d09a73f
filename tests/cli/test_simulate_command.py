import csv
import json
from pathlib import Path

import pytest

from blockshop.network.simulation import simulating

SMALL = ("simulate", "--nodes", 8, "--channels", 2, "--packets", 400)


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    def run_here(function, tasks, count, **_):
        yield from enumerate(map(function, tasks))

    monkeypatch.setattr(simulating, "run_tasks", run_here)


@pytest.mark.parametrize(
    "spelling",
    [
        "--load 0.1 0.2 0.3 --policy free fifo",
        "--load 0.1,0.2,0.3 --policy free,fifo",
        "--load 0.1:0.3:0.1 --policy free --policy FIFO --policy free",
    ],
)
def test_a_sweep_in_each_spelling(blockshop, spelling):
    status, out, _ = blockshop(*SMALL, *spelling.split(), "-o", "-")
    assert status == 0
    runs = [(run["policy"], run["load"]) for run in json.loads(out)["runs"]]
    assert runs == [(policy, load) for policy in ("free", "fifo") for load in (0.1, 0.2, 0.3)]


def test_json_table_and_chart_agree(blockshop):
    outputs = ["-o", "a.json", "-o", "a.csv", "-o", "a.svg"]
    status, out, _ = blockshop(*SMALL, "--load", "0.3,1.5", "--policy", "none,fifo", *outputs)
    assert (status, out.count("unstable")) == (0, 2)
    runs = json.loads(Path("a.json").read_text())["runs"]
    assert [run["unstable"] for run in runs] == [False, True] * 2
    with Path("a.csv").open() as file:
        assert list(csv.DictReader(file)) == [
            {key: "" if value is None else str(value) for key, value in run.items()} for run in runs
        ]
    assert all(f">{label}<" in Path("a.svg").read_text() for label in ("none", "fifo", "unstable"))


def test_a_table_is_replayed(blockshop):
    Path("t.csv").write_text("source,destinations,bytes,release_ns\nA,B C,100,0\nB,C,100,50\nA,B,100,1000\n")
    Path("r.csv").write_text("node,channel\nB,red\nC,red\n")
    command = "simulate --traffic t.csv --receivers r.csv --rate 8Gbps -o -"
    (run,) = json.loads(blockshop(*command.split()).out)["runs"]
    assert (run["mean_delay_ns"], run["p99_delay_ns"]) == (pytest.approx(350 / 3), 150)


def test_a_replay_takes_columns_and_hardware(blockshop):
    Path("t.csv").write_text("source,destinations,Groesse,release_ns,deadline_ns\nA,B C,80,0,150\nB,C,80,900,1000\n")
    command = "simulate --traffic t.csv --column bytes=Groesse --rate 8Gbps --overhead 20B --lasers 1 --policy live"
    study = json.loads(blockshop(*command.split(), "--reorder", "-o", "-").out)
    assert (study["runs"][0]["mean_delay_ns"], study["runs"][0]["missed_deadlines"]) == (150, 0.5)
    assert study["settings"].items() >= {"overhead": 20, "lasers": 1, "reorder": True}.items()


def test_ctrl_c_keeps_the_finished_runs(blockshop, monkeypatch):
    def interrupted(function, tasks, count, **_):
        yield 0, function(tasks[0])
        raise KeyboardInterrupt

    monkeypatch.setattr(simulating, "run_tasks", interrupted)
    assert blockshop(*SMALL, "--load", "0.1,0.2", "-o", "a.json").status == 130
    assert [run["load"] for run in json.loads(Path("a.json").read_text())["runs"]] == [0.1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--load fast", "load must be a number"),
        ("--load 0.9:0.1:0.1", "first:last:step"),
        ("--load 0:1:0", "first:last:step"),
        ("--load nan", "load must be a number"),
        ("--tuning 50", "has no unit"),
        ("--sheet one", "--traffic"),
        ("--column bytes=Groesse", "--traffic"),
        ("--reorder", "policy live"),
        ("--policy none --fanout 2 --lasers 1", "only 1 laser"),
        ("-o a.html", "must be one of .json"),
        ("-o nowhere/a.json", "no folder"),
    ],
)
def test_bad_options_get_one_line(blockshop, arguments, cause):
    status, out, err = blockshop(*SMALL, *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
