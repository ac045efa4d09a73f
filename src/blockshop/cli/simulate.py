"""`blockshop simulate`."""

from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blockshop.cli import column_option, network_options, options
from blockshop.cli.background import Task
from blockshop.cli.batch import Cluster
from blockshop.cli.console import ExitStatus, say, tell
from blockshop.cli.counting import counter
from blockshop.cli.reporting import report_error
from blockshop.cli.running import check_paths, write_each
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.network.simulation import Study

_MOST_LOADS = 1000


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


def simulate(
    load: Annotated[
        list[str] | None,
        _option(
            "LOAD...",
            "Work offered to a channel, as a share of its capacity: 0.5, or 0.3 0.6 0.9, or 0.1:0.9:0.2 (first, last, "
            "step). Default: 0.5, or the traffic's own.",
        ),
    ] = None,
    policy: Annotated[
        list[str] | None,
        _option(
            "NAME...", "live or fifo; frames with free, none or full splitting; or the reference ideal. Default: free."
        ),
    ] = None,
    reorder: Annotated[
        bool, typer.Option("--reorder", help="Let live send a packet before an older one to the same channel.")
    ] = False,
    nodes: Annotated[int | None, _option("N", "Nodes on the star. Default: 32.")] = None,
    channels: Annotated[int | None, _option("K", "Wavelengths. Default: one for each receiver.")] = None,
    fanout: Annotated[str | None, _option("N", "Destination nodes of a packet: 4, or 1-8. Default: 1.")] = None,
    size: Annotated[
        str | None, _option("SIZE", "A size, imix, bimodal, or weights as in 64:3,1500:1. Default: 1500.", "--bytes")
    ] = None,
    burst: Annotated[
        float | None, _option("N", "Bursty arrivals, of so many packets on average. Default: 1, which is Poisson.")
    ] = None,
    traffic: Annotated[str | None, _option("FILE", "Replay this traffic table at its releases.")] = None,
    receivers: Annotated[str | None, _option("FILE", "With --traffic: each node's wavelength.")] = None,
    sheet: options.Sheet = None,
    column: column_option.Columns = None,
    rate: Annotated[str, _option("RATE", "The line rate.", "--rate")] = "10Gbps",
    tuning: Annotated[str, _option("TIME", "The time that a transmitter takes to retune.")] = "0ns",
    guard: Annotated[str, _option("TIME", "Time added to every transmission.")] = "0ns",
    overhead: network_options.Overhead = None,
    lasers: network_options.Lasers = None,
    packets: Annotated[int | None, _option("N", "Packets in each run. Default: 100000, or all the traffic.")] = None,
    warm_up: Annotated[float, _option("SHARE", "The share of the packets that is not measured.")] = 0.1,
    iterations: Annotated[int, _option("N", "The search's budget in a frame, for each of its packets.")] = 4,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    cluster: Cluster = None,
    output: Annotated[
        list[str] | None,
        _option(
            "FILE",
            "Write .json, .csv, .tsv, or a chart as .svg, .png or .pdf; - is JSON on standard output. May be repeated.",
            "--output",
            "-o",
        ),
    ] = None,
    quiet: options.Quiet = False,
) -> None:
    """Measure delay and throughput in a live network, for each policy at each load.

    Exit status: 0 done, even if a run was unstable; 2 bad input; 130 interrupted (the finished runs are written).
    """
    from blockshop import formats
    from blockshop.formats.study import STUDY_ENDINGS
    from blockshop.network import simulation
    from blockshop.report.figures import FIGURE_ENDINGS, require_matplotlib

    outputs = output or []
    check_paths(outputs, [traffic, receivers], STUDY_ENDINGS)
    if any(Path(path).suffix.lower() in FIGURE_ENDINGS for path in outputs):
        require_matplotlib()
    if sheet is not None and traffic is None:
        raise InputError("--sheet names a sheet of the --traffic workbook, and there is none")
    if column and traffic is None:
        raise InputError("--column names a column of the --traffic table, and there is none")
    columns = column_option.parsed(column)
    policies: Any = [word.lower() for word in _words(policy or ["free"])]
    so_far: list[Study] = []

    def progressed(study: "Study", total: int) -> None:
        so_far[:] = [study] if study.runs else []
        show(len(study.runs), total)

    def work() -> None:
        simulation.simulate(
            None if traffic is None else formats.read_traffic(traffic, sheet=sheet, columns=columns),
            load=None if load is None else [level for word in _words(load) for level in _loads(word)],
            policy=policies,
            nodes=nodes,
            channels=channels,
            receivers=None if receivers is None else formats.read_receivers(receivers),
            fanout=fanout,
            bytes=size,
            burst=burst,
            rate=rate,
            tuning=tuning,
            guard=guard,
            overhead=overhead or 0,
            lasers=lasers,
            reorder=reorder,
            packets=packets,
            warm_up=warm_up,
            iterations=iterations,
            seed=seed,
            workers=workers,
            cluster=cluster,
            on_progress=progressed,
        )

    status = ExitStatus.SUCCESS
    try:
        with counter("runs", quiet=quiet) as show:
            Task(work).value()  # in a thread, since a very long frame or the compiler would be deaf to Ctrl-C
    except KeyboardInterrupt:
        status = ExitStatus.INTERRUPTED
        tell("Interrupted. These are the finished runs." if so_far else "Interrupted before any run had finished.")
    except Exception as error:
        if not so_far:
            raise
        status = report_error(error)
    failure = _deliver(so_far[0], outputs, quiet) if so_far else ExitStatus.SUCCESS
    raise typer.Exit(failure or status)


def respelled(arguments: list[str]) -> list[str]:
    """`--load 0.3 0.6` as `--load 0.3 --load 0.6`, since Click has no options with several values."""
    words: list[str] = []
    for word in arguments:
        if len(words) > 1 and words[-2] in ("--load", "--policy") and not word.startswith("-"):
            words.append(words[-2])
        words.append(word)
    return words


def _words(values: list[str]) -> list[str]:
    return [word for value in values for word in value.replace(",", " ").split()]


def _loads(word: str) -> list[float]:
    """In decimal, so that 0.1:0.9:0.1 gives 0.3 and reaches 0.9."""
    with suppress(ArithmeticError, ValueError):
        if ":" not in word:
            return [float(word)]
        first, last, step = map(Decimal, word.split(":"))
        if step > 0 and 0 <= (last - first) / step < _MOST_LOADS:
            return [float(first + number * step) for number in range(int((last - first) / step) + 1)]
    raise InputError(f"load must be a number, or first:last:step for up to {_MOST_LOADS:,} of them, not {word!r}")


def _deliver(study: "Study", outputs: list[str], quiet: bool) -> ExitStatus:
    written, failure = write_each(study, outputs)
    if not (quiet and outputs):
        show = tell if "-" in outputs else say
        show(study.summary())
        if files := [path for path in written if path != "-"]:
            show(f"written {', '.join(files)}")
    return failure
