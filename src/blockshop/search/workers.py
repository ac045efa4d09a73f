"""Running turns on several threads."""

import threading
from collections.abc import Callable

from blockshop.search.stage import EFFORT_PER_ITERATION, Gate, Turn, taking_turns


def run_workers(gate: Gate, turns_of: Callable[[int], list[Turn]], workers: int) -> None:
    """Give each worker its turns, until the gate is done or no turn has anything left to try.

    This thread only waits, so that it sees Ctrl-C and the time limit however long a stage takes over one step.
    """
    failures, ended = list[BaseException](), threading.Semaphore(0)

    def work(worker: int) -> None:
        try:
            for effort in taking_turns(gate, turns_of(worker)):
                gate.budget.iterations_left -= effort / EFFORT_PER_ITERATION
        except BaseException as failure:
            failures.append(failure)
        ended.release()

    for worker in range(workers):
        threading.Thread(target=work, args=(worker,), name=f"blockshop-{worker}").start()
    working = workers
    while working and not (failures or gate.is_settled) and gate.budget.seconds_left > 0:
        working -= ended.acquire(timeout=min(max(gate.budget.seconds_left, 0), 0.05))
    if failures:
        raise failures[0]
