"""The kinds of kernel, and how a call of one is run.

A kernel that is in the cache is loaded. Any other is interpreted, until the process has spent `_PATIENCE` on that or
meets a large input. From then on it compiles what it calls, and also what has been slow so far, for the next run.
"""

import functools
import os
import threading
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar, cast

from blockshop.jit.cache import Shelf
from blockshop.jit.clock import uncharged
from blockshop.jit.fingerprint import fingerprint
from blockshop.jit.interpreter import Interpreter, NeedsCompiling, run_plainly, this_thread, watched, widened

Function = TypeVar("Function", bound=Callable[..., Any])

_PATIENCE = 1.5  # seconds. Compiling takes ten or more, but only once, and interpreting is paid for by every run
_SLOW = 0.05  # seconds in one kernel
_IS_DISABLED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

_interpreter = Interpreter(_PATIENCE)
_slow_calls: dict["Kernel", tuple[Any, ...]] = {}
_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile `function`. It releases the GIL, and may call other kernels."""
    return cast(Function, Kernel(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to the ones it is given."""
    return cast(Function, Kernel(function, _nrt=False))


def inner_kernel(function: Function) -> Function:
    """A bare kernel that only other kernels call. It has no Python entry point, which halves its compilation."""
    return cast(Function, _Callee(function, _nrt=False, no_cpython_wrapper=True))


def inline_kernel(function: Function) -> Function:
    """An inner kernel so small or so hot that it is copied into its callers."""
    return cast(Function, _Callee(function, _nrt=False, no_cpython_wrapper=True, forceinline=True))


def callable_from_kernels(function: Function) -> Function:
    """Leave `function` as it is for Python, and compile it only for a kernel that calls it."""
    return cast(Function, _Maker(function, no_cpython_wrapper=True))


def always_compile() -> None:
    """Interpret no kernel from now on, however small its work: for tests, and for measurements."""
    _interpreter.seconds_left = 0


def load_numba() -> None:
    """Do now the slow part of loading the first kernel from the cache, which a time limit would be charged for."""
    if not _IS_DISABLED:
        import_module("blockshop.jit.compiler")


class _Callee:
    """A function that compiled kernels can call."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (watched(self.function) if this_thread.spend else self.function)(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """How Numba resolves this object when another kernel calls it."""
        from blockshop.jit import compiler

        return compiler.typeof(self._compiled())

    def _compiled(self) -> Any:
        from blockshop.jit import compiler

        with _lock:
            if self._dispatcher is None:
                self._dispatcher = compiler.dispatcher(self.function, self.options, self._shelf)
        return self._dispatcher

    @functools.cached_property
    def _shelf(self) -> Shelf | None:
        return None  # its code is kept within that of its callers


class _Maker(_Callee):
    """A callee that may make arrays, which an interpreted caller must see as it does its own arguments."""

    def __call__(self, *arguments: Any) -> Any:
        made = super().__call__(*arguments)
        return widened(made) if this_thread.is_in_kernel else made


class Kernel(_Callee):
    """A function that Python calls too."""

    _seconds_interpreted = 0.0

    def __call__(self, *arguments: Any) -> Any:
        if this_thread.is_in_kernel:
            return super().__call__(*arguments)
        if self._dispatcher is not None:
            return self._dispatcher(*arguments)
        if _IS_DISABLED:
            return run_plainly(self.function, arguments)
        if _interpreter.seconds_left > 0 and self._shelf.is_empty():
            with uncharged:
                try:
                    return self._interpret(arguments)
                except NeedsCompiling:
                    pass
                always_compile()
                self._compiled()
        _compile_slow_kernels()
        return self._compiled()(*arguments)

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        began = time.thread_time()
        answer = _interpreter.run(self.function, arguments)
        self._seconds_interpreted += time.thread_time() - began
        if self._seconds_interpreted > _SLOW:
            _slow_calls[self] = arguments
        return answer

    @functools.cached_property
    def _shelf(self) -> Shelf:
        name = f"{self.function.__module__.removeprefix('blockshop.')}.{self.function.__name__}"
        return Shelf(name, fingerprint(self))


def _compile_slow_kernels() -> None:
    from blockshop.jit import compiler

    for slow in list(_slow_calls) if _interpreter.seconds_left <= 0 else []:
        if (arguments := _slow_calls.pop(slow, None)) is not None:  # unless another thread has taken it
            compiler.prepare(slow._compiled(), arguments)
