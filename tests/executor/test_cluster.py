"""Against a real scheduler and two real workers."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import pytest

import blockshop as bs
from blockshop.batch import solve_batch
from blockshop.executor import cluster as cluster_module
from blockshop.executor import run_tasks
from tests.executor import chores
from tests.executor.processes import loopback_cluster, wait_until


def test_a_cluster_through_the_loss_of_each_worker_and_then_of_its_scheduler(tmp_path_factory, monkeypatch, caplog):
    """One test, since starting a cluster costs more than all that is asked of it."""
    monkeypatch.chdir(tmp_path_factory.mktemp("client"))
    monkeypatch.setattr(cluster_module, "_SECONDS_BETWEEN_LOOKS", 0.05)
    Path("in").mkdir()
    instances = {f"in/{seed:02}.json": bs.generate("uniform", 30, 4, seed) for seed in range(24)}
    for name, instance in instances.items():
        bs.write(instance, name)
    sweep = {"policy": "fifo", "load": [0.2, 0.4], "packets": 500}

    with loopback_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        mark = Path("mark").resolve()
        list(run_tasks(chores.square, [1], 1, prepare=lambda: chores.mark(mark), cluster=cluster.address))
        assert mark.read_text() == "prepared\n"  # once, as the two workers are on one machine

        def kill_a_worker(row, done, total):
            if done == 5:
                cluster.workers[0].kill()

        rows = solve_batch("in", "out", algorithm="srds", cluster=cluster.address, on_progress=kill_a_worker)
        assert cluster.workers[0].wait() == -9
        assert [row.instance for row in rows] == list(instances)
        for row in rows:
            assert bs.verify(instances[row.instance], bs.read_result(Path("out", row.result)).schedule) == []

        alone = [bs.simulate(**sweep | {"load": load}).runs[0] for load in sweep["load"]]
        assert list(bs.simulate(**sweep, cluster=cluster.address).runs) == alone

        with pytest.raises(bs.InputError, match="not a number"):
            list(run_tasks(chores.square, ["refuse"], 1, prepare=chores.nothing, cluster=cluster.address))

        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "_VERSION", "99")
            with pytest.raises(bs.InputError, match=f"has blockshop {metadata.version('blockshop')}; install .* 99"):
                bs.simulate(**sweep, cluster=cluster.address)

        monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 2)
        answers = run_tasks(chores.square, range(1000), 1000, prepare=chores.nothing, cluster=cluster.address)
        next(answers)
        cluster.workers[1].kill()
        with ThreadPoolExecutor(1) as thread:
            rest = thread.submit(list, answers)
            try:
                wait_until(lambda: rest.done() or "lost its last worker" in caplog.text)
            finally:
                cluster.scheduler.kill()
            with pytest.raises(bs.BlockshopError, match="lost the Dask scheduler"):
                rest.result()
        assert "lost its last worker" in caplog.text


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # bound but not listening, so the port is closed and stays ours
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(bs.InputError, match=f"no Dask scheduler answers at {address}"):
            bs.simulate(cluster=address)


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(bs.InputError, match=r"\[cluster\]"):
        bs.simulate(cluster="unused://")
