"""Long instances with tight deadlines: the family `windows`, which always has a schedule."""

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[500, 5_000, 50_000])
    parser.add_argument("--machines", type=int, nargs="+", default=[8, 16, 32])
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103])
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    compile_kernels()

    runs = len(options.seeds)
    heading("Instance", f"Solved, of {runs}", "Proved optimal", "Most seconds to a schedule", "Most seconds in all")
    for jobs in options.jobs:
        for machines in options.machines:
            instances = (bs.generate("windows", jobs, machines, seed=seed) for seed in options.seeds)
            results = [bs.solve(instance, time_limit=options.time_limit, workers=2) for instance in instances]
            firsts = [_seconds_to_a_schedule(result) for result in results if result.schedule is not None]
            row(
                f"windows {jobs} {machines}",
                len(firsts),
                sum(result.status == "optimal" for result in results),
                f"{max(firsts):.2f}" if firsts else "",
                f"{max(result.seconds for result in results):.2f}",
            )


def _seconds_to_a_schedule(result: bs.Result) -> float:
    return next(milestone.seconds for milestone in result.history if milestone.makespan is not None)


if __name__ == "__main__":
    main()
