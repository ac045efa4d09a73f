"""Machine code on disk. A file is named for all that its code was made from, so it is right or it is not found.

Numba's own cache keeps an index beside the code, dates both by the kernel's file alone, and raises if either is cut
short or cannot be written. Here there is no index, and every such failure is a miss.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_MOST_VERSIONS = 16  # of one kernel: for other argument types, processors, or states of the source
_LONGEST_WAIT = 30.0  # seconds, for a process that may have been suspended
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Shelf:
    """The files of one kernel. Each `variant` of it, such as that for some types of argument, has its own."""

    def __init__(self, name: str, fingerprint: str) -> None:
        self._name, self._stem = name, f"{name}-{fingerprint}"

    def is_empty(self) -> bool:
        return not any(_files(folder, f"{self._stem}-") for folder in _folders())

    def load(self, variant: str) -> bytes | None:
        name = self._file_name(variant)
        for folder in _folders():
            with suppress(OSError):
                stored = (folder / name).read_bytes()
                if stored[:_CHECKSUM_BYTES] == _checksum(name, code := stored[_CHECKSUM_BYTES:]):
                    return code
        return None

    def save(self, variant: str, code: bytes) -> None:
        """Keep `code` in the first folder that takes it, if any does."""
        name = self._file_name(variant)
        for folder in _folders():
            draft = folder / f"{name}.{os.urandom(4).hex()}"
            with suppress(OSError):
                try:
                    folder.mkdir(parents=True, exist_ok=True)
                    draft.write_bytes(_checksum(name, code) + code)
                    draft.replace(folder / name)
                finally:
                    draft.unlink(missing_ok=True)
                self._prune(folder)
                return

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait while another process fills this shelf. It only saves work, so a lock that fails is done without."""
        from filelock import FileLock

        with ExitStack() as held:
            for folder in _folders():
                with suppress(OSError, NotImplementedError):
                    folder.mkdir(parents=True, exist_ok=True)
                    with suppress(TimeoutError):
                        held.enter_context(FileLock(folder / f"{self._name}.lock", timeout=_LONGEST_WAIT))
                    break
            yield

    def _file_name(self, variant: str) -> str:
        return f"{self._stem}-{variant}.nbc"

    def _prune(self, folder: Path) -> None:
        with suppress(OSError):  # another process may be pruning too
            for path in sorted(_files(folder, f"{self._name}-"), key=os.path.getmtime)[:-_MOST_VERSIONS]:
                path.unlink()


def can_save() -> bool:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder) as probe:
                probe.write(b"room")
            return True
    return False


def _folders() -> list[Path]:
    """The one that the user names; or else beside the package, and the user's own for a package that is read-only."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(named, "blockshop")]
    home = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")  # noqa: PTH111 (no raise)
    own = Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or home, "blockshop")
    return [Path(__file__).with_name("__pycache__"), *([own] if own.is_absolute() else [])]


def _files(folder: Path, beginning: str) -> list[Path]:
    try:
        names = os.listdir(folder)  # noqa: PTH208 (a Path for each would be slow)
    except OSError:
        return []
    return [folder / name for name in names if name.startswith(beginning) and name.endswith(".nbc")]


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).digest()
