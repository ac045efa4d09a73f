"""Kernels as plain Python, with the arithmetic of compiled code, for only so long.

Nothing tells in advance how long a call will take. So it is tried: every loop looks at the time that is left, and a
call that runs out of it is undone, for the compiled kernel to make again.
"""

import ast
import functools
import itertools
import linecache
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_BYTES = 16 << 20  # of arguments. With more, the work is surely large, and so would be the copy to undo it from
_TURNS_PER_LOOK = 256
_GIVING_UP = (
    ArithmeticError,  # where Python raises this or the next, compiled code wraps or gives NaN
    ValueError,
    SystemError,  # Python 3.11 may raise it if another thread builds a syntax tree just as `watched` does
)

_parsing = threading.Lock()


class NeedsCompiling(Exception):
    """The interpreter gave a call up, and left its arguments as they were."""


class _Thread(threading.local):
    is_in_kernel = False
    spend: Callable[[], None] | None = None


this_thread = _Thread()


class Interpreter:
    """Runs calls, from any thread, until they have taken so many seconds of processor time."""

    def __init__(self, seconds: float) -> None:
        self.seconds_left = seconds

    def run(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        looked = time.thread_time()

        def spend() -> None:
            nonlocal looked
            before, looked = looked, time.thread_time()
            self.seconds_left -= looked - before
            if self.seconds_left <= 0:
                raise NeedsCompiling

        arrays = list(_arrays_in(arguments))
        if sum(array.nbytes for array in arrays) > _MOST_BYTES:
            raise NeedsCompiling
        copies = [(array, array.copy()) for array in arrays if array.flags.writeable]
        this_thread.spend = spend
        try:
            answer = run_plainly(watched(function), arguments)
        except (NeedsCompiling, *_GIVING_UP):
            for array, copy in copies:
                array[...] = copy
            raise NeedsCompiling from None
        finally:
            this_thread.spend = None
            self.seconds_left -= time.thread_time() - looked
        return answer


def run_plainly(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call `function` with numbers of 64 bits that wrap in silence, and give the answer in Python's own types."""
    this_thread.is_in_kernel = True
    try:
        with np.errstate(all="ignore"):
            return _unboxed(function(*widened(arguments)))
    finally:
        this_thread.is_in_kernel = False


def _arrays_in(value: object) -> Iterator[NDArray[Any]]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays_in(part)
    elif not isinstance(value, int | float | str | np.number | np.bool_ | None):
        raise NeedsCompiling  # what a call does to it could not be undone


class _Widening(np.ndarray[Any, Any]):
    """An array of narrow numbers. Numba computes with them in 64 bits, where NumPy would stay narrow."""

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return widened(found.item()) if isinstance(found, np.generic) else found


def widened(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, widened)
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.itemsize < 8:
        return value.view(_Widening)
    return np.int64(value) if type(value) is int else np.float64(value) if type(value) is float else value


def _unboxed(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, _unboxed)
    if isinstance(value, _Widening):
        return value.view(np.ndarray)
    return value.item() if isinstance(value, np.number | np.bool_) else value


def _rebuilt(parts: tuple[Any, ...], change: Callable[[Any], Any]) -> tuple[Any, ...]:
    return tuple.__new__(type(parts), map(change, parts))


@functools.cache
def watched(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of `function`, made from its source, in which each turn of a loop begins with a call of `_turn`."""
    code = function.__code__
    scope: dict[str, Any] = {}
    with _parsing:
        definition = _definitions(code.co_filename).get((code.co_name, code.co_firstlineno))
        if definition is None:
            raise NeedsCompiling
        maker: Any = ast.parse(f"def make(_turn): return {code.co_name}")
        maker.body[0].body.insert(0, definition)
        exec(compile(maker, code.co_filename, "exec"), function.__globals__, scope)
    copy: Callable[..., Any] = scope["make"](_turn)
    return copy


@functools.cache
def _definitions(filename: str) -> dict[tuple[str, int], ast.FunctionDef]:
    """The decorated functions of a file, by name and first line, with their loops watched and no decorators."""
    definitions = {}
    for node in ast.parse("".join(linecache.getlines(filename))).body:
        if isinstance(node, ast.FunctionDef) and node.decorator_list:
            definitions[node.name, node.decorator_list[0].lineno] = node
            node.decorator_list = []
            _watch_loops(node.body)
    return definitions


def _watch_loops(statements: list[Any]) -> None:
    for statement in statements:
        _watch_loops(getattr(statement, "body", []) + getattr(statement, "orelse", []))
        if isinstance(statement, ast.For | ast.While):
            call = ast.Expr(ast.Call(ast.Name("_turn", ast.Load()), [], []))
            statement.body.insert(0, ast.fix_missing_locations(ast.copy_location(call, statement)))


_is_time_to_look = itertools.cycle([False] * (_TURNS_PER_LOOK - 1) + [True])


def _turn() -> None:
    if next(_is_time_to_look) and this_thread.spend:
        this_thread.spend()
