"""The output folder's memory: which input each result file belongs to, and what it was made from.

A line is appended after each result is in place, so a kill at any moment loses only the solves in progress.
"""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path

import msgspec

from blockshop.batch.rows import BatchRow
from blockshop.formats.files import replace_atomically

JOURNAL = ".batch-journal"
RESULT_ENDING = ".schedule.json"

_LONGEST_STEM = 50  # characters, which keeps a name of two stems within 255 bytes in most scripts


class _Entry(msgspec.Struct):
    input: str
    made_from: str
    result_digest: str
    row: BatchRow


class Journal:
    def __init__(self, folder: Path) -> None:
        self._folder = Path(os.path.realpath(folder))
        self._entries: dict[str, _Entry] = {}
        path = self._folder / JOURNAL
        for line in path.read_bytes().splitlines() if path.exists() else []:
            with suppress(ValueError):  # A torn line costs one solve.
                entry = msgspec.convert(json.loads(line), _Entry)
                self._entries[entry.input] = entry
        replace_atomically(path, b"".join(map(_line, self._entries.values())))

    def result_names(self, inputs: Sequence[Path]) -> list[str]:
        """A file name for each input's result: the one that it had before, or one that no other input has had."""
        taken = {str(entry.row.result).casefold() for entry in self._entries.values()}
        stems = Counter(path.stem.casefold() for path in inputs)
        names = []
        for path in inputs:
            entry = self._entries.get(self._key(path))
            candidates = (stem + RESULT_ENDING for stem in _stems(path, stems[path.stem.casefold()] > 1))
            name = (entry and entry.row.result) or next(name for name in candidates if name.casefold() not in taken)
            taken.add(name.casefold())
            names.append(name)
        return names

    def finished(self, path: Path, made_from: str) -> BatchRow | None:
        """The row of a result that was made from just this, and is still as it was written."""
        entry = self._entries.get(self._key(path))
        if entry is not None and entry.made_from == made_from:
            with suppress(OSError):
                if digest((self._folder / str(entry.row.result)).read_bytes()) == entry.result_digest:
                    return replace(entry.row, instance=str(path), kept=True)
        return None

    def save(self, path: Path, made_from: str, row: BatchRow, result: bytes) -> None:
        replace_atomically(self._folder / str(row.result), result)
        with (self._folder / JOURNAL).open("ab") as file:
            file.write(_line(_Entry(self._key(path), made_from, digest(result), row)))

    def _key(self, path: Path) -> str:
        """Relative, so that inputs and results can be moved together."""
        try:
            return os.path.relpath(os.path.realpath(path), self._folder)
        except ValueError:  # on another Windows drive
            return os.path.realpath(path)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _line(entry: _Entry) -> bytes:
    """By way of `json`, which can spell a file name that is not valid Unicode."""
    return json.dumps(msgspec.structs.asdict(entry), default=asdict).encode() + b"\n"


def _stems(path: Path, is_shared: bool) -> Iterator[str]:
    stem = _tamed(path.stem)
    if not is_shared:
        yield stem
    stem = f"{_tamed(Path(os.path.realpath(path.parent)).name)}-{stem}".lstrip(".-")
    yield stem
    yield from (f"{stem}-{number}" for number in count(2))


def _tamed(name: str) -> str:
    """Short, and without control characters, so that the summary can name the result file just as it is."""
    return "".join(character if character.isprintable() else "_" for character in name[:_LONGEST_STEM])
