"""What only a real process shows: signals, pipes, a terminal, and what gets imported."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import blockshop as bs
from blockshop import Instance, Job

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes and terminals")

COMMAND = [sys.executable, "-m", "blockshop"]
PATIENCE = 120
WITH_SOLVER = """
import sys, threading, time
from blockshop import Interrupted, cli, solver

def solve(instance, on_improvement, **_):
    result = real_solve(instance, algorithm="srds")
    threading.Thread(target=threading.Event().wait, daemon=False).start()
{}
real_solve, solver.solve = solver.solve, solve
cli.main()
"""
REPORTS_AND_GOES_DEAF = """
    on_improvement(result)
    print("stuck", file=sys.stderr, flush=True)
    threading.Event().wait()
"""
REPORTS_ONLY_WHEN_INTERRUPTED = """
    try:
        print("stuck", file=sys.stderr, flush=True)
        while True:
            time.sleep(0.001)
    except KeyboardInterrupt:
        raise Interrupted(result)
"""


@pytest.fixture(autouse=True)
def _instance(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    bs.write(Instance([Job("[red]A", 3, ["M1", "λ\x1b[2J"]), Job("B", 2, ["λ\x1b[2J"])]), "small.json")


@pytest.fixture
def start():
    processes = []

    def popen(command, **streams):
        processes.append(subprocess.Popen(command, text=True, **streams))
        return processes[-1]

    yield popen
    for process in processes:
        with process:
            process.kill()


def imported_by(*arguments):
    run = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True)
    assert run.returncode == 0
    return {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}


def test_help_and_a_small_solve_load_nothing_that_they_do_not_need():
    heavy = {"numba", "ortools", "rich", "jinja2", "matplotlib", "pandas"}
    assert not imported_by("solve", "--help") & {*heavy, "numpy", "pydantic"}
    assert imported_by("solve", "small.json", "-a", "srds", "-o", "best.json") & {*heavy, "numpy"} == {"numpy"}


@pytest.mark.parametrize(
    ("number", "solver"),
    [
        pytest.param(signal.SIGINT, REPORTS_AND_GOES_DEAF, id="ctrl-c"),
        pytest.param(signal.SIGTERM, REPORTS_AND_GOES_DEAF, id="sigterm"),
        pytest.param(signal.SIGINT, REPORTS_ONLY_WHEN_INTERRUPTED, id="silent"),
    ],
)
def test_a_signal_writes_the_best_schedule_whatever_the_solver_is_doing(start, number, solver):
    command = [sys.executable, "-c", WITH_SOLVER.format(solver), "solve", "small.json", "-o", "best.json", "-o", "-"]
    process = start(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert "stuck\n" in process.stderr
    process.send_signal(number)
    out, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert "Traceback" not in err
    best = bs.read_result("best.json")
    assert bs.verify(bs.read("small.json"), best.schedule) == []
    assert json.loads(out)["makespan"] == best.makespan


@pytest.mark.parametrize("command", [["solve", "-o", "small.json"], ["info"]])
def test_a_signal_during_reading_leaves_the_old_output_whole(start, command):
    before = bs.read("small.json")
    os.mkfifo("pipe")
    process = start([*COMMAND, *command, "pipe"], stderr=subprocess.PIPE)
    writer = os.open("pipe", os.O_WRONLY)  # returns once the command is reading
    process.terminate()
    _, err = process.communicate(timeout=PATIENCE)
    os.close(writer)
    assert process.returncode == 130
    assert "Traceback" not in err
    assert bs.read("small.json") == before


@pytest.mark.parametrize("arguments", ["generate uniform 9 3 -o -", "solve small.json -o -", "solve small.json"])
def test_a_closed_pipe_ends_quietly_and_costs_no_file(arguments, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, *arguments.split(), "-o", "kept.json"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert run.returncode == 0
    assert b"pipe" not in run.stderr.lower()
    assert (tmp_path / "kept.json").exists()


def test_a_name_outside_the_locale_is_spelt_out():
    run = subprocess.run(
        [*COMMAND, "info", "small.json"], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert run.returncode == 0
    assert rb"machine \u03bb\x1b[2J" in run.stdout


def test_a_terminal_gets_a_chart_in_which_names_stay_text(start):
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "PYTHONIOENCODING": "utf-8"}
    process = start([*COMMAND, "solve", "small.json"], stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    screen = b""
    with suppress(OSError):  # which is how Linux says that the other side has closed
        while piece := os.read(ours, 4096):
            screen += piece
    os.close(ours)
    assert process.wait(PATIENCE) == 0
    assert b"[red]A" in screen
    assert b"\x1b[2J" not in screen


def test_the_first_plan_waits_for_no_compiler(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))
    options = "--rate 10Gbps --channels 7 --tuning 100ns --guard 8ns -o plan.html -o plan.csv"
    assert "numba" not in imported_by("plan", bs.examples.path("vehicle.csv"), *options.split())


def test_a_signal_during_compilation_writes_the_best_schedule(start, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))
    bs.write(hard := bs.generate("tight", 400, 100), "hard.json")
    process = start([*COMMAND, "solve", "hard.json", "-t", "inf", "-o", "best.json"], stderr=subprocess.PIPE)
    assert any(line.startswith("Compiling") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, "Traceback" in err) == (130, False)
    assert bs.verify(hard, bs.read_result("best.json").schedule) == []
