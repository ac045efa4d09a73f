import csv
import shutil
from pathlib import Path

import pytest

import blockshop as bs
from blockshop.batch import running, solve_batch
from blockshop.batch.journal import JOURNAL
from blockshop.executor import Lost


@pytest.fixture(autouse=True)
def solved(tmp_path, monkeypatch):
    """The names of the files solved. Tasks run here, since worker processes have tests of their own."""
    names = []

    def run_here(function, tasks, count, **_):
        for number, task in enumerate(tasks):
            names.append(task.name)
            yield number, Lost("its worker died") if "fatal" in task.name else function(task)

    monkeypatch.setattr(running, "run_tasks", run_here)
    monkeypatch.chdir(tmp_path)
    return names


def put(name, duration=3):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(f"job,duration,machines\nJ1,{duration},M1 M2\nJ2,1,M2\n")


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def makespans(rows):
    return {row.instance: bs.read_result(Path("out", row.result)).makespan for row in rows}


def test_each_instance_gets_a_valid_result_and_a_row():
    put("in/a.csv", 3)
    put("in/deep/b", 5)
    rows = solve_batch("in", "out")
    for row in rows:
        assert bs.verify(bs.read(row.instance), bs.read_result(Path("out", row.result)).schedule) == []
    assert [list(row.values())[:5] for row in summary()] == [
        ["in/a.csv", "optimal", "4", "4", "0.0"],
        ["in/deep/b", "optimal", "6", "6", "0.0"],
    ]
    assert list(summary()[0])[:7] == ["instance", "status", "makespan", "lower_bound", "gap", "seconds", "error"]


def test_a_bad_file_costs_one_row():
    put("in/fatal.csv")
    put("in/good.csv")
    put("in/negative.csv", -3)
    Path("in/late.csv").write_text("duration,machines,deadline\n5,M1,4\n")
    Path("in/link.json").symlink_to("link.json")
    solve_batch(["in", "missing.json"], "out")
    assert {row["instance"]: (row["status"], bool(row["error"]), bool(row["result"])) for row in summary()} == {
        "in/fatal.csv": ("error", True, False),
        "in/good.csv": ("optimal", False, True),
        "in/late.csv": ("infeasible", False, True),
        "in/link.json": ("error", True, False),
        "in/negative.csv": ("error", True, False),
        "missing.json": ("error", True, False),
    }


def test_equal_names_do_not_collide():
    durations = {"a/x.csv": 1, "b/x.csv": 2, "b/x.txt": 3, "b/X.tsv": 4, "c/b/x.csv": 5, "a-x.csv": 6}
    for name, duration in durations.items():
        put(name, duration)
    rows = solve_batch(durations, "out")
    assert len({row.result.casefold() for row in rows}) == len(durations)
    assert makespans(rows) == {name: duration + 1 for name, duration in durations.items()}


def test_equal_names_do_not_collide_between_runs_either():
    put("a/x.csv", 1)
    put("b/x.csv", 2)
    rows = solve_batch("a", "out") + solve_batch("b", "out")
    assert makespans(rows) == {"a/x.csv": 2, "b/x.csv": 3}
    assert [(row.result, row.kept) for row in solve_batch(["a", "b"], "out")] == [(row.result, True) for row in rows]


def test_a_second_run_solves_only_what_has_changed(solved):
    for name in "abcde":
        put(f"in/{name}.csv")
    solve_batch("in", "out")
    put("in/a.csv", 7)
    Path("out/b.schedule.json").unlink()
    Path("out/c.schedule.json").write_text("{")
    put("in/d.csv")  # a new date, but the same bytes
    solved.clear()
    rows = solve_batch("in", "out", time_limit=10, workers=1)
    assert solved == ["in/a.csv", "in/b.csv", "in/c.csv"]
    assert list(makespans(rows).values()) == [8, 4, 4, 4, 4]


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"time_limit": 5}, {"iterations": 9}, {"splitting": "none"}, {"algorithm": "srds"}]
)
def test_another_option_is_another_result(change):
    put("a.csv")
    solve_batch("a.csv", "out")
    assert [solve_batch("a.csv", "out", **change)[0].kept for _ in range(2)] == [False, True]


def test_an_interrupted_run_has_its_summary_and_carries_on_past_a_torn_journal(solved):
    for name in "abc":
        put(f"in/{name}.csv")

    def interrupt(row, done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_batch("in", "out", on_progress=interrupt)
    assert len(summary()) == 2
    journal = Path("out", JOURNAL)
    journal.write_bytes(journal.read_bytes()[:-20])
    assert [row.kept for row in solve_batch("in", "out")] == [True, False, False]
    assert [row.kept for row in solve_batch("in", "out")] == [True, True, True]


def test_a_run_that_cannot_start_leaves_the_summary_alone(monkeypatch):
    def unreachable(*_, **__):
        raise bs.InputError("no scheduler")
        yield

    put("a.csv")
    solve_batch("a.csv", "out")
    monkeypatch.setattr(running, "run_tasks", unreachable)
    with pytest.raises(bs.InputError, match="no scheduler"):
        solve_batch("a.csv", "out", seed=1)
    assert [row["status"] for row in summary()] == ["optimal"]


def test_inputs_and_results_can_move_together():
    put("old/in/a.csv")
    solve_batch("old/in", "old/out")
    shutil.move("old", "new")
    assert [(row.instance, row.kept) for row in solve_batch("new/in", "new/out")] == [("new/in/a.csv", True)]


@pytest.mark.parametrize("folder", ["in", "in/out"])
def test_outputs_notes_and_repeats_are_not_inputs(folder):
    for name in "a.csv", "notes.md", "LICENSE", ".hidden.csv", ".git/config":
        put(f"in/{name}")
    solve_batch("in", folder)
    again = solve_batch(["in", "in/../in/a.csv", *Path(folder).glob("*.json"), f"{folder}/summary.csv"], folder)
    assert [row.instance for row in again] == ["in/a.csv"]


def test_an_input_is_never_replaced():
    put("in/summary.csv")
    with pytest.raises(bs.InputError, match="might replace this input"):
        solve_batch("in", "in")
    assert bs.read("in/summary.csv").job_count == 2


def test_a_workers_warning_is_passed_on_with_its_file():
    Path("a.csv").write_text("duration,machines,colour\n5,M1,red\n")
    with pytest.warns(bs.BlockshopWarning, match="a.csv.*colour"):
        solve_batch("a.csv", "out")


def test_a_name_cannot_steer_the_terminal_that_shows_the_summary():
    put("in/a\x1b[2J.csv")
    put("in/b\x9b\n.csv", -3)
    solve_batch("in", "out")
    assert all(line.isprintable() for line in Path("out/summary.csv").read_text(encoding="utf-8-sig").split("\n"))
    good, bad = summary()
    assert (good["instance"], bad["instance"]) == (r"in/a\x1b[2J.csv", r"in/b\x9b\n.csv")
    assert bs.read_result(Path("out", good["result"])).makespan == 4


def test_a_name_stays_text_in_a_spreadsheet():
    put("=1+1.csv")
    solve_batch("=1+1.csv", "out")
    assert not any(cell.startswith("=") for cell in summary()[0].values())


@pytest.mark.parametrize(
    ("paths", "folder", "options", "cause"),
    [
        ("a.csv", "out", {"algorithm": "fast"}, "no algorithm 'fast'"),
        ("a.csv", "out", {"algorithm": "srds", "splitting": "none"}, "splits jobs freely"),
        ("a.csv", "a.csv", {}, "cannot be the output folder"),
        ("empty", "out", {}, "no instance files in empty"),
        ("-", "out", {}, "not standard input"),
    ],
)
def test_a_fault_of_the_whole_batch_is_one_error_before_any_work(solved, paths, folder, options, cause):
    put("a.csv")
    Path("empty").mkdir()
    with pytest.raises(bs.InputError, match=cause):
        solve_batch(paths, folder, **options)
    assert solved == []
    assert not Path("out").exists()
