"""The `blockshop` command. This file looks after the process; `app` runs the command in it."""

import atexit
import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from blockshop.cli.console import ExitStatus

__all__ = ["main"]


def main() -> NoReturn:
    """Run the command line and end the process."""
    try:
        _prepare_process()
        from blockshop.cli.app import execute

        status = execute(sys.argv[1:])
    except KeyboardInterrupt:
        status = ExitStatus.INTERRUPTED
    except Exception:  # Python's own status for this, 1, would say that the instance is infeasible
        sys.excepthook(*sys.exc_info())
        status = ExitStatus.BUG
    _leave(status)


def _prepare_process() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    # No matrix here is large enough to repay the threads that NumPy would start, and spin, on import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # imports make many objects and little garbage, and the default would scan them often
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may be in a script that the locale lacks


def _leave(status: int) -> NoReturn:
    """Exit without waiting for a search or a compiler in another thread, and without freeing every object first."""
    try:
        atexit._run_exitfuncs()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.flush()
    finally:
        os._exit(status)
