"""Run many tasks of one core each: in this process, in local worker processes, or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable
from numbers import Integral

from blockshop.executor.cores import usable_cores
from blockshop.executor.outcome import Answer, Lost, Task
from blockshop.model.errors import InputError

__all__ = ["Lost", "run_tasks", "usable_cores"]


def run_tasks(
    function: Callable[[Task], Answer],
    tasks: Iterable[Task],
    count: int,
    *,
    prepare: Callable[[], object] | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    may_crash: bool = False,
) -> Generator[tuple[int, Answer | Lost], None, None]:
    """Yield the number and answer of each of `count` tasks as it finishes, or `Lost` if it killed its worker.

    `tasks` is drawn on only as workers fall free. What `function` raises is raised here. `prepare` runs once on each
    machine before several workers start there. Closing the generator stops the work.
    Functions, tasks and answers must pickle. A lone task runs in this process, unless it `may_crash`.
    """
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, Integral) or workers < 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    if cluster is not None and workers is not None:
        raise InputError("give workers or a cluster, not both: a cluster uses all the workers that it has")
    if cluster is not None and not (isinstance(cluster, str) and cluster.strip()):
        raise InputError(
            f"a cluster is given by its scheduler's address, such as tcp://127.0.0.1:8786, not {cluster!r}"
        )
    if not count:
        return
    if cluster is not None:
        from blockshop.executor.cluster import run_on_cluster

        yield from run_on_cluster(function, tasks, prepare, cluster)
    elif count == 1 and not may_crash:
        yield from enumerate(map(function, tasks))
    else:
        from blockshop.executor.local import run_in_processes

        processes = min(count, workers or usable_cores())
        yield from run_in_processes(function, tasks, prepare, processes)
