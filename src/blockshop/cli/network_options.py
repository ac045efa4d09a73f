"""The options that describe a network, which `plan` and `compare` share."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from blockshop.model.errors import InputError


class TunableChoice(StrEnum):
    SENDERS = "senders"
    RECEIVERS = "receivers"


class OffsetsChoice(StrEnum):
    FIXED = "fixed"
    FREE = "free"


Rate = Annotated[
    str | None,
    typer.Option(
        "--rate", metavar="RATE", help="The line rate, as in 10Gbps, or least: the lowest that keeps the deadlines."
    ),
]
Receivers = Annotated[
    str | None, typer.Option("--receivers", metavar="FILE", help="A table of node and channel: who listens where.")
]
Channels = Annotated[
    int | None,
    typer.Option("--channels", metavar="K", min=1, help="Choose each fixed node's wavelength from so many."),
]
Tuning = Annotated[
    str | None,
    typer.Option("--tuning", metavar="TIME", help="What the tunable end needs to change channels, as in 50ns."),
]
Guard = Annotated[
    str | None, typer.Option("--guard", metavar="TIME", help="The idle time that ends each transmission, as in 5ns.")
]
Overhead = Annotated[
    str | None, typer.Option("--overhead", metavar="SIZE", help="What the wire adds to every packet, as in 20B.")
]
Lasers = Annotated[
    int | None,
    typer.Option(
        "--lasers", metavar="K", min=1, help="The most wavelengths that a sender lights at once. Default: any."
    ),
]
Tunable = Annotated[
    TunableChoice, typer.Option("--tunable", help="Which end changes its wavelength. The other is fixed to one.")
]
Senders = Annotated[
    str | None,
    typer.Option(
        "--senders", metavar="FILE", help="With --tunable receivers, a table of node and channel: who sends where."
    ),
]
Distances = Annotated[
    str | None, typer.Option("--distances", metavar="FILE", help="A table of node and fibre length or delay.")
]
Offsets = Annotated[
    OffsetsChoice, typer.Option("--offsets", help="With free, the planner picks each offset that a stream leaves out.")
]
Spacing = Annotated[
    str | None,
    typer.Option(
        "--spacing",
        metavar="GHZ",
        help="Of the ITU grid: a multiple of 12.5GHz. Default: the widest that keeps to the C band.",
    ),
]


def settings(
    rate: str | None,
    receivers: str | None,
    channels: int | None,
    tuning: str | None,
    guard: str | None,
) -> dict[str, Any]:
    """The options as keywords for `plan`, each checked under its own name."""
    from blockshop.formats import read_receivers
    from blockshop.formats.problems import blamed_on
    from blockshop.network.planning import is_least
    from blockshop.network.units import as_seconds, parse_rate

    if rate is None:
        raise InputError("traffic needs a line rate, as in --rate 10Gbps")
    if receivers is not None and channels is not None:
        raise InputError("--receivers gives the wavelengths and --channels chooses them, so use only one of the two")
    with blamed_on("--rate"):
        bits_a_second = "least" if is_least(rate) else parse_rate(rate)
    return {
        "rate": bits_a_second,
        "tuning": as_seconds(0 if tuning is None else tuning, "--tuning"),
        "guard": as_seconds(0 if guard is None else guard, "--guard"),
        "receivers": None if receivers is None else read_receivers(receivers),
        "channels": channels,
    }


def equipment(
    overhead: str | None, lasers: int | None, tunable: TunableChoice, senders: str | None, distances: str | None
) -> dict[str, Any]:
    """Likewise for the options that describe other hardware than the paper's."""
    from blockshop import formats
    from blockshop.formats.problems import blamed_on
    from blockshop.network.units import parse_size

    if senders is not None and tunable != "receivers":
        raise InputError("--senders fixes each sender to a wavelength, which needs --tunable receivers")
    with blamed_on("--overhead"):
        added = parse_size(overhead or "0")
    return {
        "overhead": added,
        "lasers": lasers,
        "tunable": tunable.value,
        "senders": None if senders is None else formats.read_senders(senders),
        "distances": None if distances is None else formats.read_distances(distances),
    }
