"""Draw the three pictures of docs/beyond.md from blockshop's own table and schedules: python docs/images/beyond.py"""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from blockshop import Instance, Job, Schedule
from blockshop.algorithms import five_fourths
from blockshop.algorithms.slots.table import LISTED, SLOTS, TABLE, UNIT, cells
from blockshop.instances import FiveMachineReduction, ThreeSatReduction
from blockshop.report.palette import BOUND, COLOURS, INK

EMPTY = "#e4e8ee"


def chart(rows: list[str], horizon: int, row_height: float) -> Axes:
    """Empty axes with a row for each name, from the top down."""
    axes = Figure(figsize=(9, 0.7 + row_height * len(rows)), layout="constrained").subplots()
    axes.set(xlim=(0, horizon), ylim=(len(rows) - 0.4, -0.6), xlabel="time")
    axes.set_yticks(range(len(rows)), rows)
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "right", "top"]].set_visible(False)
    return axes


def bar(axes: Axes, row: int, start: float, length: float, colour: str, label: str = "", edge: str = "white") -> None:
    axes.barh(row, length, left=start, height=0.8, color=colour, edgecolor=edge, zorder=1 + (edge != "white"))
    axes.text(start + length / 2, row, label, ha="center", va="center_baseline", color=INK, fontsize=9)


def operations(schedule: Schedule, machines: list[str]) -> list[tuple[str, int, int, int]]:
    """The job, row, start and duration of all that runs on these machines."""
    return [
        (block.job, machines.index(machine), block.start, block.end - block.start)
        for block in schedule.blocks
        for machine in block.machines
        if machine in machines
    ]


def slots() -> Axes:
    """Theorem A: the first classes' slots, and those that one machine takes. A tick is a hundredth of a unit."""
    sizes = (TABLE[:22, 0] / UNIT).tolist()
    rows = [f"class {kind}, size {size:.3g}" for kind, size in enumerate(sizes)]
    axes = chart([*rows, "", "one machine"], 100, 0.23)
    for kind, size in enumerate(sizes):
        for start in SLOTS[size] if kind < LISTED else [cell * size for cell in range(cells(kind))]:
            bar(axes, kind, start, size, EMPTY)
    jobs = [Job(f"J{number}", 100 * units, "M") for number, units in enumerate([30, 15, 12, 9, 9, 5])]
    for colour, (_, _, start, ticks) in zip(
        COLOURS, operations(five_fourths(Instance(jobs)).schedule, ["M"]), strict=False
    ):
        kind = sum(size >= ticks / 100 for size in sizes) - 1
        bar(axes, kind, start / 100, sizes[kind], colour)
        bar(axes, len(rows) + 1, start / 100, ticks / 100, colour, str(ticks // 100))
    axes.axvline(80, color=BOUND, linewidth=1, linestyle="--")
    axes.set_xticks(range(0, 101, 20), ["0", "20", "40", "60", "load = 80", "100"])
    return axes


def five_machines() -> Axes:
    """Theorem B: a normal schedule, whose only numbers are 1 and 1."""
    reduction = FiveMachineReduction([1, 1])
    machines = list(reduction.instance.machines)
    axes = chart(machines, 77, 0.4)
    for job, row, start, duration in operations(reduction.schedule([1]), machines):
        if job.isupper():
            bar(axes, row, start, duration, COLOURS[ord(job) - ord("A")], f"{job} = {duration}")
        else:
            bar(axes, row, start, duration, INK)
    axes.set_xticks([0, 10, 20, 30, 39, 47, 55, 64, 77])
    return axes


def clause_and_conflict() -> Axes:
    """Theorem C: a clause with link 0 active, and the conflict that keeps link 0 of the next from being so."""
    reduction = ThreeSatReduction([(-1, 2, 3), (1, 4, 5)])
    machines = [f"{side}1.{link}" for link in range(3) for side in "UV"] + ["", "ZX1", "X1", "Y1", "ZY1", "", "V2.0"]
    axes = chart(machines, 53, 0.33)
    colours = {"a": COLOURS[0], "b": COLOURS[2], "o": COLOURS[1], "i": COLOURS[3], "s": COLOURS[4], "z": COLOURS[5]}
    for job, row, start, duration in operations(reduction.schedule([4]), machines):
        is_middle_port = job[0] in "io" and machines[row][0] in "UV" and 0 < start < 53 - duration
        edge = INK if is_middle_port else "white"
        bar(axes, row, start, duration, colours.get(job[0], EMPTY), f"{job} = {duration}", edge)
    axes.set_xticks([0, 10, 20, 30, 40, 53])
    return axes


if __name__ == "__main__":
    for name, draw in (("slots", slots), ("five-machines", five_machines), ("clause", clause_and_conflict)):
        draw().figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=110, metadata={"Software": None})
