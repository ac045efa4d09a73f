"""`plan` as a whole process: its first run after installing, and large tables beside Python's own `csv`."""

import random
import shutil
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.harness import Cost, arguments, blockshop, heading, python, row

README = "--rate", "10Gbps", "--channels", 7, "--tuning", "100ns", "--guard", "8ns"
CHOSEN = "--channels", 16, "--tuning", "100ns"
NODES = [f"n{number}" for number in range(64)]

# The floor: the standard library reads the input and writes the output, in a process of its own.
FLOOR = """
import csv, pathlib, sys, time
source, result, report = map(pathlib.Path, sys.argv[1:])
began = time.perf_counter()
rows = list(csv.reader(source.open(newline="")))
seconds = time.perf_counter() - began
rows = list(csv.reader(result.open(newline="")))
began = time.perf_counter()
with report.open("w", newline="") as file:
    csv.writer(file).writerows(rows)
report.write_text(str(seconds + time.perf_counter() - began))
"""


def write_table(path: Path, packets: int) -> None:
    chance = random.Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.write("packet,source,destinations,bytes\n")
        for number in range(packets):
            source, *destinations = chance.sample(NODES, chance.randint(2, 5))
            file.write(f"p{number},{source},{' '.join(destinations)},{chance.randint(64, 1518)}\n")


def first_run(folder: Path, repeats: int) -> None:
    """A later run finds in the cache all that a user's longer plans would have compiled."""
    python("-m", "blockshop", "example", folder)
    command = "plan", folder / "vehicle.csv", *README, "-o", folder / "plan.html", "-o", folder / "plan.csv"
    cache, firsts = folder / "cache", []
    for _ in range(repeats):
        shutil.rmtree(cache, ignore_errors=True)
        firsts.append(blockshop(*command, NUMBA_CACHE_DIR=str(cache)).seconds)
    compiled = "from blockshop import cli, jit; jit.always_compile(); cli.main()"
    python("-c", compiled, *command, "--quiet", NUMBA_CACHE_DIR=str(cache))
    first, later = (
        median(firsts),
        median(blockshop(*command, NUMBA_CACHE_DIR=str(cache)).seconds for _ in range(repeats)),
    )
    print(f"\nThe README's plan takes {first:.2f} s on its first run, and {later:.2f} s with compiled kernels.")


def large(folder: Path, packets: int, repeats: int) -> list[Cost]:
    table, floor = folder / "table.csv", folder / "floor.txt"
    csv, json, html = (folder / f"out.{ending}" for ending in ("csv", "json", "html"))
    write_table(table, packets)

    def cost(*words: object) -> Cost:
        return Cost(*map(median, zip(*(python("-m", "blockshop", *words) for _ in range(repeats)), strict=True)))

    plan = "plan", table, "--rate", "10Gbps", "--quiet"
    plain = cost(*plan, "-o", csv)
    standard = python("-c", FLOOR, table, csv, floor)._replace(seconds=float(floor.read_text()))
    chosen, saved = cost(*plan, *CHOSEN, "-o", csv, "-o", html), cost(*plan, *CHOSEN, "-o", json)
    return [standard, plain, chosen, saved, cost("verify", json), cost("report", json, "-o", html)]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--packets", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        first_run(Path(folder), options.repeats)
        costs = [large(Path(folder), packets, options.repeats) for packets in options.packets]
    heading("Work", *(f"{packets:,} packets" for packets in options.packets))
    names = [
        "Python's `csv`, reading the table and writing the plan",
        "`plan`, CSV in and out",
        "The same with `--channels 16 --tuning 100ns` and a page",
        "That plan as JSON",
        "`verify` of it",
        "`report` of it",
    ]
    for name, *cells in zip(names, *costs, strict=True):
        row(name, *(f"{cost.seconds:.1f} s, {cost.mebibytes:,.0f} MiB" for cost in cells))


if __name__ == "__main__":
    main()
