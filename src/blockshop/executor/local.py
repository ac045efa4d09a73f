"""Worker processes on this machine.

The standard library's pools do not fit. They run the caller's script again in each worker, so that a script without
a `__main__` guard fails; one worker's death fails every task; and their workers outlive a parent that is killed.
"""

import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from blockshop.executor.outcome import Answer, Lost, Task

_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

_log = logging.getLogger("blockshop")


def run_in_processes(
    function: Callable[[Task], Answer], tasks: Iterable[Task], prepare: Callable[[], object] | None, processes: int
) -> Iterator[tuple[int, Answer | Lost]]:
    """See `run_tasks`. Each worker has a thread here, which does nothing but wait for its reply."""
    workers: list[_Worker] = []
    waiting = enumerate(tasks)
    running: dict[Future[Any], tuple[int, _Worker]] = {}
    threads = ThreadPoolExecutor(processes)
    remarks: dict[str, object] = {}

    def remark(text: str) -> None:
        """What every worker says, such as that it is compiling, is said once."""
        if remarks.setdefault(text, first := object()) is first:
            _log.warning("%s", text)

    def feed(worker: _Worker) -> None:
        if following := next(waiting, None):
            worker.revive()
            running[threads.submit(worker.call, function, following[1])] = following[0], worker

    try:
        workers.extend(_Worker(remark) for _ in range(processes))
        if prepare is not None and processes > 1:
            # If that kills it, so will the tasks, and each of them is then reported.
            _finished([threads.submit(workers[0].call, prepare)]).pop().result()
        for worker in workers:
            feed(worker)
        while running:
            for future in _finished(running):
                number, worker = running.pop(future)
                answer = future.result()
                feed(worker)
                yield number, answer
    finally:
        for worker in workers:
            worker.kill()
        threads.shutdown()
        for worker in workers:
            worker.close()


def _finished(futures: Collection[Future[Any]]) -> set[Future[Any]]:
    """Wait for at least one, in short spells, since a wait without end is deaf to Ctrl-C on Windows."""
    while not (done := wait(futures, timeout=0.2, return_when=FIRST_COMPLETED).done):
        pass
    return done


class _Worker:
    def __init__(self, remark: Callable[[str], object]) -> None:
        self._remark = remark
        self._start()

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "blockshop.executor.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_THREAD_POOLS, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the parent, which stops its workers itself. The first is for POSIX, the second for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin
        assert self._process.stdout
        self._calls, self._replies = self._process.stdin, self._process.stdout

    def revive(self) -> None:
        if self._process.poll() is not None:
            self.close()
            self._start()

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer | Lost:
        call = pickle.dumps((function, arguments))
        try:
            pickle.dump(call, self._calls)
            self._calls.flush()
            while isinstance(reply := pickle.load(self._replies), str):
                self._remark(reply)
        except (OSError, EOFError, pickle.UnpicklingError):
            status = self._process.wait()
            how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            return Lost(f"its worker {how}, perhaps for want of memory")
        answer: Answer
        answer, error = pickle.loads(reply)
        if error is not None:
            raise error
        return answer

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self._replies.close()
        with suppress(OSError):  # part of a call may be left, with nobody to read it
            self._calls.close()
