"""`blockshop compare`."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, TypeAlias

import typer

from blockshop.cli import column_option, network_options, options
from blockshop.cli.background import Task, stop_requests
from blockshop.cli.console import ExitStatus, say, tell
from blockshop.cli.progress import Progress, displayed
from blockshop.cli.running import check_paths, write_each
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.comparison import AlgorithmComparison, DesignComparison

Comparison: TypeAlias = "AlgorithmComparison | DesignComparison"

Subject = Annotated[
    str, typer.Argument(metavar="FILE", show_default=False, help="An instance or a traffic table; - is standard input.")
]
Wavelengths = Annotated[
    str | None,
    typer.Option("--wavelengths", metavar="LIST", help="The numbers of wavelengths to try, as in 2,4,8 or 3-6."),
]
Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write .json, .csv or .tsv; - is JSON on standard output. May be repeated.",
    ),
]


def compare(
    path: Subject,
    rate: network_options.Rate = None,
    receivers: network_options.Receivers = None,
    channels: network_options.Channels = None,
    tuning: network_options.Tuning = None,
    guard: network_options.Guard = None,
    overhead: network_options.Overhead = None,
    lasers: network_options.Lasers = None,
    tunable: network_options.Tunable = network_options.TunableChoice.SENDERS,
    senders: network_options.Senders = None,
    distances: network_options.Distances = None,
    spacing: network_options.Spacing = None,
    offsets: network_options.Offsets = network_options.OffsetsChoice.FIXED,
    wavelengths: Wavelengths = None,
    output: Outputs = None,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    epsilon: options.Epsilon = None,
    sheet: options.Sheet = None,
    column: column_option.Columns = None,
    quiet: options.Quiet = False,
) -> None:
    """Set algorithms, or network designs, side by side.

    For an instance: every algorithm that applies, with its makespan, ratio to the bound, guarantee and time.

    For traffic: what splitting gains, what each further wavelength and laser buys, and which end should tune. Packets
    need --rate, and are compared by their frame. Streams, or packets with --rate least, by their least line rate.

    The time limit is for the whole comparison, and rows that it leaves out are named. Ctrl-C gives the rows so far.
    """
    from blockshop.formats.writer import INSTANCE_ENDINGS

    outputs, progress = output or [], Progress()
    check_paths(outputs, [path, receivers, senders, distances], INSTANCE_ENDINGS)
    counts = None if wavelengths is None else _counts(wavelengths)

    def work(report: Callable[[Comparison], None]) -> Comparison:
        from blockshop.comparison import compare_algorithms, compare_designs
        from blockshop.formats.detect import read_any
        from blockshop.model.instance import Instance
        from blockshop.network import Plan, Traffic

        item = read_any(path, sheet=sheet, columns=column_option.parsed(column))
        limit = progress.remaining(options.seconds_allowed(time_limit, iterations))
        search: dict[str, Any] = {"time_limit": limit, "iterations": iterations, "seed": seed, "workers": workers}
        if isinstance(item, Traffic):
            _refuse(f"{path} is traffic", epsilon=epsilon)
            network = network_options.settings(
                rate or ("least" if item.streams else None), receivers, channels, tuning, guard
            )
            network |= network_options.equipment(overhead, lasers, tunable, senders, distances)
            network |= {"spacing": spacing, "offsets": offsets.value, "wavelengths": counts}
            return compare_designs(item, **network, equipment=True, **search, on_progress=report)
        if not isinstance(item, Instance | Plan):
            raise InputError(f"{path}: holds a schedule, but compare needs an instance or a traffic table")
        given = {"rate": rate, "receivers": receivers, "channels": channels, "tuning": tuning, "guard": guard}
        _refuse(
            f"{path} is not traffic", **given, overhead=overhead, lasers=lasers, senders=senders, distances=distances
        )
        changed = {"tunable": tunable != "senders" or None, "offsets": offsets != "fixed" or None}
        _refuse(f"{path} is not traffic", **changed, spacing=spacing, wavelengths=wavelengths)
        instance = item.instance if isinstance(item, Plan) else item
        return compare_algorithms(instance, epsilon=epsilon, **search, on_progress=report)

    _run(work, progress, outputs, quiet)


def _run(
    work: Callable[[Callable[[Comparison], None]], Comparison], progress: Progress, outputs: list[str], quiet: bool
) -> NoReturn:
    so_far: list[Comparison] = []
    with stop_requests() as stopping:
        with displayed(progress, quiet=quiet) as refresh:
            task = Task(lambda: work(so_far.append))
            while not (stopping or task.finished(within=0.1)):
                refresh()
        if task.finished():
            so_far.append(task.value())
        if not so_far:
            tell("Interrupted before anything was compared. Nothing was written.")
            raise typer.Exit(ExitStatus.INTERRUPTED)
        if stopping:
            tell("Interrupted. These are the rows so far.")
        _, failure = write_each(so_far[-1], outputs)
        if failure or not (quiet and outputs):  # a file that cannot be written must not lose the figures
            (tell if "-" in outputs else say)(so_far[-1].summary())
        raise typer.Exit(failure or (ExitStatus.INTERRUPTED if stopping else ExitStatus.SUCCESS))


def _refuse(cause: str, **values: object) -> None:
    for name, value in values.items():
        if value is not None:
            raise InputError(f"--{name} does not apply, since {cause}")


def _counts(text: str) -> list[int]:
    counts: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span or not span.start:
            raise InputError(f"--wavelengths must list numbers from 1 to 9999, as in 2,4,8 or 3-6, not {text!r}")
        counts.extend(span)
    return counts
