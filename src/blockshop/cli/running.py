"""A solve as the user meets it: outputs checked first, progress, Ctrl-C, the files, a summary and an exit status."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from blockshop.cli.background import Task, stop_requests
from blockshop.cli.console import ExitStatus, is_terminal, rich_console, say, tell
from blockshop.cli.progress import Outcome, Progress, displayed
from blockshop.cli.reporting import report_error
from blockshop.model.text import listing

if TYPE_CHECKING:
    from blockshop.formats.writer import Writable
    from blockshop.model.result import Result

_SECONDS_OF_GRACE = 0.5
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
    write: Callable[[Any, str], None] | None = None,
) -> NoReturn:
    """Call `work`, which reads `inputs` and solves, and deliver what it returns.

    `work` runs in another thread. On Ctrl-C it is abandoned for what it last gave to `Progress.improved`.
    `write` takes the place of `formats.write`.
    """
    outputs, progress = outputs or [], Progress()
    with stop_requests() as stopping:
        from blockshop.formats.writer import RESULT_ENDINGS

        check_paths(outputs, inputs, RESULT_ENDINGS)
        with displayed(progress, quiet=quiet) as refresh:
            task = Task(lambda: work(progress))
            while not (stopping or task.finished(within=0.1)):
                refresh()
        outcome = task.value() if task.finished() else _best_so_far(task, progress)
        written, failure = write_each(outcome, outputs, write)
        if not (quiet and outputs):
            _summarise(outcome, written, "-" in outputs)
        status = ExitStatus.INTERRUPTED if stopping else _EXIT_STATUS[_result_of(outcome).status]
        raise typer.Exit(failure or status)


def check_paths(outputs: Sequence[str], inputs: Sequence[str | None], endings: Sequence[str]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or that would replace an input."""
    from blockshop.formats.files import check_outputs, output_ending
    from blockshop.report.figures import FIGURE_ENDINGS, require_matplotlib

    if inputs.count("-") > 1:
        raise typer.BadParameter("only one file can come from standard input.")
    check_outputs(outputs, inputs, endings)
    if any(output_ending(path) in FIGURE_ENDINGS for path in outputs):
        require_matplotlib()


def files_first(outputs: Sequence[str]) -> list[str]:
    """Standard output goes last, so that a reader who stalls or leaves holds up no file."""
    return sorted(outputs, key=lambda path: path == "-")


def write_each(
    item: "Writable", outputs: Sequence[str], write: Callable[[Any, str], None] | None = None
) -> tuple[list[str], ExitStatus]:
    """The outputs that were written, and the worst failure. One that fails must not cost the user the others."""
    from blockshop import formats

    written, failure = [], ExitStatus.SUCCESS
    for path in files_first(outputs):
        try:
            with suppress(BrokenPipeError):
                (write or formats.write)(item, path)
            written.append(path)
        except Exception as error:
            failure = max(failure, report_error(error))
    return written, failure


def _best_so_far(task: Task[Outcome], progress: Progress) -> Outcome:
    outcome = progress.best() or _last_word(task)
    if outcome is None or _result_of(outcome).makespan is None:
        tell("Interrupted before a schedule was found. Nothing was written.")
        raise typer.Exit(ExitStatus.INTERRUPTED)
    tell("Interrupted. This is the best schedule so far.")
    return outcome


def _last_word(task: Task[Outcome]) -> "Outcome | None":
    """An algorithm that reports nothing on its way, such as ptas, may still hand over a schedule when interrupted."""
    from blockshop.model.result import Interrupted

    task.interrupt()
    try:
        return task.value() if task.finished(within=_SECONDS_OF_GRACE) else None
    except Interrupted as interruption:
        return getattr(interruption, "plan", interruption.result)
    except (KeyboardInterrupt, Exception):  # a library may have turned the interruption into an error of its own
        return None


def _result_of(outcome: Outcome) -> "Result":
    from blockshop.model.result import Result

    return outcome if isinstance(outcome, Result) else outcome.result


def _summarise(outcome: Outcome, written: list[str], output_is_taken: bool) -> None:
    show = tell if output_is_taken else say
    if not output_is_taken and is_terminal(sys.stdout):
        _draw(outcome)
    show(outcome.summary())
    if files := [path for path in written if path != "-"]:
        tell(f"Wrote {listing(files)}")


def _draw(outcome: Outcome) -> None:
    from blockshop.report.terminal import terminal_chart

    console = rich_console()
    if (chart := terminal_chart(outcome, console.width)) is not None:
        console.print(chart)
        console.print()
