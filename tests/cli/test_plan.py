import csv
import json
import shlex
from pathlib import Path

import pytest

from blockshop import examples


@pytest.fixture(autouse=True)
def tables(blockshop):
    Path("traffic.csv").write_text("packet,source,destinations,bytes\np,A,B C,10\nq,A,A D,5\nr,B,C D,3\n")
    Path("receivers.csv").write_text("node,channel\nB,1550.12 nm\nC,1550.12 nm\nD,193.1 THz\n")
    Path("few.csv").write_text("node,channel\nB,1\nC,1\n")
    Path("jobs.csv").write_text("job,duration,machines\nx,1,A B\ny,1,B C\nz,1,A C\n")


def test_a_plan_is_written_verified_and_resumed(blockshop):
    command = ["plan", "traffic.csv", "--rate", "8Gbps", "--receivers", "receivers.csv", "--tuning", "2ns"]
    status, out, err = blockshop(*command, "-o", "plan.json", "-o", "plan.csv")
    assert status == 0
    assert "optimal for this wavelength assignment" in out
    assert "dropped from the destinations of packet q" in err
    row = next(row for row in csv.DictReader(Path("plan.csv").read_text().splitlines()) if row["packet"] == "p")
    assert [row[key] for key in ("sender", "frequencies_thz", "wavelengths_nm", "receivers")] == [
        "A",
        "193.4",
        "1550.12",
        "B C",
    ]
    assert blockshop("verify", "plan.json").status == 0
    resumed = blockshop(*command, "--initial", "plan.json", "-o", "-")
    assert json.loads(resumed.out)["schedule"]["makespan"] == 17


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan traffic.csv", "--rate 10Gbps"),
        ("plan traffic.csv --rate 10", "--rate: the line rate '10' has no unit"),
        ("plan traffic.csv --rate 1Gbps --tuning 50", "--tuning: the time '50' has no unit; write it as 50ns"),
        ("plan traffic.csv --rate 1Gbps --receivers few.csv", "no wavelength for D"),
        ("plan traffic.csv --rate 1Gbps --receivers few.csv --channels 2", "only one of the two"),
        ("plan traffic.csv --rate 1Gbps --receivers receivers.csv -o receivers.csv", "is an input too"),
        ("plan traffic.csv --rate 1Gbps --initial jobs.csv", "holds no schedule"),
        ("compare traffic.csv", "--rate 10Gbps"),
        ("compare traffic.csv --rate 1Gbps --wavelengths 0-3", "--wavelengths must list"),
        ("compare jobs.csv --tuning 5ns", "--tuning does not apply"),
        ("compare jobs.csv -o chart.png", ".json .csv .tsv"),
        ("example", "jobs.csv is there already"),
    ],
)
def test_bad_usage_is_one_clear_error(blockshop, line, message):
    status, out, err = blockshop(*line.split())
    assert (status, out) == (2, "")
    assert message in err


def test_compare_takes_traffic(blockshop):
    status, out, err = blockshop("compare", "traffic.csv", "--rate", "8Gbps", "--wavelengths", "1-2", "-o", "-")
    frames = [(row["sending"], row["wavelengths"], row["frame_ns"]) for row in json.loads(out)["rows"]]
    assert (status, frames) == (
        0,
        [("free", 3, 15), ("none", 3, 18), ("copies", 3, 25), ("free", 1, 18), ("free", 2, 15)],
    )
    assert "What splitting gains" in err


def test_compare_takes_an_instance(blockshop):
    status, out, _ = blockshop("compare", "jobs.csv", "-o", "rows.csv")
    rows = {row["algorithm"]: row for row in csv.DictReader(Path("rows.csv").read_text("utf-8-sig").splitlines())}
    assert (status, rows["four-machines"]["makespan"], rows["auto"]["ratio"]) == (0, "2", "1.0")
    assert all(name in out for name in rows)


def test_the_examples_come_with_commands_that_work(blockshop):
    blockshop("example", "my demo")
    status, out, _ = blockshop("example", "my demo")
    assert status == 0
    assert all(Path("my demo", name).read_bytes() == examples.path(name).read_bytes() for name in examples.NAMES)
    commands = [shlex.split(line)[1:] for line in out.splitlines() if line.startswith("  blockshop")]
    assert [blockshop(*command, "--time-limit", 1).status for command in commands] == [0] * len(commands) != []
