import logging
import warnings

import pytest

import blockshop as package
from blockshop.cli.app import COMMANDS
from blockshop.model.errors import Bug


@pytest.fixture
def info_that(blockshop, monkeypatch):
    """Run a command whose body is `action`."""

    def run(action):
        def info():
            action()

        monkeypatch.setattr("blockshop.cli.info.info", info)
        return blockshop("info")

    return run


def test_help_lists_every_command(blockshop):
    status, out, _ = blockshop("--help")
    assert status == 0
    assert all(f"  {name} " in out for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_its_own_help(blockshop, name):
    status, out, _ = blockshop(name, "--help")
    assert status == 0
    assert out.startswith(f"Usage: blockshop {name} ")


def test_version(blockshop):
    assert blockshop("--version") == (0, f"blockshop {package.__version__}\n", "")


@pytest.mark.parametrize(
    "arguments", [[], ["slove"], ["solve"], ["--", "solve"], ["solve", "x", "--nonsense"], ["--nonsense", "solve"]]
)
def test_bad_usage_exits_with_two(blockshop, arguments):
    status, out, err = blockshop(*arguments)
    assert status == 2
    assert "Usage: blockshop" in out + err


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [
        (package.InputError("[red]a\x1b[2Jb"), 2, "error: [red]a\\x1b[2Jb\n"),
        (package.InputError("row 1\nrow 2"), 2, "error: row 1\nerror: row 2\n"),
        (PermissionError(13, "Permission denied", "a.json"), 2, "error: a.json: Permission denied\n"),
        (MemoryError(), 2, "error: there is not enough memory for this input\n"),
        (BrokenPipeError(), 0, ""),
        (KeyboardInterrupt(), 130, ""),
        (Bug("no end"), 70, "error: a bug in blockshop: no end. Set BLOCKSHOP_TRACEBACK=1 to see where.\n"),
        (KeyError(3), 70, "error: a bug in blockshop: KeyError(3). Set BLOCKSHOP_TRACEBACK=1 to see where.\n"),
    ],
)
def test_an_error_is_one_line_and_an_exit_status(info_that, error, status, line):
    def fail():
        raise error

    assert info_that(fail) == (status, "", line)


def test_a_traceback_can_be_asked_for(info_that, monkeypatch):
    monkeypatch.setenv("BLOCKSHOP_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        info_that(lambda: 1 / 0)


def test_warnings_and_notices_come_once_on_standard_error(info_that):
    def complain():
        for _ in range(3):
            warnings.warn("column x is ignored", package.BlockshopWarning, stacklevel=1)
            logging.getLogger("blockshop").warning("Compiling")

    assert info_that(complain) == (0, "", "warning: column x is ignored\nCompiling\n")


def test_a_bug_in_one_output_exits_with_70_and_costs_no_other(blockshop, monkeypatch, tmp_path):
    monkeypatch.setattr("blockshop.report.render", lambda *_: 1 / 0)
    status, _, err = blockshop("solve", package.examples.path("jobs.csv"), "-o", "a.html", "-o", "a.json")
    assert (status, "a bug in blockshop" in err) == (70, True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]


def test_an_invalid_schedule_from_the_solver_is_a_bug(blockshop, monkeypatch):
    monkeypatch.setattr("blockshop.model.result.verify", lambda *_, **__: ["two at once"])
    assert blockshop("solve", package.examples.path("jobs.csv")).status == 70
