"""A digest of all that goes into a kernel's machine code.

It is taken from the objects in memory and not from files, so it follows constants and callees into any module, passes
over comments, and is true even of a file that has been edited since it was imported.
"""

import hashlib
from collections.abc import Iterator
from enum import Enum, EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:20]


def fingerprint(kernel: object) -> str:
    return digest(*_facts(kernel, (), set()))


def _facts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """`names` are those that the code which reached `value` uses: of a module, only they matter."""
    if isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _named(vars(value), names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames, value.co_argcount
        yield from _facts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield from _facts(type(value), names, seen)
        yield len(value)
        for part in value:
            yield from _facts(part, names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.descr, value.shape, value.tobytes()
    elif isinstance(value, np.dtype):
        yield value.descr
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, int | float | complex | str | bytes | np.generic | Enum | None):
        yield value
    elif isinstance(value, EnumType):
        yield list(value)
    elif isinstance(value, type):
        yield value.__module__, value.__name__, getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())
    elif isinstance(function := getattr(value, "function", None), FunctionType):  # a kernel
        yield function.__module__, function.__qualname__, value.options
        if function not in seen:
            seen.add(function)
            used = tuple(_names_in(function.__code__))
            enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
            yield from _facts((function.__code__, function.__defaults__, enclosed), used, seen)
            yield from _named(function.__globals__, used, seen)
    else:  # such as a function of NumPy, for which Numba has code of its own
        yield type(value).__name__, getattr(value, "__name__", None)


def _named(namespace: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    for name in names:
        if name in namespace:
            yield name
            yield from _facts(namespace[name], names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
