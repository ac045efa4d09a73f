"""One run of CP-SAT: repeatable, deaf to Ctrl-C, and stopped as soon as nobody needs its answer."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback, CpSolverStatus

EFFORT_PER_SECOND = 200_000_000  # of CP-SAT's deterministic time


def solve_model(
    model: "CpModel",
    seed: int,
    seconds: float,
    is_done: Callable[[], bool],
    callback: "CpSolverSolutionCallback | None" = None,
) -> tuple["CpSolverStatus", "CpSolver"]:
    """Solve on one thread for so many deterministic seconds. A model that CP-SAT rejects raises `RuntimeError`."""
    from ortools.sat.python import cp_model

    solver, finished = cp_model.CpSolver(), threading.Event()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed, parameters.catch_sigint_signal = 1, seed % 2**31, False
    parameters.max_deterministic_time = seconds
    parameters.linearization_level = parameters.cp_model_probing_level = 0
    parameters.use_strong_propagation_in_disjunctive = True

    def stop_when_done() -> None:
        while not finished.wait(0.005):
            if is_done():
                solver.stop_search()  # again and again, since a request that comes before the solve begins is lost

    threading.Thread(target=stop_when_done, daemon=True).start()
    try:
        status = solver.solve(model, callback)
    finally:
        finished.set()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    return status, solver
