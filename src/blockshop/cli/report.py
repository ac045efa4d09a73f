"""`blockshop report`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from blockshop.cli import options
from blockshop.cli.console import ExitStatus, rich_console, say, tell
from blockshop.cli.running import check_paths, write_each
from blockshop.model.errors import InputError
from blockshop.model.text import listing, printable

if TYPE_CHECKING:
    from blockshop.model.result import Result
    from blockshop.network import Plan

_MOST_FAULTS_SHOWN = 10


def report(
    path: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A plan, a schedule, or the instance that SCHEDULE solves; - is standard input."
        ),
    ],
    schedule: Annotated[
        str | None, typer.Argument(metavar="SCHEDULE", help="A schedule, if FILE is its instance.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .html, .svg, .png or .pdf. May be repeated. Default: draw in the terminal.",
        ),
    ] = None,
    sheet: options.Sheet = None,
) -> None:
    """Draw a saved plan or schedule as a page or a picture, after verifying it.

    A schedule file does not hold sources, releases, deadlines or tuning: give its instance first to show those too.

    Exit status: 0 drawn, 1 the schedule breaks a rule, 2 bad input.
    """
    from blockshop.formats.files import input_name
    from blockshop.formats.problems import blamed_on
    from blockshop.report import ENDINGS
    from blockshop.report.checking import faults

    if output and "-" in output:
        raise InputError("a report cannot go to standard output: name a file, such as report.html")
    check_paths(output or [], [path, schedule], ENDINGS)
    item = _read_alone(path, sheet) if schedule is None else _read_pair(path, schedule, sheet)
    with blamed_on(name := input_name(schedule or path)):
        broken = faults(item)
    if broken:
        tell(f"{name}: the schedule is not valid, so it is not drawn:")
        for fault in broken[:_MOST_FAULTS_SHOWN]:
            tell(f"  {fault}")
        if len(broken) > _MOST_FAULTS_SHOWN:
            tell("  and more")
        raise typer.Exit(ExitStatus.REJECTED)
    if output:
        _write(item, output)
    else:
        _draw(item)
        say(item.summary())


def _write(item: "Result | Plan", outputs: list[str]) -> NoReturn:
    """The schedule is verified and laid out once, however many files there are."""
    from blockshop.activity import doing
    from blockshop.formats.files import output_ending, replace_atomically
    from blockshop.formats.problems import blamed_on
    from blockshop.report import draw
    from blockshop.report.subject import Subject

    subject = Subject.verified(item)

    def write(_: object, path: str) -> None:
        with blamed_on(name := printable(path)), doing(f"writing {name}"):
            picture = draw(subject, output_ending(path))
        replace_atomically(path, picture)

    written, failure = write_each(item, outputs, write)
    if written:
        tell(f"Wrote {listing(written)}")
    raise typer.Exit(failure)


def _read_alone(path: str, sheet: str | None) -> "Result | Plan":
    from blockshop.formats.detect import read_any
    from blockshop.model.result import Result
    from blockshop.network import Plan

    item = read_any(path, sheet=sheet)
    if not isinstance(item, Result | Plan):
        raise InputError(
            f"{path}: holds no schedule to draw. Name the schedule file after it, "
            "or give --output report.html to `blockshop solve` or `blockshop plan`"
        )
    return item


def _read_pair(instance_path: str, schedule_path: str, sheet: str | None) -> "Result":
    """The result in the instance's ticks. Another program's file may state no bound, and then gets the instance's."""
    from blockshop.formats import read, read_result
    from blockshop.formats.files import input_name
    from blockshop.formats.problems import blamed_on
    from blockshop.formats.rescaling import schedule_for
    from blockshop.model.bounds import lower_bound

    instance, stated = read(instance_path, sheet=sheet), read_result(schedule_path)
    with blamed_on(input_name(schedule_path)):
        schedule = schedule_for(stated, instance)
    result = replace(stated, instance=instance, schedule=schedule, tick=instance.tick)
    bound = lower_bound(instance, splitting=result.splitting)
    if not result.makespan or not stated.makespan:
        return result if result.status == "infeasible" else replace(result, lower_bound=bound.value, proof=bound.reason)
    value, proof = stated.lower_bound * result.makespan // stated.makespan, stated.proof
    if bound.value > value:
        value, proof = bound.value, bound.reason
    return replace(result, status="optimal" if value == result.makespan else "feasible", lower_bound=value, proof=proof)


def _draw(item: "Result | Plan") -> None:
    from blockshop.model.result import Result
    from blockshop.report.terminal import terminal_chart

    console = rich_console()
    if (chart := terminal_chart(item, console.width)) is not None:
        console.print(chart)
        console.print()
    elif (item if isinstance(item, Result) else item.result).makespan:
        tell("The schedule is too large to draw here: add --output report.html.")
