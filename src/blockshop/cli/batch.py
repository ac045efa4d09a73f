"""`blockshop batch`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import options
from blockshop.cli.console import ExitStatus, labelled, say, tell
from blockshop.cli.counting import counter
from blockshop.model.errors import BUG

if TYPE_CHECKING:
    from blockshop.batch import BatchRow

_MOST_ERRORS_SHOWN = 10

Cluster = Annotated[
    str | None,
    typer.Option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at this address, not on local cores."),
]


def batch(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="FILES_OR_FOLDERS...", show_default=False, help="Instances, and folders of them."),
    ],
    output_dir: Annotated[
        str, typer.Option("--output-dir", "-o", metavar="DIR", help="Where the results and summary.csv go.")
    ],
    algorithm: options.Algorithm = "auto",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    splitting: options.Splitting = options.SplittingChoice.FREE,
    epsilon: options.Epsilon = None,
    sheet: options.Sheet = None,
    workers: options.Workers = None,
    cluster: Cluster = None,
    quiet: options.Quiet = False,
) -> None:
    """Solve many instances, each on one core and with its own time limit.

    A bad file costs one row of the summary. Run again, a batch keeps each result whose input and options are the same.

    Exit status: 0 done, 2 bad usage or no file could be solved, 70 a file met a bug, 130 interrupted.
    """
    from blockshop.batch import solve_batch

    def progressed(_: "BatchRow | None", done: int, total: int) -> None:
        show(done, total)

    try:
        with counter("instances", quiet=quiet) as show:
            rows = solve_batch(
                paths,
                output_dir,
                algorithm=algorithm,
                time_limit=options.seconds_allowed(time_limit, iterations),
                iterations=iterations,
                seed=seed,
                splitting=splitting.value,
                epsilon=epsilon,
                sheet=sheet,
                workers=workers,
                cluster=cluster,
                on_progress=progressed,
            )
    except KeyboardInterrupt:
        tell("Interrupted. The finished results are kept, and the same command carries on from them.")
        raise typer.Exit(ExitStatus.INTERRUPTED) from None

    failed = [row for row in rows if row.status == "error"]
    for row in failed[:_MOST_ERRORS_SHOWN]:
        tell(f"error: {row.error}" if row.instance in str(row.error) else f"error: {row.instance}: {row.error}")
    if not quiet:
        say(_summary(rows, Path(output_dir)))
    if any(str(row.error).startswith(BUG) for row in failed):
        raise typer.Exit(ExitStatus.BUG)
    if len(failed) == len(rows):
        raise typer.Exit(ExitStatus.BAD_INPUT)


def _summary(rows: "list[BatchRow]", folder: Path) -> str:
    from blockshop.batch.rows import SUMMARY

    kept = sum(row.kept for row in rows)
    statuses = Counter(row.status for row in rows).most_common()
    return labelled(
        {
            "instances": f"{len(rows):,}" + (f" ({kept:,} kept from an earlier run)" if kept else ""),
            "status": ", ".join(f"{number:,} {status}" for status, number in statuses),
            "written": str(folder / SUMMARY),
        }
    )
