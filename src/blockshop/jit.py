"""Numba kernels that compile on first use, are cached where a folder allows it, and say so when they compile.

Numba itself is imported by the first call of a kernel, so a module may define kernels at no cost.
A kernel sees neither Ctrl-C nor the clock: give long work to it in slices.
"""

import functools
import hashlib
import logging
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger("blockshop")
_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile `function`. It releases the GIL, and may call other kernels."""
    return cast(Function, _Kernel(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to the ones it is given."""
    return cast(Function, _Kernel(function, _nrt=False))


def inner_kernel(function: Function) -> Function:
    """A bare kernel that only other kernels call. It has no Python entry point, which halves its compilation."""
    return cast(Function, _Kernel(function, _nrt=False, no_cpython_wrapper=True))


def inline_kernel(function: Function) -> Function:
    """An inner kernel so small or so hot that it is copied into its callers."""
    return cast(Function, _Kernel(function, _nrt=False, no_cpython_wrapper=True, forceinline=True))


def callable_from_kernels(function: Function) -> Function:
    """Leave `function` as it is for Python, and compile it only for a kernel that calls it."""
    return cast(Function, _Portable(function, no_cpython_wrapper=True))


def seconds_compiling() -> float:
    """The time this process has spent in the compiler so far, which no time limit is charged for."""
    return _compilations.seconds()


def is_filling_cache() -> bool:
    """Whether this process has had to compile, and can keep what it compiles for later ones."""
    return _compilations.are_cached and seconds_compiling() > 0


class _Kernel:
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._options = options

    def __call__(self, *arguments: Any) -> Any:
        return self._compiled(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """How Numba resolves this object when another kernel calls it."""
        return _numba().typeof(self._compiled)

    @functools.cached_property
    def _compiled(self) -> Any:
        with _lock:
            numba = _numba()
            if numba.config.DISABLE_JIT:
                return self._function
            options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **self._options}
            compiled = numba.njit(**options)(self._function)
            # Numba would otherwise compile another copy for each constant that a caller passes.
            resolve, plain = compiled.get_call_template, numba.types.unliteral
            compiled.get_call_template = lambda arguments, keywords: resolve(tuple(map(plain, arguments)), keywords)
            if "no_cpython_wrapper" not in self._options:
                _enable_cache(compiled, self._function, is_bare="_nrt" in self._options)
            return compiled


class _Portable(_Kernel):
    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def _enable_cache(compiled: Any, function: Callable[..., Any], *, is_bare: bool) -> None:
    """Turn on Numba's cache, with two adjustments that are skipped if its internals ever change."""
    try:
        compiled.enable_caching()
    except RuntimeError:
        _compilations.are_cached = False
        return
    # Numba dates a cache by the kernel's own file alone, and would miss a change to a kernel that it calls.
    index = getattr(compiled._cache, "_cache_file", None)
    if index is not None:
        index._source_stamp = (_stamp(function.__module__), bool(_numba().config.BOUNDSCHECK))
    # Before any load it sets up its whole compiler and runtime, which takes 0.2 s and which a bare kernel never calls.
    if is_bare and hasattr(compiled._cache, "_load_overload"):
        compiled._cache.load_overload = compiled._cache._load_overload


@functools.cache
def _stamp(module_name: str) -> str:
    """A digest of a module's source, and of every module whose kernels it imports."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    callees = {value._function.__module__ for value in vars(module).values() if isinstance(value, _Kernel)}
    for callee in sorted(callees - {module_name}):
        digest.update(_stamp(callee).encode())
    return digest.hexdigest()


class _Compilations:
    """Times Numba's compilations, which nest, and announces the first."""

    def __init__(self) -> None:
        self.are_cached = True
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    def seconds(self) -> float:
        return self._total + (time.perf_counter() - self._since if self._depth else 0.0)

    def begin(self) -> None:
        if not self._since:
            how_often = "once" if self.are_cached else "on every run until NUMBA_CACHE_DIR names a writable folder"
            _log.warning("Compiling the kernels. This is done %s, and is not charged to the time limit.", how_often)
        if not self._depth:
            self._since = time.perf_counter()
        self._depth += 1

    def end(self) -> None:
        if self._depth == 1:
            self._total += time.perf_counter() - self._since
        self._depth -= 1


_compilations = _Compilations()


@functools.cache
def _numba() -> ModuleType:
    import numba
    from numba.core import event

    def is_ours(report: Any) -> bool:
        return bool(report.data["dispatcher"].py_func.__module__.startswith(f"{__package__}."))

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, report: Any) -> None:
            if is_ours(report):
                _compilations.begin()

        def on_end(self, report: Any) -> None:
            if is_ours(report):
                _compilations.end()

    event.register("numba:compile", Listener())
    return cast(ModuleType, numba)
