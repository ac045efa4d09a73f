"""Which files a batch solves. Paths are tested through `os.path`, which unlike `Path` never raises on a bad one."""

# ruff: noqa: PTH110, PTH112, PTH113

import os
from collections.abc import Iterable, Iterator
from os.path import exists, isdir, isfile, realpath
from pathlib import Path

from blockshop.batch.journal import JOURNAL, RESULT_ENDING
from blockshop.batch.rows import SUMMARY
from blockshop.model.errors import InputError

# Instance files have any ending or none, so a folder's files are taken unless they are plainly something else.
_OTHER_BEGINNINGS = (".", "~$", "readme", "licence", "license", "makefile")
_OTHER_ENDINGS = (RESULT_ENDING, ".md", ".rst", ".html", ".svg", ".png", ".pdf", ".py", ".pyc", ".ipynb", ".sh", ".log")


def find_inputs(paths: Iterable[Path], output_dir: Path) -> list[Path]:
    """The files named, and those in the folders named, each once. One that is missing is left to fail on reading."""
    output_dir = Path(realpath(output_dir))
    found: dict[Path, Path] = {}
    for path in paths:
        if str(path) == "-":
            raise InputError("a batch reads files and folders, not standard input")
        for file in _files_in(path) if isdir(path) else [path]:
            real = Path(realpath(file))
            if real.parent != output_dir or not (real.name == SUMMARY or real.name.endswith(RESULT_ENDING)):
                found.setdefault(real, file)
            elif not exists(output_dir / JOURNAL):  # Otherwise a pattern has caught an earlier run's output.
                raise InputError(f"{file}: the batch's output might replace this input; choose another output folder")
    return list(found.values())


def _files_in(folder: Path) -> Iterator[Path]:
    unreadable: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unreadable.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            path = Path(parent, name)
            is_other = name.lower().startswith(_OTHER_BEGINNINGS) or name.lower().endswith(_OTHER_ENDINGS)
            is_summary = name == SUMMARY and JOURNAL in names
            is_pipe_or_device = exists(path) and not isfile(path)
            if not (is_other or is_summary or is_pipe_or_device):
                yield path
    yield from (Path(error.filename) for error in unreadable)
