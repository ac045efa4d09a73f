"""The options that describe a network, which `plan` and `compare` share."""

from typing import Annotated, Any

import typer

from blockshop.model.errors import InputError

Rate = Annotated[
    str | None, typer.Option("--rate", metavar="RATE", help="The line rate, as in 10Gbps. Traffic needs one.")
]
Receivers = Annotated[
    str | None, typer.Option("--receivers", metavar="FILE", help="A table of node and channel: who listens where.")
]
Channels = Annotated[
    int | None,
    typer.Option("--channels", metavar="K", min=1, help="Choose each receiver's wavelength from so many."),
]
Tuning = Annotated[
    str | None,
    typer.Option("--tuning", metavar="TIME", help="What a transmitter needs to change channels, as in 50ns."),
]
Guard = Annotated[
    str | None, typer.Option("--guard", metavar="TIME", help="The idle time that ends each transmission, as in 5ns.")
]
Spacing = Annotated[
    str | None,
    typer.Option(
        "--spacing",
        metavar="GHZ",
        help="Of the ITU grid: 100GHz, 50GHz, 25GHz or 12.5GHz. Default: the widest that keeps to the C band.",
    ),
]


def settings(
    rate: str | None, receivers: str | None, channels: int | None, tuning: str | None, guard: str | None
) -> dict[str, Any]:
    """The options as keywords for `plan`, each checked under its own name."""
    from blockshop.formats import read_receivers
    from blockshop.network.units import as_seconds, parse_rate

    if rate is None:
        raise InputError("traffic needs a line rate, as in --rate 10Gbps")
    if receivers is not None and channels is not None:
        raise InputError("--receivers gives the wavelengths and --channels chooses them, so use only one of the two")
    try:
        bits_a_second = parse_rate(rate)
    except InputError as error:
        raise InputError(f"--rate: {error}") from None
    return {
        "rate": bits_a_second,
        "tuning": as_seconds(0 if tuning is None else tuning, "--tuning"),
        "guard": as_seconds(0 if guard is None else guard, "--guard"),
        "receivers": None if receivers is None else read_receivers(receivers),
        "channels": channels,
    }
