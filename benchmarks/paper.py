"""Time the named algorithms on 100,000 and on 1,000,000 jobs that are already in memory, verification included.

    python -m benchmarks.paper [ALGORITHM]... [--repeats N] [--cpu-time]

five-fourths is also timed on the kinds of instance that cost it most, and so is the finite check of its proof.

Exits with 1 if ten times the jobs take more than 12 times as long, or if four-machines, divisible, srds or
five-fourths takes much more than a second for a million jobs.
"""

import copy
import statistics
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.harness import arguments, heading, row
from blockshop import Instance
from blockshop.algorithms.catalogue import ALGORITHMS
from blockshop.algorithms.slots.proof import prove
from blockshop.algorithms.slots.table import LOAD
from blockshop.jit import always_compile
from blockshop.model.arrays import offsets, spans

SIZES = (100_000, 1_000_000)
LARGEST_RATIO = 12
ABOUT_A_SECOND = 1.2
QUICK = ("four-machines", "divisible", "srds", "five-fourths")


def build(duration: np.ndarray, fanout: np.ndarray, machine: np.ndarray) -> Instance:
    return Instance.from_arrays(
        job_ids=[f"J{job + 1}" for job in range(len(duration))],
        machines=[f"M{number + 1}" for number in range(machine.max() + 1)],
        duration=duration,
        first_operation=offsets(fanout),
        operation_machine=machine,
    )


def multicast(duration: np.ndarray, machines: int, rng: np.random.Generator) -> Instance:
    """Each job runs on one to four machines, chosen at random."""
    fanout = rng.integers(1, 5, len(duration))
    rank = rng.permuted(np.tile(np.arange(machines, dtype=np.int8), (len(duration), 1)), axis=1)
    return build(duration, fanout, (rank < fanout[:, None]).nonzero()[1])


def short_jobs(jobs: int, rng: np.random.Generator) -> Instance:
    """A load of at most 9 needs machines in proportion to the jobs: here each runs three jobs of length 1 to 3."""
    places = rng.permutation(2 * jobs).reshape(jobs, 2) // 3
    kept = np.column_stack([np.ones(jobs, dtype=bool), places[:, 0] != places[:, 1]])
    return build(rng.integers(1, 4, jobs), kept.sum(axis=1), places[kept])


def instance_for(name: str, jobs: int) -> Instance:
    rng = np.random.default_rng(0)
    if name == "short":
        return short_jobs(jobs, rng)
    if name == "divisible":
        return multicast(rng.choice([2, 4, 8, 16, 32, 64, 3, 9, 27, 81], jobs), 16, rng)
    duration = rng.integers(1, 100, jobs)
    if name == "ptas":  # a few large and medium jobs, without which it is only the greedy algorithm
        duration[:12] = 4 * jobs // np.arange(1, 13) ** 2
    return multicast(duration, 4 if name == "four-machines" else 16, rng)


def hard_for_five_fourths(jobs: int) -> Iterator[tuple[str, Instance]]:
    """Many machines mean many layouts, full ones mean deep cases, and long loads mean products wider than 64 bits."""
    rng, machines = np.random.default_rng(0), jobs // 10
    fanout = rng.integers(1, 5, jobs)
    first, step = (rng.integers(1, most, jobs).repeat(fanout) for most in (machines + 1, machines // 4))
    machine = (first + step * spans(np.zeros_like(fanout), fanout)) % machines
    yield f"{machines:,} machines, chosen at random", build(rng.integers(1, 100, jobs), fanout, machine)
    cuts = np.sort(rng.integers(10**6, size=(machines, 9)), axis=1)
    duration = 1 + np.diff(cuts, prepend=0, append=10**6).ravel()
    yield f"{machines:,} machines, all full", build(duration, np.ones_like(duration), np.arange(jobs) // 10)
    yield "16 machines, durations from 1 to 2^40", multicast((2 ** rng.uniform(0, 40, jobs)).astype(np.int64), 16, rng)


def seconds(name: str, instance: Instance, clock: Callable[[], float]) -> float:
    fresh = copy.copy(instance)  # without what earlier runs have cached on it
    began = clock()
    result = ALGORITHMS[name].run(fresh)
    elapsed = clock() - began
    if result.algorithm != name or result.guarantee is None:
        sys.exit(f"{name} did not do the work itself:\n{result}")
    return elapsed


def more_on_five_fourths(repeats: int, clock: Callable[[], float]) -> None:
    heading(f"`five-fourths` on {SIZES[1]:,} jobs", "Operations a job", "Time")
    for kind, instance in hard_for_five_fourths(SIZES[1]):
        median = statistics.median(seconds("five-fourths", instance, clock) for _ in range(repeats))
        row(kind, f"{instance.operation_count / SIZES[1]:.1f}", f"{median:.3f} s")
    prove(load=LOAD // 2)  # loads the kernels
    began = clock()
    cases = prove()
    print(f"\nThe finite check of its proof closed {cases:,} cases in {clock() - began:.1f} s.")


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("algorithms", nargs="*", metavar="ALGORITHM", help="default: all ten")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each size, whose median is shown")
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    options = parser.parse_args()
    if unknown := set(options.algorithms) - set(ALGORITHMS):
        parser.error(f"no algorithm is called {min(unknown)}; choose from {', '.join(ALGORITHMS)}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    clock = time.process_time if options.cpu_time else time.perf_counter
    always_compile()

    print("| Algorithm | Operations a job | 100,000 jobs | 1,000,000 jobs | Ratio | Targets |")
    print("|---|--:|--:|--:|--:|---|")
    missed = False
    for name in options.algorithms or ALGORITHMS:
        instances = [instance_for(name, jobs) for jobs in SIZES]
        seconds(name, instances[0], clock)  # loads the kernels
        # The sizes take turns, so that a change in the machine's speed falls on both.
        runs = [[seconds(name, instance, clock) for instance in instances] for _ in range(options.repeats)]
        small, large = map(statistics.median, zip(*runs, strict=True))
        met = large <= LARGEST_RATIO * small and (name not in QUICK or large <= ABOUT_A_SECOND)
        missed |= not met
        fanout = instances[1].operation_count / SIZES[1]
        cells = (f"`{name}`", f"{fanout:.1f}", f"{small:.3f} s", f"{large:.3f} s", f"{large / small:.1f}")
        print(f"| {' | '.join(cells)} | {'met' if met else 'MISSED'} |", flush=True)
    if "five-fourths" in (options.algorithms or ALGORITHMS):
        more_on_five_fourths(options.repeats, clock)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
