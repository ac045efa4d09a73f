"""From one frame to a million operations: start-up, latency, and whole processes beside their floors."""

import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

import blockshop as bs
from benchmarks.harness import arguments, blockshop, heading, python, row

LARGE = (("ethernet", 222_000, 64), ("senders", 400_000, 64))
SMALL = (("uniform", 8, 5), ("level", 12, 12), ("uniform", 64, 16))
PEER = Path(__file__).with_name("peer.py")

# The floor: the standard library loads the input and dumps the output, in a process of its own.
FLOOR = """
import json, pathlib, sys, time
source, result, report = map(pathlib.Path, sys.argv[1:])
began = time.perf_counter()
json.loads(source.read_bytes())
seconds = time.perf_counter() - began
schedule = json.loads(result.read_bytes())
began = time.perf_counter()
report.write_text(json.dumps(schedule))
report.write_text(str(seconds + time.perf_counter() - began))
"""


def generated(folder: Path, *shape: object) -> Path:
    """Made by another process, since a child's peak memory starts from its parent's."""
    path = folder / f"{'-'.join(map(str, shape))}.json"
    python("-m", "blockshop", "generate", *shape, "--seed", 1, "--output", path)
    return path


def start_up(folder: Path, repeats: int) -> None:
    path, output = generated(folder, *SMALL[1]), folder / "small.json"
    first = blockshop("solve", path, "-o", output, NUMBA_CACHE_DIR=str(folder / "cache")).seconds
    blockshop("solve", path, "-o", output)
    helps = [python("-m", "blockshop", "--help").seconds for _ in range(repeats)]
    print(f"\nThe first run takes {first:.1f} s with its compilation, and --help {median(helps):.2f} s.")
    heading("Whole process", "blockshop", "CP-SAT script", "Ratio")
    for shape in SMALL:
        path = generated(folder, *shape)
        runs = [
            (blockshop("solve", path, "-o", output).seconds, python(PEER, path, 10).seconds) for _ in range(repeats)
        ]
        ours, theirs = map(median, zip(*runs, strict=True))
        row(" ".join(map(str, shape)), f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}")


def million(folder: Path, repeats: int) -> None:
    heading("Instance", "Status", "Process", "Standard library", "Ratio", "Peak memory", "Ratio to a tenth")
    output, report = folder / "large.json", folder / "floor.txt"
    for family, jobs, machines in LARGE:
        tenth, path = (generated(folder, family, count, machines) for count in (jobs // 10, jobs))
        runs = []
        for _ in range(repeats):
            small, large = (blockshop("solve", source, "-o", output) for source in (tenth, path))
            python("-c", FLOOR, path, output, report)
            runs.append((small.seconds, large.seconds, large.mebibytes, float(report.read_text())))
        small, large, memory, floor = map(median, zip(*runs, strict=True))
        status = output.read_bytes()[:200].split(b'"status"')[1].split(b'"')[1].decode()
        times = f"{large:.1f} s", f"{floor:.1f} s", f"{large / floor:.1f}", f"{memory:.0f} MiB", f"{large / small:.1f}"
        row(f"{family} {jobs} {machines}", status, *times)


def frames(count: int) -> None:
    heading(f"{count} frames of 64 packets on 16 channels", "Proved optimal", "Median", "90th percentile")
    for family in ("uniform", "ethernet", "senders"):
        bs.solve(bs.generate(family, 64, 16, count))
        seconds, proved = [], 0
        for instance in [bs.generate(family, 64, 16, seed) for seed in range(count)]:
            began = time.perf_counter()
            proved += bs.solve(instance, time_limit=1).status == "optimal"
            seconds.append(time.perf_counter() - began)
        row(family, proved, f"{1000 * median(seconds):.2f} ms", f"{1000 * quantiles(seconds, n=10)[-1]:.2f} ms")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of the large runs; small ones get three times as many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        start_up(Path(folder), 3 * options.repeats)
        million(Path(folder), options.repeats)
    frames(300)


if __name__ == "__main__":
    main()
