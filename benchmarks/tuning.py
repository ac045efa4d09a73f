"""Busy senders with slow tuning: the first schedule, the last, and the bounds without and with a search.

    python -m benchmarks.tuning [--data FOLDER] [--ablation]

FOLDER holds a folder `traffic` of real tables. `--ablation` repeats each row without each of the stages for tuning.
"""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from unittest.mock import patch

import blockshop as bs
from benchmarks.hard import group_traffic
from benchmarks.harness import arguments, heading, row
from blockshop.model.ticks import format_time
from blockshop.search import compile_kernels, portfolio
from blockshop.search.stage import Stage
from blockshop.search.tunings.sequencing.stage import ANNEALING, BRANCHING
from blockshop.search.tunings.stage import BUNDLING

VEHICLES = "ford_lincoln_base_pt", "hyundai_2015_ccan", "toyota_2017_ref_pt", "vw_mlb"
TABLES = [("enron", "10 Gb/s", "10 us")] + [(name, "1 Gb/s", time) for name in VEHICLES for time in ("100 ns", "1 us")]
BUSY = (18, 6), (30, 6), (60, 8), (200, 8), (500, 12), (2000, 16)
CROWDED = (500, 6), (2000, 6)  # here the machines are nearly as full as the senders


def networks(data: Path | None, seed: int) -> Iterator[tuple[str, bs.Instance]]:
    for name, rate, tuning in TABLES if data else []:
        traffic = bs.read_traffic(data / "traffic" / f"{name}.csv")
        yield f"{name}, {rate}, {tuning}", bs.plan(traffic, rate=rate, tuning=tuning, time_limit=0).instance
    traffic = group_traffic(4, seed)
    receivers = {node: str(number % 16) for number, node in enumerate(traffic.receivers)}
    for lasers in (None, 2):
        instance = bs.plan(traffic, rate="10Gbps", receivers=receivers, tuning="10 us", time_limit=0).instance
        yield (
            "groups, 4 busy senders, 10 us" + (f", {lasers} lasers" if lasers else ""),
            instance.replace(lasers=lasers),
        )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=101, help="of the first instance of each size")
    parser.add_argument("--seeds", type=int, default=10, help="how many instances of each size")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--ablation", action="store_true")
    options = parser.parse_args()
    compile_kernels()
    bs.solve(bs.generate("busy", 18, 6, seed=4), time_limit=2)  # so that no row pays for loading kernels or OR-Tools
    left_out = [None, BUNDLING, ANNEALING, BRANCHING] if options.ablation else [None]

    def solve(instance: bs.Instance, without: Stage | None) -> bs.Result:
        with patch.object(portfolio, "STAGES", tuple(stage for stage in portfolio.STAGES if stage is not without)):
            return bs.solve(instance, time_limit=options.time_limit)

    def label(name: str, without: Stage | None) -> str:
        return f"{name}, without {without.name}" if without else name

    heading("Network", "Operations", "First frame", "Frame", "Bound without search", "Bound", "Status", "Seconds")
    for name, instance in networks(options.data, options.seed):
        for without in left_out[:2]:  # the other two stand aside from instances of this size
            result = solve(instance, without)
            times = result.history[0].makespan, result.makespan, bs.lower_bound(instance).value, result.lower_bound
            shown = [format_time(time, instance.tick) for time in times]
            row(label(name, without), f"{instance.operation_count:,}", *shown, result.status, f"{result.seconds:.2f}")

    heading("Family", "Proved", "Mean gap", "Worst gap", "Median seconds", "Most seconds")
    for size in BUSY + CROWDED:
        seeds = range(options.seed, options.seed + (options.seeds if size in BUSY else 1))
        for without in left_out if size[0] <= 60 else left_out[:2]:
            results = [solve(bs.generate("busy", *size, seed), without) for seed in seeds]
            gaps, seconds = [result.gap for result in results], [result.seconds for result in results]
            proved = f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"
            figures = (
                f"{sum(gaps) / len(gaps):.2%}",
                f"{max(gaps):.2%}",
                f"{median(seconds):.2f}",
                f"{max(seconds):.2f}",
            )
            row(label("busy {} {}".format(*size), without), proved, *figures)


if __name__ == "__main__":
    main()
