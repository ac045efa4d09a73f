import errno
import os
import stat
from pathlib import Path

import pytest

import blockshop as bs
from blockshop.formats import render
from blockshop.formats.files import check_outputs, read_bytes, replace_atomically

INSTANCE = bs.Instance([bs.Job("J1", 3, ["M1"])])


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved, monkeypatch, fault):
    def fail(descriptor):
        raise fault

    path = saved("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(bs.InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        replace_atomically(path, b"new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_a_link_stays_a_link_and_the_file_keeps_its_permissions(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link.csv"
    path.chmod(0o640)
    link.symlink_to(path.name)
    replace_atomically(link, b"new")
    assert (link.is_symlink(), path.read_text(), stat.S_IMODE(path.stat().st_mode)) == (True, "new", 0o640)


def test_a_new_file_has_the_usual_permissions(saved, tmp_path):
    replace_atomically(path := tmp_path / ("n" * 250), b"new")
    assert path.stat().st_mode == saved("").stat().st_mode


def test_a_special_file_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        check_outputs([pipe], [], [".json"])
        bs.write(INSTANCE, pipe)
        assert reader.read() == render(INSTANCE, ".json")
    assert pipe.is_fifo()
    check_outputs([os.devnull], [], [".json"])


def test_a_dash_is_json_on_standard_output(capfdbinary):
    bs.write(INSTANCE, "-")
    assert capfdbinary.readouterr().out == render(INSTANCE, ".json")


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (["out.xyz"], "must be one of .json .csv"),
        (["missing/out.json"], "there is no folder"),
        (["folder.json"], "it is a folder"),
        (["folder.json/../input.csv"], "is an input too"),
        (["soft.csv"], "is an input too"),
        (["hard.csv"], "is an input too"),
        (["loop.csv"], "cannot write it"),
        (["out.json", "./out.json"], "twice"),
        (["-", "-"], "twice"),
    ],
)
def test_a_bad_output_is_refused_in_advance(saved, tmp_path, monkeypatch, outputs, message):
    monkeypatch.chdir(tmp_path)
    source = saved("data")
    Path("folder.json").mkdir()
    Path("soft.csv").symlink_to(source)
    Path("hard.csv").hardlink_to(source)
    Path("loop.csv").symlink_to("loop.csv")
    with pytest.raises(bs.InputError, match=message):
        check_outputs(outputs, ["input.csv"], [".json", ".csv"])


def test_checking_outputs_leaves_no_trace(tmp_path):
    check_outputs([tmp_path / "OUT.JSON", "-"], ["-", None], [".json"])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "message"), [("absent", "no such file"), (".", "is a directory"), ("a\0", "null")])
def test_an_input_that_cannot_be_read(tmp_path, name, message):
    with pytest.raises(bs.InputError, match=f"cannot read it: .*{message}"):
        read_bytes(tmp_path / name)


def test_what_cannot_be_written_leaves_no_file(tmp_path):
    for item, name in (INSTANCE, "a.png"), ("text", "a.json"), (bs.Instance([bs.Job("\ud800", 1, "M")]), "a.json"):
        with pytest.raises(bs.InputError, match=name):
            bs.write(item, tmp_path / name)
    assert not list(tmp_path.iterdir())
