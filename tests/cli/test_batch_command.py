import csv
import subprocess
import sys
from pathlib import Path

import blockshop as bs
from blockshop.batch import BatchRow
from blockshop.batch.journal import JOURNAL
from blockshop.batch.task import failure
from tests.executor.processes import wait_until


def test_after_a_kill_the_same_command_keeps_what_was_finished(blockshop):
    Path("in").mkdir()
    for seed in range(60):
        bs.write(bs.generate("uniform", 300, 6, seed), f"in/{seed}.json")
    Path("in/bad.json").write_text("{")
    command = ["batch", "in", "--output-dir", "out", "--algorithm", "srds", "--workers", "2"]
    journal = Path("out", JOURNAL)
    with subprocess.Popen([sys.executable, "-m", "blockshop", *command]) as process:
        try:
            wait_until(lambda: journal.exists() and journal.read_bytes().count(b"\n") >= 3)
        finally:
            process.kill()
    finished = journal.read_bytes().count(b"\n")

    status, out, err = blockshop(*command)
    assert status == 0
    assert f"61 ({finished} kept from an earlier run)" in out
    assert "error: in/bad.json" in err
    with Path("out/summary.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [row["instance"] for row in rows if row["status"] == "error"] == ["in/bad.json"]
    assert len(list(Path("out").glob("*.schedule.json"))) == 60


def test_a_batch_with_nothing_but_errors_fails(blockshop):
    status, _, err = blockshop("batch", "missing.json", "--output-dir", "out")
    assert (status, err) == (2, "error: missing.json: cannot read it: no such file or directory\n")


def test_a_bug_that_one_file_meets_is_not_passed_off_as_bad_input(blockshop, monkeypatch):
    rows = [BatchRow(instance="a", status="optimal"), failure("x.csv", KeyError(3))]
    monkeypatch.setattr("blockshop.batch.solve_batch", lambda *_, **__: rows)
    status, _, err = blockshop("batch", "a", "x.csv", "--output-dir", "out")
    assert (status, err) == (70, "error: x.csv: a bug in blockshop: KeyError(3)\n")
