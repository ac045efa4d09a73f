"""Files that a release wrote open, whole, in every later one. Never write those in `files/` again: add new ones."""

import csv
import io
import json
import shutil
import warnings
from pathlib import Path

import pytest

import blockshop as bs
from blockshop.cli.app import execute
from blockshop.formats import render
from tests.released.contents import FILES, contents

HELD = json.loads(Path(__file__).with_name("contents.json").read_text(encoding="utf-8"))
READERS = {"instance": bs.read, "schedule": bs.read_result, "plan": bs.read_plan}


def reduced_to(new, old):
    """`new` without the keys that `old` lacks, since a later release may add some."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: reduced_to(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(reduced_to, new, old))
    return new


def parsed(data, ending):
    if ending == ".json":
        return json.loads(data)
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter="\t" if ending == ".tsv" else ","))


@pytest.mark.parametrize("name", HELD)
def test_a_file_holds_what_it_held(name):
    with warnings.catch_warnings(action="error", category=bs.BlockshopWarning):
        assert reduced_to(contents(FILES / name), HELD[name]) == HELD[name]


@pytest.mark.parametrize("name", HELD)
def test_a_file_that_is_written_again_loses_no_key_or_column(name):
    path = FILES / name
    item = READERS[path.stem.partition("-")[0]](path.with_suffix(".json"))
    old = parsed(path.read_bytes(), path.suffix)
    assert reduced_to(parsed(render(item, path.suffix), path.suffix), old) == old


@pytest.mark.parametrize(
    "names",
    [
        ["plan-frame.json"],
        ["plan-streams.json"],
        ["plan-unshared.json"],
        ["instance-rules.csv", "schedule-rules.json"],
        ["instance-rules.json", "schedule-rules.csv"],
        ["instance-names.tsv", "schedule-names.tsv"],
    ],
    ids=" ".join,
)
def test_the_commands_verify_and_draw_it(names, tmp_path):
    paths = [str(FILES / name) for name in names]
    assert execute(["verify", *paths]) == 0
    assert execute(["report", *paths, "--output", str(tmp_path / "page.html")]) == 0


def test_a_batch_carries_on_from_its_journal(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES / "batch", tmp_path / "batch"))
    summary = Path("results", "summary.csv")
    old = parsed(summary.read_bytes(), ".csv")
    rows = bs.solve_batch("inputs", "results", time_limit=5)
    assert [(row.kept, row.status) for row in rows] == [(True, "optimal")] * 2
    assert reduced_to(parsed(summary.read_bytes().replace(b"\\", b"/"), ".csv"), old) == old
