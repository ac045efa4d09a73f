"""25 shapes of instance from nine families, on several seeds, or with --peer on one seed beside a CP-SAT model.

The peer takes six minutes. It runs with 2 workers and with 8, and its better result counts.
Gaps beside it are to the bound that needs no search.
"""

import json
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple

import numpy as np

import blockshop as bs
from benchmarks import peer
from benchmarks.harness import arguments, heading, row
from blockshop.formats import render
from blockshop.report.figures import figure_bytes, new_figure
from blockshop.search import compile_kernels

SHAPES = {
    "uniform": [(64, 16), (128, 32), (32, 64)],
    "ethernet": [(200, 16), (1000, 40)],
    "level": [(12, 12), (20, 20), (32, 32), (64, 40), (20, 60)],
    "tight": [(16, 16), (16, 40), (40, 40), (100, 200)],
    "heavy": [(20, 16), (40, 32), (100, 64)],
    "released": [(64, 16), (400, 32)],
    "senders": [(60, 8), (300, 16)],
    "crowded": [(120, 16), (600, 32)],
    "tuned": [(60, 8), (300, 16)],
}


class Run(NamedTuple):
    bound: int
    makespan: int | None
    proved: bool
    seconds: float
    history: list[tuple[float, int]]

    def gap_at(self, seconds: float = np.inf) -> float:
        return min((makespan for when, makespan in self.history if when <= seconds), default=np.inf) / self.bound - 1

    def cells(self) -> tuple[str, str]:
        found = "none" if self.makespan is None else f"{self.makespan}{'*' * self.proved}"
        return found, f"{self.seconds:.3f}" if self.seconds < 1 else f"{self.seconds:.1f}"


def run_both(instance: bs.Instance, limit: float) -> tuple[Run, Run]:
    document = json.loads(render(instance, ".json"))
    result = bs.solve(instance, time_limit=limit)
    bound = bs.lower_bound(instance).value
    history = [(step.seconds, step.makespan) for step in result.history if step.makespan is not None]
    answers = (peer.solve(document, limit, workers) for workers in (2, 8))
    best = min(answers, key=lambda answer: (answer["makespan"] or np.inf, answer["seconds"]))
    proved = best["makespan"] == best["lower_bound"]
    return (
        Run(bound, result.makespan, result.status == "optimal", result.seconds, history),
        Run(bound, best["makespan"], proved, best["seconds"], best["history"]),
    )


def summarise(ours: list[Run], theirs: list[Run], limit: float) -> None:
    heading("Solver", "Answered", "Proved optimal", "Mean gap of those answered", "Shorter than the other")
    for name, runs, rivals in (("blockshop", ours, theirs), ("CP-SAT", theirs, ours)):
        gaps = [run.gap_at() for run in runs if run.makespan is not None]
        wins = sum(run.gap_at() < rival.gap_at() for run, rival in zip(runs, rivals, strict=True))
        row(name, len(gaps), sum(run.proved for run in runs), f"{fmean(gaps or [0]):.2%}", wins)
    ratios = [min(peer.seconds, limit) / run.seconds for run, peer in zip(ours, theirs, strict=True) if run.proved]
    print(f"\nOn those it proves, blockshop is {geometric_mean(ratios):.0f} times faster by geometric mean.")


def draw(ours: list[Run], theirs: list[Run], limit: float, path: Path) -> None:
    figure, times = new_figure(8.0, 3.2), np.geomspace(3e-4, 1.05 * limit, 400)
    gap_axes, count_axes = figure.subplots(1, 2)
    for name, runs, colour, style in (("blockshop", ours, "#0072B2", "-"), ("CP-SAT", theirs, "#D55E00", "--")):
        gaps = np.array([[run.gap_at(time) for time in times] for run in runs])
        gap_axes.plot(times, 100 * np.minimum(gaps, 0.5).mean(axis=0), style, color=colour, label=name)
        count_axes.plot(times, (gaps == 0).sum(axis=0), style, color=colour)
    gap_axes.set(
        ylabel="Mean gap to the bound (%)", title="No schedule yet counts as 50%", ylim=(0.02, 60), yscale="log"
    )
    gap_axes.yaxis.set_major_formatter("{x:g}")
    count_axes.set(ylabel="Instances at the bound", title=f"Of {len(ours)} instances", ylim=(0, len(ours)))
    for axes in (gap_axes, count_axes):
        axes.set(xscale="log", xlabel="Seconds")
        axes.title.set_fontsize(10)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    gap_axes.legend(frameon=False, loc="lower left")
    path.write_bytes(figure_bytes(figure, path.suffix, dpi=130))


def run_alone(seeds: list[int], limit: float) -> None:
    heading("Seed", "Proved, of 25", "Worst gap", "Not proved")
    for seed in seeds:
        shapes = [(family, *size) for family, sizes in SHAPES.items() for size in sizes]
        gaps = {shape: bs.solve(bs.generate(*shape, seed), time_limit=limit).gap for shape in shapes}
        unproved = [f"{' '.join(map(str, shape))} ({gap:.2%})" for shape, gap in gaps.items() if gap]
        row(seed, len(gaps) - len(unproved), f"{max(gaps.values()):.2%}", ", ".join(unproved))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 201, 202], help="without the peer")
    parser.add_argument("--peer", action="store_true", help="run CP-SAT too; --chart implies it")
    parser.add_argument("--seed", type=int, default=1, help="with the peer")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw gap against time, as .png, .svg or .pdf")
    options = parser.parse_args()
    compile_kernels()
    bs.solve(bs.generate("level", 12, 12))
    if not (options.peer or options.chart):
        run_alone(options.seeds, options.time_limit)
        return

    heading("Instance", "Operations", "Bound", "blockshop", "Seconds", "CP-SAT", "Seconds")
    runs = []
    for family, sizes in SHAPES.items():
        for jobs, machines in sizes:
            instance = bs.generate(family, jobs, machines, options.seed)
            ours, theirs = run_both(instance, options.time_limit)
            row(f"{family} {jobs} {machines}", instance.operation_count, ours.bound, *ours.cells(), *theirs.cells())
            runs.append((ours, theirs))
    ours, theirs = map(list, zip(*runs, strict=True))
    summarise(ours, theirs, options.time_limit)
    if options.chart:
        draw(ours, theirs, options.time_limit, options.chart)


if __name__ == "__main__":
    main()
