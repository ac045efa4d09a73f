"""Lines that are redrawn at the foot of a terminal. The solver, a count and a slow step may each have one at once."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from blockshop.cli.console import rich_console

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_lines: "list[RenderableType]" = []
_displays: "list[Live]" = []  # the one that shows them, while there are any
_lock = threading.Lock()


@contextmanager
def live(line: "RenderableType") -> Iterator[None]:
    """Keep drawing `line`. Rich takes over standard error meanwhile, so that warnings appear above it."""
    from rich.console import Group
    from rich.live import Live

    with _lock:
        _lines.append(line)
        if not _displays:
            console, drawn = rich_console(stderr=True), lambda: Group(*_lines)
            _displays.append(
                Live(console=console, get_renderable=drawn, refresh_per_second=8, transient=True, redirect_stdout=False)
            )
            _displays[0].start()
    try:
        yield
    finally:
        with _lock:
            _lines.remove(line)
            if not _lines:
                _displays.pop().stop()


@contextmanager
def spinning() -> Iterator[Callable[[float, str], None]]:
    """A line with a spinner, and a function that sets its seconds and its text."""
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots" if rich_console(stderr=True).encoding.startswith("utf") else "line", style="cyan")
    with live(spinner):
        yield lambda seconds, text: spinner.update(text=Text.assemble((f"{seconds:.1f} s  ", "dim"), text))
