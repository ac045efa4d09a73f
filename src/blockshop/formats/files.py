"""The file system: bounded reads, output paths checked in advance, and writes that lose nothing."""

import os
import stat
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from blockshop.formats.encoding import decode
from blockshop.formats.limits import most_bytes
from blockshop.model.errors import InputError
from blockshop.model.text import printable

PathLike: TypeAlias = str | os.PathLike[str]

_BEGINNING, _PIECE = 64, 2**24


def is_standard_stream(path: PathLike) -> bool:
    return os.fspath(path) == "-"


def input_name(path: PathLike) -> str:
    """What messages call this input."""
    return "standard input" if is_standard_stream(path) else printable(os.fspath(path))


def output_ending(path: PathLike) -> str:
    """The ending that picks the format. Standard output, and a device or pipe without an ending, take JSON."""
    ending = Path(path).suffix.lower()
    return ".json" if is_standard_stream(path) or (not ending and _is_stream(Path(path))) else ending


def read_bytes(path: PathLike) -> bytes:
    """The whole of a file, or of standard input for `-`."""
    name = input_name(path)
    try:
        if is_standard_stream(path):
            if sys.stdin is None:
                raise InputError(f"{name} is closed")
            return _read_bounded(sys.stdin.buffer, 0, name)
        with Path(path).expanduser().open("rb") as file:
            return _read_bounded(file, os.fstat(file.fileno()).st_size, name)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{name}: cannot read it: {_cause(error)}") from None


def read_text(path: PathLike) -> str:
    """The text of a file in any encoding that the readers accept."""
    return decode(read_bytes(path), input_name(path))


def check_outputs(outputs: Iterable[PathLike], inputs: Iterable[PathLike | None], endings: Collection[str]) -> None:
    """Refuse, before any work is done, an output that could not be written or would overwrite an input."""
    sources = [status for path in inputs if path is not None and (status := _input_status(path))]
    taken = set()
    for path in outputs:
        name = printable(os.fspath(path))
        try:
            target = Path(path) if is_standard_stream(path) else _destination(path)
            if output_ending(path) not in endings:
                raise InputError(f"{name}: the ending picks the format, and must be one of {' '.join(endings)}")
            if target in taken:
                raise InputError(f"{name} is given as an output twice")
            taken.add(target)
            if is_standard_stream(path):
                continue
            if target.is_file() and any(os.path.samestat(target.stat(), source) for source in sources):
                raise InputError(f"{name} is an input too; choose another name for the output")
            if not _is_stream(target):
                draft = _draft_beside(target)
                draft.touch(exist_ok=False)
                draft.unlink()
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{name}: cannot write it: {_cause(error)}") from None


def replace_atomically(path: PathLike, data: bytes) -> None:
    """Write a file so that it holds either its old content or all of `data`, whatever goes wrong.

    A symbolic link is followed, and the file keeps its permissions. `-`, devices and pipes are written directly.
    """
    try:
        if is_standard_stream(path):
            _write_standard_output(data)
        elif _is_stream(target := _destination(path)):
            with target.open("ab") as file:
                file.write(data)
        else:
            _replace(target, data)
    except (InputError, BrokenPipeError):
        raise
    except (OSError, ValueError, RuntimeError) as error:
        name = "standard output" if is_standard_stream(path) else printable(os.fspath(path))
        raise InputError(f"{name}: cannot write it: {_cause(error)}") from None


def _read_bounded(file: BinaryIO, size: int, name: str) -> bytes:
    pieces = [file.read(_BEGINNING)]
    total, limit = len(pieces[0]), most_bytes(pieces[0])
    if 0 < size <= limit and file.seekable():  # one piece, which need not be joined
        file.seek(-total, os.SEEK_CUR)
        pieces, total = [], 0
    while max(size, total) <= limit:
        if not (piece := file.read(max(size - total, _PIECE))):
            return b"".join(pieces)
        pieces.append(piece)
        total += len(piece)
    raise InputError(f"{name}: past the limit of {limit >> 20} MiB for a file")


def _write_standard_output(data: bytes) -> None:
    if not hasattr(sys.stdout, "buffer"):  # a notebook's output takes only text
        print(data.decode(), end="")
        return
    sys.stdout.flush()
    rest = memoryview(data)
    while rest:  # an unbuffered stream may take only a part
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                _copy_permissions(target.stat(), draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    # Not every user may give a file away, and not every file system has owners or modes.
    for owner in -1, old.st_uid:
        with suppress(OSError, AttributeError):
            os.chown(draft, owner, old.st_gid)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".blockshop-{os.urandom(6).hex()}.tmp")


def _destination(path: PathLike) -> Path:
    """Where a write to `path` lands, once links are followed."""
    given = Path(path).expanduser()
    if given.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise OSError("it is a folder")
    if given.exists() and not os.access(given, os.W_OK):
        raise OSError("it is read-only")
    if _is_stream(given):
        return given
    target = given.resolve()
    if not target.parent.is_dir():
        raise OSError(f"there is no folder {printable(str(target.parent))}")
    return target


def _is_stream(path: Path) -> bool:
    """Whether `path` must be written in place: a device, a pipe, or a name for one of our own descriptors."""
    if path.as_posix().startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")):
        return True
    return path.exists() and not path.is_file() and not path.is_dir()


def _input_status(path: PathLike) -> os.stat_result | None:
    try:
        return os.fstat(0) if is_standard_stream(path) else Path(path).expanduser().stat()
    except (OSError, ValueError, RuntimeError):
        return None  # its reader will say what is wrong


def _cause(error: Exception) -> str:
    cause = getattr(error, "strerror", None) or str(error)
    return cause[:1].lower() + cause[1:]
