"""What each stage of the search is worth: a kind of instance that it is for, solved with every stage and without it.

One worker gets a fixed amount of work, so all but the seconds repeat exactly. A cell is the mean over the seeds.
"""

import time
from collections.abc import Callable
from random import Random
from statistics import fmean
from typing import NamedTuple
from unittest.mock import patch

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels, portfolio


class Case(NamedTuple):
    name: str
    make: Callable[[int], bs.Instance]
    splitting: str = "free"
    seeds: int = 3


def family(name: str, jobs: int, machines: int, splitting: str = "free", **rules: int) -> Case:
    label = ", ".join([f"{name} {jobs} {machines}", *(f"{rule} {value}" for rule, value in rules.items())])
    return Case(
        label if splitting == "free" else f"{label}, splitting {splitting}",
        lambda seed: bs.generate(name, jobs, machines, seed).replace(**rules),
        splitting,
    )


def tiles(seed: int, machines: int = 40, length: int = 1000) -> bs.Instance:
    """Jobs on neighbouring machines, laid one on another until every machine is full to `length`."""
    random, level, jobs = Random(seed), [0] * machines, []
    while (low := min(level)) < length:
        first = last = level.index(low)
        while last + 1 < machines and level[last + 1] == low and random.random() < 0.9:
            last += 1
        steps = [other for other in level[max(0, first - 1) : last + 2] if other > low]
        top = min(length, random.choice([*steps, low + random.randint(20, 150)]))
        level[first : last + 1] = [top] * (last + 1 - first)
        jobs.append(bs.Job(f"J{len(jobs)}", top - low, [f"M{number}" for number in range(first, last + 1)]))
    return bs.Instance(random.sample(jobs, len(jobs)))


def open_shop(seed: int, size: int = 7) -> bs.Instance:
    """Every transmitter and every machine has the same work, in uneven pieces."""
    random, times = Random(seed), [[150] * size for _ in range(size)]
    for _ in range(size**3):
        (one, other), (here, there) = random.sample(times, 2), random.sample(range(size), 2)
        moved = random.randrange(min(one[here], other[there]))
        one[here], other[there] = one[here] - moved, other[there] - moved
        one[there], other[here] = one[there] + moved, other[here] + moved
    cells = ((f"S{line}", f"M{column}", times[line][column]) for line in range(size) for column in range(size))
    return bs.Instance(bs.Job(source + machine, length, [machine], source=source) for source, machine, length in cells)


CASES = {
    "dispatch restarts": family("senders", 1000, 64, "full"),
    "rolling": family("windows", 5000, 16),
    "bundling": family("senders", 3000, 16, tuning=300),
    "conflict repair": family("level", 64, 40),
    "beam search": family("crowded", 300, 16, tuning=10),
    "packing": family("ethernet", 5000, 40, "none"),
    "stacking": Case("tiles on 40 machines, splitting none", tiles, "none"),
    "annealing": family("busy", 30, 5),
    "branching": family("busy", 18, 6)._replace(seeds=10),
    "clause learning": Case("open shop 7 × 7", open_shop),
    "CP-SAT": family("tight", 6, 10, lasers=3)._replace(seeds=6),
}


def measure(case: Case, stages: tuple, seeds: range, iterations: int) -> list[tuple[bs.Result, float]]:
    runs = []
    for seed in seeds:
        instance, began = case.make(seed), time.process_time()
        with patch.object(portfolio, "STAGES", stages):
            result = bs.solve(instance, splitting=case.splitting, workers=1, time_limit=None, iterations=iterations)
        runs.append((result, time.process_time() - began))
    return runs


def cells(runs: list[tuple[bs.Result, float]], bounds: list[int]) -> tuple[str, str, str]:
    results, seconds = zip(*runs, strict=True)
    gaps = [result.makespan / bound - 1 for result, bound in zip(results, bounds, strict=True) if result.makespan]
    gap = f"{fmean(gaps):.2%}" if len(gaps) == len(runs) else f"{len(runs) - len(gaps)} unsolved"
    proved = sum(result.status == "optimal" for result in results)
    return gap, f"{proved} of {len(runs)}", f"{fmean(seconds):.2f}"


def main() -> None:
    names = [stage.name for stage in portfolio.STAGES]
    parser = arguments(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the first instance of each kind")
    parser.add_argument("--iterations", type=int, default=100_000)
    parser.add_argument("--only", choices=names, nargs="+", default=names, metavar="STAGE")
    options = parser.parse_args()
    compile_kernels()
    heading("Stage", "Instance", "Gap", "Proved", "Seconds", "Gap without it", "Proved", "Seconds")
    for name in options.only:
        case, others = CASES[name], tuple(stage for stage in portfolio.STAGES if stage.name != name)
        seeds = range(options.seed, options.seed + case.seeds)
        measure(case, portfolio.STAGES, seeds[:1], options.iterations // 10)  # to load its kernels
        both = [measure(case, stages, seeds, options.iterations) for stages in (portfolio.STAGES, others)]
        bounds = [max(result.lower_bound for result, _ in pair) for pair in zip(*both, strict=True)]
        row(name, case.name, *cells(both[0], bounds), *cells(both[1], bounds))


if __name__ == "__main__":
    main()
