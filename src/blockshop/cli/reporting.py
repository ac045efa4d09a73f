"""Errors and warnings as a user sees them: a line each, once, and no traceback."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from blockshop.cli.console import ExitStatus, tell
from blockshop.model.errors import BUG, BlockshopWarning, cause_of


@contextmanager
def errors_as_lines() -> Iterator[None]:
    """Turn whatever goes wrong into a line on standard error and an exit status."""
    try:
        yield
    except (typer.Exit, typer.Abort, typer.BadParameter):
        raise
    except BrokenPipeError:
        raise typer.Exit(ExitStatus.SUCCESS) from None  # the reader has all that it wanted
    except Exception as error:
        if os.environ.get("BLOCKSHOP_TRACEBACK"):
            raise
        raise typer.Exit(report_error(error)) from None


def report_error(error: Exception) -> ExitStatus:
    """Print `error`, and give the exit status that goes with it."""
    cause = cause_of(error)
    if cause.startswith(BUG):
        tell(f"error: {cause}. Set BLOCKSHOP_TRACEBACK=1 to see where.")
        return ExitStatus.BUG
    tell("\n".join(f"error: {line}" for line in cause.split("\n")))
    return ExitStatus.BAD_INPUT


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    """Print each warning, and each notice in blockshop's log, the first time that it comes."""
    log, remarks = logging.getLogger("blockshop"), _Remarks(logging.WARNING)
    log.addHandler(remarks)
    try:
        with warnings.catch_warnings(action="always", category=BlockshopWarning):
            warnings.showwarning = lambda message, *_, **__: remarks.once(f"warning: {message}")
            yield
    finally:
        log.removeHandler(remarks)


class _Remarks(logging.Handler):
    def __init__(self, level: int) -> None:
        super().__init__(level)
        self._made: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        self.once(record.getMessage())

    def once(self, remark: str) -> None:
        if remark not in self._made:
            self._made.add(remark)
            tell(remark)
