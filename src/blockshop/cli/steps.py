"""Reading, verifying and writing, shown when they take more than a second, whichever command does them."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from blockshop.activity import watching
from blockshop.cli.console import is_terminal, tell
from blockshop.cli.live import spinning
from blockshop.model.text import printable

_SECONDS_UNSHOWN = 1.0
_SECONDS_BETWEEN_LINES = 10.0
_SECONDS_BETWEEN_LOOKS = 0.1


@contextmanager
def slow_steps_shown() -> Iterator[None]:
    steps, ended = Steps(time.perf_counter), threading.Event()

    def keep_looking() -> None:
        while not ended.wait(_SECONDS_BETWEEN_LOOKS):
            steps.refresh()

    threading.Thread(target=keep_looking, daemon=True).start()
    try:
        with watching(steps.doing):
            yield
    finally:
        ended.set()
        steps.abandon()


@dataclass(eq=False)
class _Step:
    what: str
    began: float
    display: ExitStack = field(default_factory=ExitStack)
    show: Callable[[float, str], None] | None = None


class Steps:
    """Shows the oldest of the steps under way: on a live line, or off a terminal by a plain line now and then."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._started = clock, clock()
        self._is_live = is_terminal(sys.stderr)
        self._steps: list[_Step] = []
        self._told_at: dict[str, float] = {}
        self._lock = threading.Lock()

    @contextmanager
    def doing(self, what: str) -> Iterator[None]:
        step = _Step(printable(what), self._clock())
        with self._lock:
            self._steps.append(step)
        try:
            yield
        finally:
            with self._lock:
                self._steps = [other for other in self._steps if other is not step]
                step.display.close()  # at once, since what follows may be for standard output

    def refresh(self) -> None:
        with self._lock:
            now = self._clock()
            if not self._steps or now - self._steps[0].began < _SECONDS_UNSHOWN:
                return
            step = self._steps[0]
            if self._is_live:
                step.show = step.show or step.display.enter_context(spinning())
                step.show(now - step.began, step.what)
            elif step.what not in self._told_at or now - self._told_at[step.what] >= _SECONDS_BETWEEN_LINES:
                self._told_at[step.what] = now
                tell(f"{now - self._started:6.1f} s  {step.what}")

    def abandon(self) -> None:
        """Give the terminal back, though a thread that Ctrl-C has left behind may still be in a step."""
        with self._lock:
            while self._steps:
                self._steps.pop().display.close()
