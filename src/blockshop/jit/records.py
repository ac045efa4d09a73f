"""Arrays whose elements have named fields, which a kernel reads as attributes."""

from operator import itemgetter
from typing import Any

import numpy as np


class _Record(np.void):  # type: ignore[misc]
    """An element as plain Python sees it. `np.record` is several times slower, and hides a field such as `size`."""

    __slots__ = ()


def record(integers: str, floats: str = "") -> np.dtype[Any]:
    """The type of an array whose elements have these named fields. A kernel's state takes few such arrays."""
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in floats.split()]
    for name, _ in fields:
        setattr(_Record, name, _field(name))
    return np.dtype((_Record, fields), align=True)


def _field(name: str) -> property:
    def assign(element: Any, value: object) -> None:
        element[name] = value

    return property(itemgetter(name), assign)
