import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from blockshop import InputError
from blockshop.executor import Lost, run_tasks, usable_cores
from tests.executor import chores
from tests.executor.processes import ENVIRONMENT, has_ended, wait_until


def test_workers_of_one_thread_start_work_after_a_single_preparation(tmp_path):
    path = tmp_path / "mark"
    answers = dict(run_tasks(chores.read_mark, [path] * 6, 6, prepare=partial(chores.mark, path), workers=2))
    marks, processes, threads = map(set, zip(*answers.values(), strict=True))
    assert sorted(answers) == list(range(6))
    assert (marks, threads) == ({"prepared\n"}, {"1"})
    assert len(processes - {os.getpid()}) == 2
    assert all(map(has_ended, processes))


def test_a_task_that_kills_its_worker_is_the_only_one_lost():
    answers = dict(run_tasks(chores.square, [2, "die", 3, "die", 4], 5, prepare=chores.nothing, workers=2))
    lost = Lost("its worker was killed by signal 9, perhaps for want of memory")
    assert answers == {0: 4, 1: lost, 2: 9, 3: lost, 4: 16}


def test_workers_remark_once_between_them_and_keep_their_pipes_from_the_libraries(caplog):
    assert dict(run_tasks(chores.remark_and_read_input, "ab", 2, workers=2)) == {0: True, 1: True}
    assert caplog.messages == ["100% compiled"]


def test_what_a_task_raises_reaches_the_caller():
    with pytest.raises(InputError, match="not a number"):
        list(run_tasks(chores.square, [2, "refuse"], 2, prepare=chores.nothing, workers=1))


def test_tasks_are_drawn_only_as_workers_fall_free():
    tasks = iter(range(1000))
    answers = run_tasks(chores.square, tasks, 1000, prepare=chores.nothing, workers=1)
    assert next(answers) == (0, 0)
    answers.close()
    assert next(tasks) == 2


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_script_needs_no_main_guard_and_leaves_no_worker_behind(tmp_path, ending):
    (tmp_path / "script.py").write_text(
        "import signal\n"
        "from blockshop.executor import run_tasks\n"
        "from tests.executor.chores import *\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "list(run_tasks(announce_and_sleep, 'ab', 2, prepare=nothing, workers=2))\n"
    )
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, env=ENVIRONMENT) as script:
        try:
            wait_until(lambda: (tmp_path / "a").exists() and (tmp_path / "b").exists())
        finally:
            script.send_signal(ending)
    assert wait_until(lambda: all(has_ended(int((tmp_path / name).read_text())) for name in "ab"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"workers": 0}, "1 or more"),
        ({"workers": 1.5}, "whole number"),
        ({"workers": 2, "cluster": "unused://"}, "not both"),
        ({"cluster": " "}, "scheduler's address"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        list(run_tasks(chores.square, [], 0, prepare=chores.nothing, **options))


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 16),
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu.max": "250000 100000"}, 2),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
    ],
)
def test_a_container_gets_no_more_workers_than_its_quota(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores
