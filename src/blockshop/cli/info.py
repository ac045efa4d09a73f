"""`blockshop info`."""

from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import column_option, network_options, options
from blockshop.cli.background import Task
from blockshop.cli.console import labelled, say
from blockshop.cli.load_bars import load_bars
from blockshop.model.errors import InputError
from blockshop.model.text import counted, listing
from blockshop.model.ticks import format_time

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.schedule import Splitting

InputFile = Annotated[
    str,
    typer.Argument(
        metavar="FILE", show_default=False, help="An instance, a plan, or traffic in any form; - is standard input."
    ),
]
Rate = Annotated[
    str | None, typer.Option("--rate", metavar="RATE", help="For traffic: the line rate at which to show its loads.")
]


def info(
    path: InputFile,
    splitting: options.Splitting = options.SplittingChoice.FREE,
    sheet: options.Sheet = None,
    column: column_option.Columns = None,
    rate: Rate = None,
    overhead: network_options.Overhead = None,
) -> None:
    """Show an instance's size, loads, lower bound and the theorems that apply, or what was understood of traffic."""

    def describe() -> str:
        from blockshop.cli.info_traffic import describe_traffic
        from blockshop.formats.detect import answer
        from blockshop.formats.files import input_name, read_bytes
        from blockshop.formats.reader import as_instance
        from blockshop.formats.request import Request
        from blockshop.network.hardware import Hardware
        from blockshop.network.traffic import Traffic

        if overhead is not None and rate is None:
            raise InputError("--overhead counts only in the loads, so give --rate too")
        hardware = None if rate is None else Hardware.of(rate=rate, overhead=overhead or 0)
        request = Request("traffic" if column or hardware else None, sheet, column_option.parsed(column))
        content = answer(read_bytes(path), input_name(path), request)
        if isinstance(content, Traffic):
            return describe_traffic(content, request.understood, hardware)
        instance = as_instance(content, input_name(path))
        if request.kind:
            raise InputError(f"{input_name(path)}: --rate and --column are for traffic, and this is an instance")
        return _describe_instance(instance, splitting.value)

    say(Task(describe).value())


def _describe_instance(instance: "Instance", splitting: "Splitting") -> str:
    if not instance.job_count:
        return labelled({"size": _size(instance), "bound": "0: there are no jobs"})
    return "\n\n".join([_facts(instance, splitting), _loads(instance), _theorems(instance, splitting)])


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
        counted(instance.lasers or 0, "laser"): instance.lasers is not None,
        f"switching of {format_time(instance.switching, instance.tick)}": instance.switching > 0,
    }
    return listing([rule for rule, holds in rules.items() if holds]) or "plain"


def _loads(instance: "Instance") -> str:
    from blockshop.model.arrays import sum_by

    groups = {"machine": dict(zip(instance.machines, instance.machine_loads.tolist(), strict=True))}
    if instance.shares_transmitters:
        sending = sum_by(instance.transmitter, instance.duration, instance.transmitter_count)
        groups["transmitter"] = dict(zip(instance.sources, sending.tolist(), strict=False))
    return load_bars(groups, lambda load: format_time(load, instance.tick))


def _theorems(instance: "Instance", splitting: "Splitting") -> str:
    from blockshop.algorithms.catalogue import applicable

    algorithms = applicable(instance) if splitting == "free" else []
    if not algorithms:
        return "No theorem applies: they are for the plain problem, with free splitting."
    width = max(len(algorithm.name) for algorithm in algorithms)
    lines = [f"  {algorithm.name:<{width}}  {algorithm.guarantee} ({algorithm.theorem})" for algorithm in algorithms]
    return "\n".join(["theorems that apply, by --algorithm", *lines])
