"""The policy live against its targets: its delays beside those of fifo and free, its throughput, and its speed.

    python -m benchmarks.live [--packets N] [--seed N] [--workers N] [--only delays|targets|speed|coverage|study]

Only `speed` depends on the machine. `coverage` tries the percentile's confidence interval on M/D/1 queues, and `study`
draws the chart of docs/studies.md again. Those two run only when named.
"""

import tempfile
from pathlib import Path
from typing import Any

import blockshop as bs
from benchmarks.harness import arguments, blockshop, heading, row

STAR: dict[str, Any] = {"nodes": 32, "channels": 8, "fanout": 4, "bytes": "imix", "tuning": "50ns", "guard": "5ns"}
LOADS = (0.1, 0.3, 0.5, 0.7, 0.9)
SHAPE = ("nodes", "channels", "fanout", "bytes", "burst", "tuning")
NETWORKS = (
    (8, 8, 1, 1500, 1, "0ns"),
    (8, 8, 1, "imix", 1, "1us"),
    (32, 8, 1, "bimodal", 4, "100ns"),
    (64, 8, 1, 1500, 1, "0ns"),
    (64, 64, 1, "imix", 8, "200ns"),
    (8, 8, 4, 1500, 1, "0ns"),
    (8, 8, 4, 1500, 1, "1us"),
    (8, 8, 4, "imix", 1, "1us"),
    (8, 8, 4, 64, 1, "1us"),
    (16, 16, "1-8", "imix", 4, "500ns"),
    (16, 16, 15, 1500, 1, "100ns"),
    (32, 8, 4, "imix", 1, "50ns"),
    (32, 8, 4, "imix", 1, "1us"),
    (32, 8, 4, 1500, 8, "100ns"),
    (64, 16, 8, 1500, 1, "1us"),
)
MD1_PERCENTILES = {0.5: 4.3363, 0.8: 11.3559, 0.9: 22.8982}  # in durations, from Erlang's formula


def measure_delays(packets: int, seed: int, workers: int | None) -> None:
    print(f"\nlive over the better of fifo and free, wherever one of them is stable: {packets:,} packets a run")
    ratios = (f"Mean / p99 at {load}" for load in LOADS)
    heading(*(name.capitalize() for name in SHAPE), *ratios, "Stable up to: fifo, free, live")
    compared = missed = 0
    for network in NETWORKS:
        shape = dict(zip(SHAPE, network, strict=True))
        policies = ["fifo", "free", "live"]
        runs = bs.simulate(**shape, policy=policies, load=LOADS, packets=packets, seed=seed, workers=workers).runs
        cells = []
        for load in LOADS:
            *others, live = (run for run in runs if run.load == load)
            if all(run.unstable for run in others):
                cells.append("")
                continue
            mean = live.mean_delay_ns / min(run.mean_delay_ns for run in others)
            p99 = live.p99_delay_ns / min(run.p99_delay_ns for run in others)
            is_missed = live.unstable or mean > 1.02 or p99 > 1.15
            compared, missed = compared + 1, missed + is_missed
            cells.append(f"{mean:.2f} / {p99:.2f}{', missed' * is_missed}")
        stable = ([run.load for run in runs if run.policy == name and not run.unstable] for name in policies)
        row(*network, *cells, ", ".join(str(max(loads, default=0)) for loads in stable))
    print(f"\n{compared - missed} of {compared} are stable, and within 2% in the mean and 15% at the 99th percentile.")


def measure_targets(seed: int, workers: int | None) -> None:
    options = {"packets": 300_000, "seed": seed, "workers": workers}
    busy, full = bs.simulate(**STAR, **options, policy="live", load=[0.8, 0.95]).runs
    fifo, live = bs.simulate(nodes=8, fanout=4, **options, policy=["fifo", "live"], load=1).runs
    heading("Case", "Target", "Measured")
    row("The worked study's star at load 0.8", "a mean delay of at most 3.2 µs", f"{busy.mean_delay_ns / 1000:.2f} µs")
    state = "unstable" if full.unstable else f"stable, with a mean delay of {full.mean_delay_ns / 1000:.1f} µs"
    row("The same at 0.95", "stable", state)
    carried = f"{live.throughput:.3f} (fifo: {fifo.throughput:.3f})"
    row("8 nodes, a fan-out of 4, one size, load 1", "a throughput above 0.95", carried)


def measure_speed() -> None:
    print(
        "\nA million packets under live on the worked study's star, as a whole process on one core. The target is 10 s"
    )
    heading("Load", "Seconds", "CPU seconds", "Peak MiB")
    star = [word for name, value in STAR.items() for word in (f"--{name}", value)]
    with tempfile.TemporaryDirectory() as folder:
        command = ["simulate", *star, "--policy", "live", "-o", Path(folder, "run.json")]
        blockshop(*command, "--packets", 100_000)  # enough to have the kernels compiled
        for load in (0.2, 0.5, 0.8, 0.95):
            cost = blockshop(*command, "--load", load, "--packets", 1_000_000)
            row(load, f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}", f"{cost.mebibytes:.0f}")


def measure_coverage(seeds: range) -> None:
    print(f"\nHow often the 95% interval of the 99th percentile holds the true value, in {len(seeds)} runs of M/D/1")
    heading("Load", "Packets", "Runs with an interval", "Share of those that hold it")
    queue: dict[str, Any] = {"nodes": 8, "channels": 1, "rate": "8Gbps", "bytes": 1000, "policy": "fifo"}
    for load, packets in (0.5, 5000), (0.8, 5000), (0.8, 20_000), (0.9, 20_000):
        runs = [bs.simulate(**queue, load=load, packets=packets, seed=seed).runs[0] for seed in seeds]
        truth = 1000 * MD1_PERCENTILES[load]
        holds = [
            abs(run.p99_delay_ns - truth) <= run.p99_delay_ci_ns for run in runs if run.p99_delay_ci_ns is not None
        ]
        row(load, f"{packets:,}", len(holds), f"{sum(holds) / len(holds):.1%}")


def draw_study(workers: int | None) -> None:
    policies, loads = (
        ["live", "fifo", "free", "none", "full", "ideal"],
        [*(tenths / 10 for tenths in range(1, 10)), 0.95],
    )
    study = bs.simulate(**STAR, policy=policies, load=loads, packets=300_000, workers=workers)
    for ending in ("png", "csv"):
        bs.write(study, Path(__file__).parents[1] / "docs" / "images" / f"study.{ending}")
    print(study)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--packets", type=int, default=30_000, help="in each run that compares delays")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int)
    parts = ["delays", "targets", "speed", "coverage", "study"]
    parser.add_argument("--only", choices=parts, nargs="+", default=parts[:3])
    options = parser.parse_args()
    if "delays" in options.only:
        measure_delays(options.packets, options.seed, options.workers)
    if "targets" in options.only:
        measure_targets(options.seed, options.workers)
    if "speed" in options.only:
        measure_speed()
    if "coverage" in options.only:
        measure_coverage(range(options.seed, options.seed + 300))
    if "study" in options.only:
        draw_study(options.workers)


if __name__ == "__main__":
    main()
