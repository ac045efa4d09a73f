"""Tasks on a Dask cluster. All that a task needs travels with it, so the machines share no files."""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib import metadata
from itertools import islice
from typing import Any
from uuid import uuid4

from blockshop.executor.outcome import Answer, Lost, Task
from blockshop.model.errors import BlockshopError, InputError
from blockshop.model.text import printable

_VERSION = metadata.version("blockshop")
_CONNECT_SECONDS = 5
_SECONDS_BETWEEN_LOOKS = 1.0
_TASKS_AHEAD = 3  # for each thread of the cluster: enough to hide the network, and few enough to hold in memory

_log = logging.getLogger("blockshop")


def run_on_cluster(
    function: Callable[[Task], Answer], tasks: Iterable[Task], prepare: Callable[[], object] | None, address: str
) -> Iterator[tuple[int, Answer | Lost]]:
    """See `run_tasks`. Dask gives a dead worker's tasks to another, and gives up on one that kills several."""
    try:
        import distributed
    except ImportError:
        raise InputError('a cluster needs Dask: run pip install ".[cluster]" in the blockshop folder') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {printable(address)}; "
            "give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786"
        ) from None
    # The client logs each lost connection with a traceback. Here it is either survived, or raised as one line.
    client_log = logging.getLogger("distributed.client")
    level = client_log.level
    client_log.setLevel(logging.CRITICAL)
    ended = threading.Event()
    try:
        if not client.nthreads():
            _log.warning("The cluster has no workers yet. Waiting for one.")
            client.wait_for_workers(1)
        threading.Thread(target=_watch_workers, args=(client, ended), daemon=True).start()
        _check_versions(client)
        if prepare is not None:
            _prepare_machines(client, prepare)
        yield from _stream(client, function, tasks)
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise BlockshopError(f"lost the Dask scheduler at {printable(address)}") from error
    finally:
        ended.set()
        client.close()
        client_log.setLevel(level)


def _stream(
    client: Any, function: Callable[[Task], Answer], tasks: Iterable[Task]
) -> Iterator[tuple[int, Answer | Lost]]:
    import distributed

    waiting = enumerate(tasks)
    numbers: dict[Any, int] = {}
    finished = distributed.as_completed(loop=client.loop)
    while True:
        room = _TASKS_AHEAD * max(1, sum(client.nthreads().values())) - len(numbers)
        for number, task in islice(waiting, max(0, room)):
            future = _Call(function, task).submit(client)
            numbers[future] = number
            finished.add(future)
        if not numbers:
            return
        future = next(finished)
        try:
            answer = future.result()
        except distributed.KilledWorker:
            answer = Lost("every worker that tried it died, perhaps for want of memory")
        yield numbers.pop(future), answer


def _watch_workers(client: Any, ended: threading.Event) -> None:
    """Workers that die may be replaced, so the work waits when there are none, but not in silence."""
    had_any = True
    with suppress(Exception):  # a lost scheduler is reported by the thread that waits for answers
        while not ended.wait(_SECONDS_BETWEEN_LOOKS):
            has_any = bool(client.nthreads())
            if had_any and not has_any:
                _log.warning("The cluster lost its last worker at %s. Waiting for one.", time.strftime("%H:%M:%S"))
            had_any = has_any


def _prepare_machines(client: Any, prepare: Callable[[], object]) -> None:
    import distributed

    one_on_each = {distributed.comm.get_address_host(worker): worker for worker in client.nthreads()}
    client.gather(
        [_Call(prepare).submit(client, workers=[worker], allow_other_workers=True) for worker in one_on_each.values()],
        errors="skip",  # Whatever stops it here will stop the tasks too, and is reported for them.
    )


def _check_versions(client: Any) -> None:
    """Tasks name their functions, which the scheduler and each worker must be able to import."""
    versions = client.run(metadata.version, "blockshop", on_error="return")
    try:
        versions["the scheduler"] = client.run_on_scheduler(metadata.version, "blockshop")
    except ImportError as error:
        versions["the scheduler"] = error
    for place, theirs in versions.items():
        if isinstance(theirs, ImportError | str) and theirs != _VERSION:  # Any other error is a worker that is leaving.
            has = f"has blockshop {theirs}" if isinstance(theirs, str) else "does not have blockshop"
            raise InputError(f"{place} {has}; install version {_VERSION} on every machine of the cluster")


class _Call:
    """A call that Dask cannot look into. It would take tuples and lists among plain arguments for parts of a graph."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self) -> object:
        return self._function(*self._arguments)

    def submit(self, client: Any, **placement: object) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # A large input is meant to travel with its task.
            return client.submit(self, key=f"blockshop-{uuid4().hex}", **placement)
