"""A cap on another process's memory, for the systems that do not enforce one themselves."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SECONDS_BETWEEN_LOOKS = 0.01


@contextmanager
def memory_watched(pid: int, limit: int) -> Iterator[threading.Event]:
    """End the process if it grows past `limit` bytes. The event tells whether it did."""
    import psutil

    finished, exceeded = threading.Event(), threading.Event()

    def watch() -> None:
        with suppress(psutil.Error):  # it has ended by itself
            process = psutil.Process(pid)
            while not exceeded.is_set() and not finished.wait(_SECONDS_BETWEEN_LOOKS):
                # In a virtual environment on Windows, python.exe only launches the real one.
                family = [*process.children(), process]
                if sum(member.memory_info().rss for member in family) > limit:
                    exceeded.set()
                    for member in family:
                        member.kill()

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield exceeded
    finally:
        finished.set()
        thread.join()
