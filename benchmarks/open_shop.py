"""blockshop beside PyJobShop, on open shops with published optima.

FOLDER/openshop holds optima.csv, with the columns name and optimum, and NAME.txt for each row.
"""

import csv
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pyjobshop

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels


class Run(NamedTuple):
    makespan: float
    proved: bool
    seconds: float


def run_pyjobshop(instance: bs.Instance, limit: float) -> Run:
    began, model = time.perf_counter(), pyjobshop.Model()
    machines, senders = defaultdict(model.add_machine), defaultdict(model.add_machine)
    for job in instance.jobs:
        model.add_mode(model.add_task(), [machines[job.machines[0]], senders[job.source]], job.duration)
    result = model.solve(time_limit=limit, num_workers=2, display=False)
    return Run(result.objective, result.status == pyjobshop.SolveStatus.OPTIMAL, time.perf_counter() - began)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    folder = options.data / "openshop"
    optima = {
        line["name"]: int(line["optimum"]) for line in csv.DictReader((folder / "optima.csv").read_text().split("\n"))
    }
    compile_kernels()

    runs = {"blockshop": {}, "PyJobShop": {}}
    for name, optimum in optima.items():
        instance = bs.read(folder / f"{name}.txt")
        result = bs.solve(instance, time_limit=options.time_limit, workers=2)
        if not result.lower_bound <= optimum <= result.makespan:
            sys.exit(f"{name} contradicts its published optimum of {optimum}:\n{result}")
        runs["blockshop"][name] = Run(result.makespan, result.status == "optimal", result.seconds)
        runs["PyJobShop"][name] = run_pyjobshop(instance, options.time_limit)

    heading("Solver", f"Optima reached, of {len(optima)}", "Proved", "Total seconds", "Missed, and by how much")
    for solver, results in runs.items():
        missed = [
            f"{name} +{run.makespan - optima[name]:g}" for name, run in results.items() if run.makespan > optima[name]
        ]
        proved, seconds = sum(run.proved for run in results.values()), sum(run.seconds for run in results.values())
        row(solver, len(optima) - len(missed), proved, f"{seconds:.0f}", ", ".join(missed))
    slower = [name for name in optima if runs["blockshop"][name].seconds > 1.1 * runs["PyJobShop"][name].seconds]
    print(f"\nblockshop is over 10% slower on {len(slower)}: {', '.join(slower) or 'none'}.")


if __name__ == "__main__":
    main()
