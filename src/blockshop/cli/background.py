"""Work in a thread of its own, so that Ctrl-C is heard even while a library or the compiler has the work in hand."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

Value = TypeVar("Value")

_ECHO_SECONDS = 1.0  # `timeout` and `make` pass on a signal that the whole process group has had already


class Task(Generic[Value]):
    """A call that starts at once. One that is abandoned ends with the process."""

    def __init__(self, work: Callable[[], Value]) -> None:
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def finished(self, *, within: float = 0.0) -> bool:
        self._thread.join(within)
        return not self._thread.is_alive()

    def interrupt(self) -> None:
        """Raise `KeyboardInterrupt` in the call, as soon as it runs Python code again."""
        import ctypes

        thread = ctypes.c_ulong(self._thread.ident or 0)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(KeyboardInterrupt))

    def value(self) -> Value:
        """Wait for the call, then return what it returned or raise what it raised."""
        while not self.finished(within=0.1):  # a wait without end would be deaf to Ctrl-C on Windows
            pass
        if self._error is not None:
            raise self._error
        return self._value

    def _run(self, work: Callable[[], Value]) -> None:
        try:
            self._value = work()
        except BaseException as error:
            self._error = error


class StopRequest:
    """Whether Ctrl-C or SIGTERM has come. A second one, given on purpose, raises `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self._first: float | None = None

    def __bool__(self) -> bool:
        return self._first is not None

    def receive(self, *_: object) -> None:
        if self._first is None:
            self._first = time.monotonic()
            # From now on only the writing matters, and it should not queue behind the work that was abandoned.
            sys.setswitchinterval(1e-5)
        elif time.monotonic() - self._first > _ECHO_SECONDS:
            raise KeyboardInterrupt


@contextmanager
def stop_requests() -> Iterator[StopRequest]:
    """Note Ctrl-C and SIGTERM instead of being thrown out by them."""
    request = StopRequest()
    handlers = {number: signal.signal(number, request.receive) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield request
    finally:
        if not request:  # or else the process is about to end, and an echo must not cut that short
            for number, handler in handlers.items():
                signal.signal(number, handler)
