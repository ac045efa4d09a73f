"""A solve as the user meets it: outputs checked first, progress, Ctrl-C, the files, a summary and an exit status."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

import typer

from blockshop.cli.background import Task, stop_requests
from blockshop.cli.console import ExitStatus, is_terminal, rich_console, say, tell
from blockshop.cli.progress import Outcome, Progress, displayed
from blockshop.cli.reporting import report_error

if TYPE_CHECKING:
    from blockshop.model.result import Result

DATA_ENDINGS = (".json", ".csv", ".tsv")
RESULT_ENDINGS = (*DATA_ENDINGS, ".html", ".svg", ".png", ".pdf")

_EXIT_STATUS = {
    "optimal": ExitStatus.SUCCESS,
    "feasible": ExitStatus.SUCCESS,
    "infeasible": ExitStatus.REJECTED,
    "unknown": ExitStatus.UNKNOWN,
}


def run(
    work: Callable[[Progress], Outcome],
    *,
    outputs: Sequence[str] | None,
    inputs: Sequence[str | None],
    quiet: bool = False,
) -> NoReturn:
    """Call `work`, which reads `inputs` and solves, and deliver what it returns.

    `work` runs in another thread and never sees Ctrl-C: what it last gave to `Progress.improved` is delivered instead.
    """
    outputs, progress = outputs or [], Progress()
    check_paths(outputs, inputs, RESULT_ENDINGS)
    with stop_requests() as stopping:
        with displayed(progress, quiet=quiet) as refresh:
            task = Task(lambda: work(progress))
            while not (stopping or task.finished(within=0.1)):
                refresh()
        outcome = task.value() if task.finished() else progress.best()
        if outcome is None or (stopping and _result_of(outcome).status == "unknown"):
            tell("Interrupted before a schedule was found. Nothing was written.")
            raise typer.Exit(ExitStatus.INTERRUPTED)
        if stopping:
            tell("Interrupted. This is the best schedule so far.")
        written = [_write(outcome, path) for path in outputs]
        if not (quiet and outputs):
            _summarise(outcome, [path for path, done in zip(outputs, written, strict=True) if done], "-" in outputs)
        if not all(written):
            raise typer.Exit(ExitStatus.BAD_INPUT)
        raise typer.Exit(ExitStatus.INTERRUPTED if stopping else _EXIT_STATUS[_result_of(outcome).status])


def check_paths(outputs: Sequence[str], inputs: Sequence[str | None], endings: Sequence[str]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or that would replace an input."""
    from blockshop.formats.files import check_outputs

    if inputs.count("-") > 1:
        raise typer.BadParameter("only one file can come from standard input.")
    check_outputs(outputs, [path for path in inputs if path is not None], endings)


def _result_of(outcome: Outcome) -> "Result":
    from blockshop.model.result import Result

    return outcome if isinstance(outcome, Result) else outcome.result


def _write(outcome: Outcome, path: str) -> bool:
    """Whether the output was written. One that fails must not cost the user the others."""
    from blockshop.formats import write

    try:
        with suppress(BrokenPipeError):
            write(outcome, path)
    except Exception as error:
        report_error(error)
        return False
    return True


def _summarise(outcome: Outcome, written: list[str], output_is_taken: bool) -> None:
    show = tell if output_is_taken else say
    if not output_is_taken and is_terminal(sys.stdout):
        _draw(_result_of(outcome))
    show(outcome.summary())
    if files := [path for path in written if path != "-"]:
        show(f"{'written':<10} {', '.join(files)}")


def _draw(result: "Result") -> None:
    from blockshop.report.terminal import terminal_chart

    console = rich_console()
    if result.makespan and (chart := terminal_chart(result, console.width)) is not None:
        console.print(chart)
        console.print()
