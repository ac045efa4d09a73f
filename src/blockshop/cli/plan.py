"""`blockshop plan`."""

from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import column_option, network_options, options
from blockshop.cli.progress import Outcome, Progress
from blockshop.cli.running import run
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.result import Result
    from blockshop.model.schedule import Schedule
    from blockshop.network import Plan

TrafficFile = Annotated[
    str,
    typer.Argument(
        metavar="TRAFFIC",
        show_default=False,
        help="A table (CSV, TSV, xlsx, ods) of source, destinations and bytes; - is standard input.",
    ),
]
Initial = Annotated[str | None, typer.Option("--initial", metavar="PLAN", help="A plan to start from and improve.")]
Keep = Annotated[
    str | None, typer.Option("--keep", metavar="PLAN", help="A plan of streams that stay put while others are fitted.")
]
ByStream = Annotated[
    bool, typer.Option("--by-stream", help="Give a .csv or .tsv output a row for each repeating transmission.")
]


def plan(
    path: TrafficFile,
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
    keep: Keep = None,
    output: options.Outputs = None,
    by_stream: ByStream = False,
    algorithm: options.Algorithm = "auto",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    initial: Initial = None,
    splitting: options.Splitting = options.SplittingChoice.FREE,
    epsilon: options.Epsilon = None,
    sheet: options.Sheet = None,
    column: column_option.Columns = None,
    quiet: options.Quiet = False,
) -> None:
    """Turn a traffic table into a transmit plan with the shortest frame, or for streams, a cycle that fits.

    Without --receivers or --channels, each receiver has a wavelength of its own. `blockshop example` gives a table
    to try.

    Exit status: 0 a plan, 1 infeasible, 2 bad input, 3 unknown, 130 interrupted (the best so far is written).
    """

    def work(progress: Progress) -> Outcome:
        from blockshop import formats, network
        from blockshop.network.frame.planner import merged_in_haste
        from blockshop.search.options import SearchOptions

        def improved(found: "Plan") -> None:
            def present(result: "Result") -> "Plan":
                return merged_in_haste(found.with_result(result), SearchOptions(algorithm, splitting=splitting.value))

            # Only the search for a shorter frame has a length to report. Ctrl-C brings the others out by themselves.
            if found.cycle is None and found.notes.typed.least_rate is None:
                progress.improved(found.result, present)

        settings = network_options.settings(rate, receivers, channels, tuning, guard)
        settings |= network_options.equipment(overhead, lasers, tunable, senders, distances)
        if by_stream and not any(map(_is_table, output or ())):
            raise InputError("--by-stream shapes a table, so it needs an --output that ends in .csv or .tsv")
        traffic = formats.read_traffic(path, sheet=sheet, columns=column_option.parsed(column))
        if by_stream and not traffic.streams:
            raise InputError("--by-stream needs streams, and this traffic has no periods")
        return network.plan(
            traffic,
            **settings,
            spacing=spacing,
            offsets=offsets.value,
            keep=None if keep is None else formats.read_plan(keep),
            initial=None if initial is None else _read_initial(initial),
            algorithm=algorithm,
            time_limit=progress.remaining(options.seconds_allowed(time_limit, iterations)),
            iterations=iterations,
            seed=seed,
            workers=workers,
            splitting=splitting.value,
            epsilon=epsilon,
            on_improvement=improved,
        )

    def write(found: "Plan", target: str) -> None:
        from blockshop import formats

        formats.write(found, target, by_stream=by_stream and _is_table(target))

    run(work, write=write, outputs=output, inputs=[path, receivers, senders, distances, initial, keep], quiet=quiet)


def _is_table(path: str) -> bool:
    from blockshop.formats.files import output_ending
    from blockshop.formats.writer import DELIMITERS

    return output_ending(path) in DELIMITERS


def _read_initial(path: str) -> "Plan | Schedule":
    from blockshop.formats.detect import read_any
    from blockshop.model.result import Result
    from blockshop.network import Plan

    item = read_any(path)
    result = item.result if isinstance(item, Plan) else item
    if not isinstance(result, Result) or result.schedule is None:
        raise InputError(f"{path}: holds no schedule; --initial needs the JSON of a plan that has one")
    return item if isinstance(item, Plan) else result.schedule
