"""The peer: the CP-SAT model that a competent user would write instead of using blockshop.

    python benchmarks/peer.py INSTANCE.json SECONDS > schedule.json

It imports nothing from blockshop, and its clock starts before the model is built. With a tuning time every block
pays it, so the only bound that it claims then is the load.
"""

import json
import os
import sys
import time
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path

from ortools.sat.python import cp_model


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, began: float) -> None:
        super().__init__()
        self.began, self.history = began, []

    def on_solution_callback(self) -> None:
        self.history.append((time.perf_counter() - self.began, round(self.objective_value)))


def solve(instance: dict, seconds: float, workers: int | None = None) -> dict:
    began, model = time.perf_counter(), cp_model.CpModel()
    jobs, tuning = instance["jobs"], instance.get("tuning", 0)
    loads = Counter()
    for job in jobs:
        loads.update(dict.fromkeys(job["machines"], job["duration"]))
    last_date = max(max(job.get("release", 0), job.get("deadline") or 0) for job in jobs)
    lasers, switching = instance.get("lasers"), instance.get("switching", 0)
    blocks = (-(-len(job["machines"]) // (lasers or len(job["machines"]))) for job in jobs)
    horizon = last_date + sum((job["duration"] + tuning + switching) * n for job, n in zip(jobs, blocks, strict=True))
    load = max(loads.values())
    makespan = model.new_int_var(load, horizon, "")
    starts = add_rules(model, jobs, tuning, horizon, makespan)
    if lasers:
        add_lasers(model, starts, lasers)
    if switching:
        add_switching(model, jobs, starts, switching, horizon)
    model.minimize(makespan)

    solver, recorder = cp_model.CpSolver(), Recorder(began)
    solver.parameters.max_time_in_seconds = max(0.01, seconds - (time.perf_counter() - began))
    solver.parameters.num_workers = workers or os.cpu_count()
    solver.parameters.catch_sigint_signal = False
    result = {"makespan": None, "lower_bound": load, "blocks": []}
    if solver.solve(model, recorder) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for job in jobs:
            blocks = defaultdict(list)
            for machine, start in starts[job["id"]].items():
                blocks[solver.value(start)].append(machine)
            result["blocks"] += [
                {"job": job["id"], "start": start, "end": start + job["duration"], "machines": machines}
                for start, machines in blocks.items()
            ]
        result["makespan"] = max(block["end"] for block in result["blocks"])
        result["lower_bound"] = load if tuning else round(solver.best_objective_bound)
    return result | {"seconds": time.perf_counter() - began, "history": recorder.history}


def add_rules(model: cp_model.CpModel, jobs: list[dict], tuning: int, horizon: int, makespan: cp_model.IntVar) -> dict:
    starts, exclusive = {}, defaultdict(list)
    sharing = Counter(job.get("source") for job in jobs)
    for job in jobs:
        duration, source = job["duration"], job.get("source")
        latest = (job.get("deadline") or horizon) - duration
        mine = {machine: model.new_int_var(job.get("release", 0), latest, "") for machine in job["machines"]}
        starts[job["id"]] = mine
        for machine, start in mine.items():
            exclusive["machine", machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            model.add(start + duration <= makespan)
        apart = duration + tuning
        if source is not None and sharing[source] > 1:
            exclusive["source", source] += block_intervals(model, list(mine.values()), apart)
        else:
            together_or_apart = cp_model.Domain.from_intervals([[-horizon, -apart], [0, 0], [apart, horizon]])
            for one, other in combinations(mine.values(), 2):
                model.add_linear_expression_in_domain(one - other, together_or_apart)
    for intervals in exclusive.values():
        model.add_no_overlap(intervals)
    return starts


def add_lasers(model: cp_model.CpModel, starts: dict, lasers: int) -> None:
    """At most so many of a job's operations start at one moment."""
    for mine in starts.values():
        if len(mine) > lasers:
            moments = [model.new_fixed_size_interval_var(start, 1, "") for start in mine.values()]
            model.add_cumulative(moments, [1] * len(moments), lasers)


def add_switching(model: cp_model.CpModel, jobs: list[dict], starts: dict, switching: int, horizon: int) -> None:
    for one, other in combinations(jobs, 2):
        if one.get("source") is None or one["source"] != other.get("source"):
            before, after = one["duration"] + switching, other["duration"] + switching
            apart = cp_model.Domain.from_intervals([[-horizon, -after], [before, horizon]])
            for machine in sorted(starts[one["id"]].keys() & starts[other["id"]].keys()):
                model.add_linear_expression_in_domain(starts[other["id"]][machine] - starts[one["id"]][machine], apart)


def block_intervals(model: cp_model.CpModel, starts: list[cp_model.IntVar], length: int) -> list[cp_model.IntervalVar]:
    """One optional interval for each block of a job, led by the block's first machine."""
    intervals = []
    for position, start in enumerate(starts):
        leads, joins = model.new_bool_var(""), [model.new_bool_var("") for _ in range(position)]
        for other, joined in zip(starts, joins, strict=False):
            model.add(start == other).only_enforce_if(joined)
            model.add(start != other).only_enforce_if(~joined)
            model.add_implication(joined, ~leads)
        model.add_bool_or([leads, *joins])
        intervals.append(model.new_optional_fixed_size_interval_var(start, length, leads, ""))
    return intervals


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    json.dump(solve(json.loads(Path(sys.argv[1]).read_bytes()), float(sys.argv[2])), sys.stdout)
