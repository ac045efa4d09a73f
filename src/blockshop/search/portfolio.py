"""The stages of the search, in order."""

from blockshop.model.overload import overloads
from blockshop.search.chance import generator
from blockshop.search.dispatch import advance, new_dispatcher, restart
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import problem_of


def search(incumbent: Incumbent, seed: int, workers: int, stages: str = "auto") -> None:
    instance = incumbent.instance
    problem, chance = problem_of(instance, incumbent.splitting), generator(seed, "dispatch")
    state = new_dispatcher(problem)
    for _ in range(200):
        restart(problem, state, chance)
        while not advance(problem, state, chance, 50_000):
            pass
        if not state.progress[0]["lateness"]:
            incumbent.offer(state.starts, "dispatch")
        if incumbent.is_done:
            return
    for proof in filter(None, overloads(instance, incumbent.splitting)):
        incumbent.refute(proof, "bounds")
        return
    if stages == "dispatch" or instance.operation_count > 2000:
        return
    import numpy as np
    from ortools.sat.python import cp_model

    from blockshop.search.cp_model import Model

    model = Model(instance, incumbent.splitting, incumbent.bound, incumbent.makespan or instance.horizon)
    for _ in model.build():
        if incumbent.is_done:
            return
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, incumbent.budget.seconds_left)
    solver.parameters.max_deterministic_time = incumbent.budget.iterations_left / 1e5
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = workers, False
    status = solver.solve(model.model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        incumbent.offer(np.array([solver.value(start) for start in model.starts]), "exact")
    if status == cp_model.OPTIMAL:
        incumbent.prove(solver.value(model.makespan), "an exhaustive search found nothing shorter")
    elif status == cp_model.INFEASIBLE:
        incumbent.refute("an exhaustive search found no schedule", "exact")
