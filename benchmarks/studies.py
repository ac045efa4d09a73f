"""The simulator's time and memory on one core, and what a second local worker gains.

    python -m benchmarks.studies [--packets N] [--iterations N] [--repeats N] [--only packets|workers]

Every figure is that of a whole `blockshop` process, with the kernels already compiled. Run it on an idle machine.
"""

import json
import tempfile
from pathlib import Path
from statistics import median

import blockshop as bs
from benchmarks.harness import arguments, blockshop

STAR = ["--nodes", "32", "--channels", "8", "--fanout", "4", "--bytes", "imix", "--tuning", "50ns", "--guard", "5ns"]
POLICIES = ("free", "none", "full", "fifo")  # benchmarks.live times live
LOADS = (0.2, 0.6, 0.9)
INSTANCES = 40


def measure_packets(packets: int, folder: Path) -> None:
    print(f"\n{packets:,} packets on one core: {' '.join(STAR)}\n")
    print("| Policy | Load | Seconds | CPU seconds | Peak MiB | Packets a frame | Outcome |")
    print("|---" * 7 + "|")
    output = folder / "run.json"
    for policy in POLICIES:
        for load in LOADS:
            cost = blockshop("simulate", *STAR, "--policy", policy, "--load", load, "--packets", packets, "-o", output)
            (run,) = json.loads(output.read_text())["runs"]
            frame = f"{run['packets_per_frame']:,.1f}" if run["packets_per_frame"] else ""
            outcome = f"unstable, {run['packets']:,} packets" if run["unstable"] else "stable"
            figures = f"{cost.seconds:.1f} | {cost.cpu_seconds:.1f} | {cost.mebibytes:.0f}"
            print(f"| {policy} | {load} | {figures} | {frame} | {outcome} |", flush=True)


def measure_workers(packets: int, iterations: int, repeats: int, folder: Path) -> None:
    """Both jobs are a fixed amount of work. Under a time limit, a second worker would gain even on a single core."""
    (folder / "instances").mkdir()
    for seed in range(INSTANCES):
        bs.write(bs.generate("crowded", 300, 16, seed), folder / "instances" / f"{seed}.json")
    sweep = ["--policy", "free,none,full", "--load", "0.7,0.5,0.3,0.1", "--packets", packets]
    search = [folder / "instances", "--algorithm", "search", "--iterations", iterations]
    jobs = {
        f"simulate, 12 runs of {packets:,} packets": lambda: ["simulate", *STAR, *sweep, "-o", folder / "a.json"],
        f"batch, {INSTANCES} instances": lambda: ["batch", *search, "--output-dir", tempfile.mkdtemp(dir=folder)],
    }
    blockshop("batch", folder / "instances" / "0.json", *search[1:], "--output-dir", folder / "warm")
    print(f"\nOne local worker against two, in seconds: the median of {repeats}\n")
    print("| Job | One | Two | Gain in throughput |\n|---|---|---|---|")
    for name, command in jobs.items():
        rounds = [[blockshop(*command(), "--workers", count).seconds for count in (1, 2)] for _ in range(repeats)]
        one, two = map(median, zip(*rounds, strict=True))
        print(f"| {name} | {one:.1f} | {two:.1f} | {one / two:.2f} |", flush=True)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--packets", type=int, default=1_000_000)
    parser.add_argument("--iterations", type=int, default=30_000, help="for each instance of the batch")
    parser.add_argument("--repeats", type=int, default=3, help="of each comparison of workers")
    parser.add_argument("--only", choices=["packets", "workers"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        blockshop("simulate", "--policy", "free,fifo", "--packets", 100, "-o", folder / "warm.json")
        if options.only != "workers":
            measure_packets(options.packets, folder)
        if options.only != "packets":
            measure_workers(options.packets, options.iterations, options.repeats, folder)


if __name__ == "__main__":
    main()
