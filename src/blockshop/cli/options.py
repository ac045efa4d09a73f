"""The options that several commands share. Paths stay text, so that `-` and the user's own spelling survive."""

import math
from enum import StrEnum
from typing import Annotated

import typer

DEFAULT_TIME_LIMIT = 10.0


class SplittingChoice(StrEnum):
    FREE = "free"
    NONE = "none"
    FULL = "full"


def _a_number(value: float | None) -> float | None:
    if value is not None and math.isnan(value):  # which passes every test of range
        raise typer.BadParameter("nan is not a number.")
    return value


InstanceFile = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        show_default=False,
        help="JSON, a jobs table (CSV, TSV, xlsx, ods) or an open shop file; - is standard input.",
    ),
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet to read from a workbook.")]
Algorithm = Annotated[
    str,
    typer.Option(
        "--algorithm",
        "-a",
        metavar="NAME",
        help="auto, dispatch, search or exact; or one with a guarantee: four-machines, divisible, short, large-load, "
        "round2, rds, srds, five-fourths, greedy or ptas.",
    ),
]
Epsilon = Annotated[
    float | None,
    typer.Option("--epsilon", metavar="E", callback=_a_number, help="For ptas: stay within 1 + E times the optimum."),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        "-t",
        metavar="SECONDS",
        min=0,
        callback=_a_number,
        show_default=False,
        help=f"Stop after this long; inf is no limit. Default: {DEFAULT_TIME_LIMIT:g}, or none with --iterations.",
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(
        "--iterations", metavar="N", min=0, help="Stop after this much work. With --workers 1 the run repeats exactly."
    ),
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The seed of every random choice.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="How many to run at once. Default: one a core.")
]
Initial = Annotated[
    str | None, typer.Option("--initial", metavar="SCHEDULE", help="A schedule to start from and improve.")
]
Splitting = Annotated[
    SplittingChoice,
    typer.Option("--splitting", help="A job runs in any blocks (free), as one (none), or a machine at a time (full)."),
]
Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write .json, .csv, .tsv, .html, .svg, .png or .pdf; - is JSON on standard output. May be repeated.",
    ),
]
InstanceOutputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write .json, .csv or .tsv, not standard output. May be repeated."
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress, and no summary if there is an --output.")]


def seconds_allowed(time_limit: float | None, iterations: int | None = None) -> float | None:
    """What `--time-limit` means to a solver. A work budget lifts the default, or a slow machine would not repeat."""
    if time_limit is None:
        return DEFAULT_TIME_LIMIT if iterations is None else None
    return None if math.isinf(time_limit) else time_limit
