"""How many of a command's tasks are done: a bar on a terminal, and a plain line now and then elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from blockshop.cli.console import is_terminal, rich_console, tell
from blockshop.cli.live import live

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def counter(noun: str, *, quiet: bool) -> Iterator[Callable[[int, int], None]]:
    """A function to call with how many are done, and how many there are."""
    if quiet:
        yield lambda done, total: None
    elif is_terminal(sys.stderr):
        with _bar(noun) as show:
            yield show
    else:
        yield _lines(noun)


@contextmanager
def _bar(noun: str) -> Iterator[Callable[[int, int], None]]:
    from rich import progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), noun, progress.TimeElapsedColumn()
    bar = progress.Progress(*columns, console=rich_console(stderr=True))
    task = bar.add_task(noun, total=None)
    with live(bar):
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _lines(noun: str) -> Callable[[int, int], None]:
    started = shown_at = time.perf_counter()

    def show(done: int, total: int) -> None:
        nonlocal shown_at
        if time.perf_counter() - shown_at >= _SECONDS_BETWEEN_LINES:
            shown_at = time.perf_counter()
            tell(f"{shown_at - started:6.1f} s  {done:,} of {total:,} {noun}")

    return show
