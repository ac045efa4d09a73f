"""Faults in one input, gathered so that a user can mend several at once."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.text import printable

_MOST_SHOWN = 10
_LONGEST_VALUE = 60


class Problems:
    """Messages about the input called `name`, each with its place in it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._found: list[tuple[int, str]] = []

    def add(self, place: str, cause: str, position: int = 0) -> None:
        """Note a fault. Faults are listed by `position`, and otherwise as they were found."""
        self._found.append((position, f"{self.name}{', ' if place else ''}{place}: {cause}"))

    def check(self) -> None:
        """Raise one error for all the faults so far, if there are any."""
        if self._found:
            lines = [line for _, line in sorted(self._found, key=lambda fault: fault[0])]
            if len(lines) > _MOST_SHOWN:
                lines[_MOST_SHOWN:] = [f"{self.name}: more faults follow these"]
            raise InputError("\n".join(lines))

    @property
    def full(self) -> bool:
        """Whether there are more faults than will be shown."""
        return len(self._found) > _MOST_SHOWN


def first_few(positions: Iterable[int]) -> list[int]:
    """As many as an error lists, and one to show that there are more."""
    return list(islice(positions, _MOST_SHOWN + 1))


def shown(value: object) -> str:
    """A user's value, quoted, cut short and harmless to a terminal."""
    text = printable(str(value)[: _LONGEST_VALUE + 1])
    return f"'{text}'" if len(text) <= _LONGEST_VALUE else f"'{text[:_LONGEST_VALUE]}...'"


def suggestion(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` may be a misspelling of."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(word[:_LONGEST_VALUE].lower(), list(choices), n=1, cutoff=0.7)), None)


def warn(name: str, message: str, category: type[BlockshopWarning] = BlockshopWarning) -> None:
    warnings.warn(f"{name}: {message}", category, stacklevel=2)


def refuse_sheet(name: str, sheet: object) -> None:
    if sheet is not None:
        raise InputError(f"{name}: a sheet was chosen, but this is not a workbook or a file of several instances")


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Put the input's name before the errors of code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
