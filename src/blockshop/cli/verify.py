"""`blockshop verify`."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import options
from blockshop.cli.background import Task
from blockshop.cli.console import ExitStatus, labelled, say
from blockshop.cli.running import check_paths
from blockshop.model.errors import InputError
from blockshop.model.text import counted, printable
from blockshop.model.ticks import format_time

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.result import Result
    from blockshop.model.schedule import Schedule, Splitting
    from blockshop.network import Plan

Fault = tuple[str, str]
"""A kind, and a message."""

_MOST_SHOWN_OF_A_KIND = 10


def verify(
    path: Annotated[
        str, typer.Argument(metavar="INSTANCE", show_default=False, help="An instance; or a plan, which holds both.")
    ],
    schedule: Annotated[
        str | None, typer.Argument(metavar="SCHEDULE", show_default=False, help="Its schedule; - is standard input.")
    ] = None,
    splitting: Annotated[
        options.SplittingChoice | None,
        typer.Option("--splitting", help="The rule to check. Default: the one that the schedule states."),
    ] = None,
    sheet: options.Sheet = None,
    show_all: Annotated[
        bool, typer.Option("--all", help=f"List up to 1,000 faults of each kind, not {_MOST_SHOWN_OF_A_KIND}.")
    ] = False,
) -> None:
    """Check a schedule against the rules, and against the makespan, bound and status that its file states.

    A plan of streams is checked as it repeats: across the join of its cycle, and for deadlines, jitter and order.

    Exit status: 0 valid, 1 rejected, 2 bad input.
    """
    check_paths([], [path, schedule], ())
    rule: Splitting | None = None if splitting is None else splitting.value
    verdict, status = Task(lambda: _judge(path, schedule, sheet, rule, show_all)).value()
    say(verdict)
    raise typer.Exit(status)


def _judge(
    path: str, schedule_path: str | None, sheet: str | None, splitting: "Splitting | None", show_all: bool
) -> tuple[str, ExitStatus]:
    from blockshop.formats import read
    from blockshop.formats.detect import read_any
    from blockshop.formats.files import input_name
    from blockshop.formats.problems import blamed_on
    from blockshop.formats.rescaling import schedule_for
    from blockshop.model.result import Result
    from blockshop.model.verifier import verify as violations_of
    from blockshop.network import Plan

    instance = None if schedule_path is None else read(path, sheet=sheet)
    with _false_claims() as faults:
        result = plan = read_any(schedule_path or path)
    with blamed_on(input_name(schedule_path or path)):
        if isinstance(result, Plan):
            faults += _under(result, splitting).faults()
            instance, result = instance or result.instance, result.result
        if instance is None or not isinstance(result, Result):
            raise InputError("verify takes a plan, or two files: an instance and then its schedule")
        schedule = schedule_for(result, instance)
    if schedule is None:
        return f"rejected: there is no schedule, as the status is {result.status}", ExitStatus.REJECTED
    splitting = splitting or result.splitting
    is_cycle = isinstance(plan, Plan) and plan.cycle is not None
    if not (is_cycle and faults):  # the same faults would be told again for each packet
        faults += [(found.kind, found.message) for found in violations_of(instance, schedule, splitting=splitting)]
    if faults:
        return _rejection(faults, show_all), ExitStatus.REJECTED
    if isinstance(plan, Plan) and is_cycle:
        rows = {
            label: printable(text)
            for label, text in plan.facts().items()
            if label in ("cycle", "closest", "jitter", "splits")
        }
        return f"valid\n{labelled(rows | {'splitting': splitting})}", ExitStatus.SUCCESS
    return _acceptance(instance, result, schedule, splitting), ExitStatus.SUCCESS


def _under(plan: "Plan", splitting: "Splitting | None") -> "Plan":
    """A plan of streams is judged by its own request, so that must name the rule to check."""
    if plan.cycle is None or splitting is None:
        return plan
    from blockshop.network.cycle.plans import CyclePlan

    assert isinstance(plan, CyclePlan)
    return replace(plan, details=plan.notes, request=replace(plan.request, splitting=splitting))


@contextmanager
def _false_claims() -> Iterator[list[Fault]]:
    """The readers only warn of a file that contradicts itself. Here that is a fault."""
    from blockshop.formats.json.result import FalseClaimWarning

    faults: list[Fault] = []
    with warnings.catch_warnings(record=True) as caught:
        yield faults
    for warning in caught:
        if issubclass(warning.category, FalseClaimWarning):
            faults.append(("false-claim", str(warning.message)))
        else:
            warnings.warn(warning.message, stacklevel=1)


def _rejection(faults: list[Fault], show_all: bool) -> str:
    lines, seen = [], Counter[str]()
    for kind, message in faults:
        seen[kind] += 1
        if show_all or seen[kind] <= _MOST_SHOWN_OF_A_KIND:
            lines.append(f"  {kind}: {message}")
    if len(lines) < len(faults):
        lines.append(f"  and {len(faults) - len(lines):,} more, which --all lists")
    return "\n".join([f"rejected: {counted(len(faults), 'fault')} found", *lines])


def _acceptance(instance: "Instance", result: "Result", schedule: "Schedule", splitting: "Splitting") -> str:
    from blockshop.model.bounds import lower_bound

    bound = lower_bound(instance, splitting=splitting)
    rows = {
        "makespan": format_time(schedule.makespan, instance.tick),
        "blocks": f"{len(schedule):,} ({counted(schedule.splits, 'split')})",
        "splitting": splitting,
    }
    if schedule.makespan == bound.value:
        rows["optimal"] = bound.reason
    else:
        rows["bound"] = f"{format_time(bound.value, instance.tick)}: {bound.reason}"
        claimed = result.lower_bound * schedule.makespan // (result.makespan or 1)  # the file may have its own tick
        if claimed > bound.value:
            rows["unchecked"] = (
                f"the file's bound of {format_time(claimed, instance.tick)}, which takes a search to confirm"
            )
    return f"valid\n{labelled(rows)}"
