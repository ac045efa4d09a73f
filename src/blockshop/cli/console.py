"""What a command tells its user: answers on standard output, all else on standard error, and an exit status."""

import os
import sys
from enum import IntEnum
from typing import TYPE_CHECKING, TextIO

from blockshop.model.text import printable

if TYPE_CHECKING:
    from rich.console import Console


class ExitStatus(IntEnum):
    SUCCESS = 0
    REJECTED = 1  # an infeasible instance, or a schedule that breaks a rule
    BAD_INPUT = 2
    UNKNOWN = 3
    BUG = 70
    INTERRUPTED = 130


def say(text: str) -> None:
    """Print on standard output. Once its reader has gone, the command carries on unheard."""
    try:
        _print(text, sys.stdout)
    except BrokenPipeError:
        _silence(sys.stdout)


def tell(text: str) -> None:
    """Print on standard error. No work is lost because a remark about it could not be made."""
    try:
        _print(text, sys.stderr)
    except OSError:
        _silence(sys.stderr)


def labelled(rows: dict[str, str]) -> str:
    """Labels and values in two columns, laid out like a result's summary."""
    return "\n".join(f"{label:<10} {text}" for label, text in rows.items())


def is_terminal(stream: TextIO | None) -> bool:
    """Whether `stream` can redraw a line."""
    return stream is not None and stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


def rich_console(*, stderr: bool = False) -> "Console":
    """A Rich console that takes text as text. Rich is slow to import, so ask for one only to draw."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _print(text: str, stream: TextIO | None) -> None:
    if stream is not None:
        stream.write("".join(f"{printable(line)}\n" for line in text.split("\n")))
        stream.flush()


def _silence(stream: TextIO) -> None:
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123 (pathlib is not worth its import here)
        os.dup2(nowhere.fileno(), stream.fileno())
