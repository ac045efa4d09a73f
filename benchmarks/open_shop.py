"""Open shops with published optima. Those that are not proved in time run again for longer.

FOLDER/openshop holds optima.csv, with the columns name and optimum, and NAME.txt for each row.
"""

import csv
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels


class Run(NamedTuple):
    makespan: float
    proved: bool
    seconds: float


def run_pyjobshop(instance: bs.Instance, limit: float) -> Run:
    import pyjobshop

    began, model = time.perf_counter(), pyjobshop.Model()
    machines, senders = defaultdict(model.add_machine), defaultdict(model.add_machine)
    for job in instance.jobs:
        model.add_mode(model.add_task(), [machines[job.machines[0]], senders[job.source]], job.duration)
    result = model.solve(time_limit=limit, num_workers=2, display=False)
    return Run(result.objective, result.status == pyjobshop.SolveStatus.OPTIMAL, time.perf_counter() - began)


def run_blockshop(instance: bs.Instance, limit: float, optimum: int) -> Run:
    result = bs.solve(instance, time_limit=limit, workers=2)
    if not result.lower_bound <= optimum <= result.makespan:
        sys.exit(f"this contradicts the published optimum of {optimum}:\n{result}")
    return Run(result.makespan, result.status == "optimal", result.seconds)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--longer", type=float, default=60.0, help="the time limit of a second run, or 0 for none")
    parser.add_argument("--peer", action="store_true", help="run PyJobShop too, which takes 3 minutes more")
    options = parser.parse_args()
    folder = options.data / "openshop"
    optima = {
        line["name"]: int(line["optimum"]) for line in csv.DictReader((folder / "optima.csv").read_text().split("\n"))
    }
    shops = {name: bs.read(folder / f"{name}.txt") for name in optima}
    compile_kernels()

    ours = {name: run_blockshop(shop, options.time_limit, optima[name]) for name, shop in shops.items()}
    runs = {"blockshop": ours}
    if options.peer:
        runs["PyJobShop"] = {name: run_pyjobshop(shop, options.time_limit) for name, shop in shops.items()}

    heading("Solver", f"Optima reached, of {len(optima)}", "Proved", "Total seconds", "Missed, and by how much")
    for solver, results in runs.items():
        missed = [
            f"{name} +{run.makespan - optima[name]:g}" for name, run in results.items() if run.makespan > optima[name]
        ]
        proved, seconds = sum(run.proved for run in results.values()), sum(run.seconds for run in results.values())
        row(solver, len(optima) - len(missed), proved, f"{seconds:.0f}", ", ".join(missed))
    if options.peer:
        slower = [name for name, peer in runs["PyJobShop"].items() if ours[name].seconds > 1.1 * peer.seconds]
        print(f"\nblockshop is over 10% slower on {len(slower)}: {', '.join(slower) or 'none'}.")

    if options.longer and (unproved := [name for name, run in ours.items() if not run.proved]):
        heading("Instance", "Optimum", f"Makespan within {options.longer:g} s", "Proved", "Seconds")
        for name in unproved:
            run = run_blockshop(shops[name], options.longer, optima[name])
            row(name, optima[name], run.makespan, "yes" if run.proved else "no", f"{run.seconds:.0f}")


if __name__ == "__main__":
    main()
