"""`blockshop info`."""

from typing import TYPE_CHECKING

from blockshop.cli import options
from blockshop.cli.background import Task
from blockshop.cli.console import labelled, say
from blockshop.model.text import counted, listing, printable
from blockshop.model.ticks import format_time

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.schedule import Splitting

_MOST_LOADS = 10
_BAR_WIDTH = 30


def info(
    path: options.InstanceFile,
    splitting: options.Splitting = options.SplittingChoice.FREE,
    sheet: options.Sheet = None,
) -> None:
    """Show an instance's size, its loads and bottleneck, its lower bound, and the theorems that apply to it."""

    def describe() -> str:
        from blockshop.formats import read

        instance = read(path, sheet=sheet)
        if not instance.job_count:
            return labelled({"size": _size(instance), "bound": "0: there are no jobs"})
        parts = _facts(instance, splitting.value), _loads(instance), _theorems(instance, splitting.value)
        return "\n\n".join(parts)

    say(Task(describe).value())


def _facts(instance: "Instance", splitting: "Splitting") -> str:
    from blockshop.model.bounds import lower_bound
    from blockshop.model.overload import overloads

    shortest, longest, load = (
        format_time(int(ticks), instance.tick)
        for ticks in (instance.duration.min(), instance.duration.max(), instance.load)
    )
    bound = lower_bound(instance, splitting=splitting)
    rows = {
        "size": _size(instance),
        "durations": shortest if shortest == longest else f"{shortest} to {longest}",
        "fan-out": f"{instance.fanout.mean():.1f} on average, {instance.fanout.max()} at most",
        "rules": _rules(instance),
        "load": load,
        "bottleneck": bound.resource,
        "bound": f"{format_time(bound.value, instance.tick)}: {bound.reason}",
    }
    if instance.has_deadlines and (overload := next(filter(None, overloads(instance, splitting)), None)):
        rows["infeasible"] = overload
    return labelled(rows)


def _size(instance: "Instance") -> str:
    sizes = (instance.job_count, "job"), (len(instance.machines), "machine"), (instance.operation_count, "operation")
    return ", ".join(counted(*size) for size in sizes)


def _rules(instance: "Instance") -> str:
    rules = {
        "releases": instance.has_releases,
        "deadlines": instance.has_deadlines,
        f"shared transmitters ({counted(len(instance.sources), 'source')})": instance.shares_transmitters,
        f"tuning of {format_time(instance.tuning, instance.tick)}": instance.tuning > 0,
    }
    return listing([rule for rule, holds in rules.items() if holds]) or "plain"


def _loads(instance: "Instance") -> str:
    from blockshop.model.arrays import sum_by

    groups = {"machine": (instance.machines, instance.machine_loads)}
    if instance.shares_transmitters:
        sending = sum_by(instance.transmitter, instance.duration, instance.transmitter_count)
        groups["transmitter"] = instance.sources, sending[: len(instance.sources)]
    heaviest = max(int(loads.max()) for _, loads in groups.values())
    tables = []
    for noun, (names, loads) in groups.items():
        order = (-loads).argsort(kind="stable")[:_MOST_LOADS].tolist()
        rows = [
            (printable(names[number]), format_time(loads[number], instance.tick), loads[number]) for number in order
        ]
        name_width, load_width = (max(len(row[column]) for row in rows) for column in (0, 1))
        lines = [
            f"{noun} loads" + (f", the heaviest {len(order)} of {len(names):,}" if len(order) < len(names) else "")
        ]
        for name, shown, load in rows:
            lines.append(f"  {name:<{name_width}}  {shown:>{load_width}}  {'#' * round(load / heaviest * _BAR_WIDTH)}")
        tables.append("\n".join(map(str.rstrip, lines)))
    return "\n\n".join(tables)


def _theorems(instance: "Instance", splitting: "Splitting") -> str:
    from blockshop.algorithms.catalogue import applicable

    algorithms = applicable(instance) if splitting == "free" else []
    if not algorithms:
        return "No theorem applies: they are for the plain problem, with free splitting."
    width = max(len(algorithm.name) for algorithm in algorithms)
    lines = [f"  {algorithm.name:<{width}}  {algorithm.guarantee} ({algorithm.theorem})" for algorithm in algorithms]
    return "\n".join(["theorems that apply, by --algorithm", *lines])
