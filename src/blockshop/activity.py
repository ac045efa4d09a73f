"""Steps that may take a while, such as reading a file, told to whoever wants to show them."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeAlias

Watcher: TypeAlias = Callable[[str], AbstractContextManager[object]]

_watchers: list[Watcher] = [nullcontext]


def doing(what: str) -> AbstractContextManager[object]:
    """The context in which to take a step, such as `reading jobs.csv`. It may be entered on any thread."""
    return _watchers[-1](what)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Meanwhile, each step is taken within `watcher(what)`."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)
