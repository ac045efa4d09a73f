"""Jobs that may not split: MiniMalloc's memory allocations, and wide multicasts.

FOLDER/unsplit holds tables with the columns id, lower, upper and size. Each has a schedule of length 1,048,576.
"""

import csv
from pathlib import Path

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels

KNOWN = 1_048_576


def read_buffers(path: Path) -> bs.Instance:
    """A buffer's size is its duration, and its machines are the moments in its life at which any buffer begins."""
    with path.open(newline="") as file:
        buffers = [
            (line["id"], int(line["size"]), int(line["lower"]), int(line["upper"])) for line in csv.DictReader(file)
        ]
    moments = sorted({lower for _, _, lower, _ in buffers})
    return bs.Instance(
        bs.Job(name, size, [str(moment) for moment in moments if lower <= moment < upper])
        for name, size, lower, upper in buffers
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="without it, only the multicasts run")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 101, 102], help="of the multicasts")
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    compile_kernels()

    def solve(instance: bs.Instance) -> bs.Result:
        return bs.solve(instance, splitting="none", time_limit=options.time_limit, workers=2)

    if options.data is not None:
        heading("Table", "Jobs", "Machines", "Makespan", "Bound", f"Seconds to {KNOWN:,}")
        for path in sorted((options.data / "unsplit").glob("*.csv")):
            instance = read_buffers(path)
            result = solve(instance)
            reached = (f"{step.seconds:.2f}" for step in result.history if step.makespan and step.makespan <= KNOWN)
            figures = (instance.job_count, len(instance.machines), result.makespan, result.lower_bound)
            row(path.stem, *(f"{figure:,}" for figure in figures), next(reached, "not reached"))

    heading("Instance", "Seed", "Makespan", "Bound", "Gap")
    for seed in options.seeds:
        result = solve(bs.generate("ethernet", 1000, 40, seed=seed))
        row("ethernet 1000 40", seed, f"{result.makespan:,}", f"{result.lower_bound:,}", f"{result.gap:.1%}")


if __name__ == "__main__":
    main()
