"""The best result so far, and its display: one live line on a terminal, and plain lines now and then elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import TYPE_CHECKING, TypeAlias

from blockshop.cli.console import is_terminal, tell
from blockshop.cli.live import spinning
from blockshop.model.ticks import format_time

if TYPE_CHECKING:
    from blockshop.model.result import Result
    from blockshop.network import Plan

Outcome: TypeAlias = "Result | Plan"

_SECONDS_BETWEEN_LINES = 1.0
_SECONDS_OF_SILENCE = 30.0


class Progress:
    """What the work tells the command, from any thread. The clock starts here, before the input is read."""

    def __init__(self) -> None:
        self._started = time.perf_counter()
        self._latest: tuple[Result, Callable[[Result], Outcome] | None] | None = None

    def improved(self, result: "Result", present: "Callable[[Result], Outcome] | None" = None) -> None:
        """A solver's `on_improvement`. If the work is interrupted now, `present(result)` is what gets written."""
        self._latest = result, present

    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def remaining(self, time_limit: float | None) -> float | None:
        """The part of a time limit that reading has left."""
        return None if time_limit is None else max(0.0, time_limit - self.seconds())

    def best(self) -> "Outcome | None":
        if self._latest is None:
            return None
        result, present = self._latest
        result = copy(result)  # `replace` would read every field, and so unroll a cycle of streams
        vars(result)["seconds"] = self.seconds()
        return present(result) if present else result

    def standing(self) -> str:
        """The best makespan, the bound and the gap; empty until the solver has spoken."""
        if self._latest is None:
            return ""
        result, _ = self._latest
        bound = format_time(result.lower_bound, result.tick)
        if result.makespan is None:
            return f"no schedule yet  bound {bound}"
        return f"best {format_time(result.makespan, result.tick)}  bound {bound}  gap {100 * (result.gap or 0):.3g}%"


@contextmanager
def displayed(progress: Progress, *, quiet: bool) -> Iterator[Callable[[], None]]:
    """A function to call several times a second, which shows `progress` as suits standard error."""
    if quiet:
        yield lambda: None
    elif is_terminal(sys.stderr):
        with spinning() as show:
            yield lambda: show(progress.seconds(), progress.standing())
    else:
        yield _PlainLines(progress).refresh


class _PlainLines:
    """A line when there is news, but not too often for a log, and a sign of life when there is none."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._shown, self._shown_at = "", 0.0

    def refresh(self) -> None:
        standing, seconds = self._progress.standing(), self._progress.seconds()
        pause = _SECONDS_OF_SILENCE if standing == self._shown else _SECONDS_BETWEEN_LINES
        if seconds - self._shown_at >= pause:
            self._shown, self._shown_at = standing, seconds
            tell(f"{seconds:6.1f} s  {standing or 'working'}")
