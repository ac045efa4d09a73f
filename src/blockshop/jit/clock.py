"""The time that goes by for want of compiled code. A first run gets as much searching done as a later one."""

import threading
import time


class _Stopwatch:
    """Runs while any thread is inside it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._since = self._total = 0.0

    def seconds(self) -> float:
        with self._lock:
            return self._total + (time.perf_counter() - self._since if self._inside else 0.0)

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._since = time.perf_counter()
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._total += time.perf_counter() - self._since


uncharged = _Stopwatch()


def seconds_compiling() -> float:
    """The time this process has spent compiling kernels, or interpreting them instead. No time limit is charged it."""
    return uncharged.seconds()
