"""Kernels as machine code. Importing this file imports Numba, and all that leans on Numba's internals is here."""

import functools
import logging
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent import futures
from contextlib import ExitStack
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock

from blockshop.jit.cache import Shelf, can_save
from blockshop.jit.clock import uncharged
from blockshop.jit.fingerprint import digest

typeof, types = numba.typeof, numba.types

_log = logging.getLogger("blockshop")


def dispatcher(function: Callable[..., Any], options: dict[str, Any], shelf: Shelf | None) -> Any:
    """Numba's form of `function`, which loads or compiles itself for each new list of argument types."""
    compiled = numba.njit(**options)(function)
    # Numba would otherwise compile another copy for each constant that a caller passes.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda arguments, keywords: resolve(tuple(map(types.unliteral, arguments)), keywords)
    if shelf is not None:
        compiled._cache = _Cache(shelf, is_bare=not options.get("_nrt", True))
        compiled.compile = functools.partial(_load_or_compile, compiled, shelf)
        compiled._compile_for_args = functools.partial(_aside, compiled._compile_for_args)
    return compiled


def prepare(compiled: Any, arguments: tuple[Any, ...]) -> None:
    """Load or compile what a call with these arguments needs, without making the call."""
    compiled._compile_for_args(*arguments)


def _load_or_compile(compiled: Any, shelf: Shelf, signature: tuple[Any, ...]) -> Any:
    """Compilation is announced, stops the clock, and is left to another process that has begun it already."""
    with global_compiler_lock, ExitStack() as compiling:
        if signature not in compiled.overloads and not shelf.load(_variant(signature, compiled.targetctx.codegen())):
            _announce()
            compiling.enter_context(uncharged)
            compiling.enter_context(shelf.turn())
        return type(compiled).compile(compiled, signature)


def _aside(work: Callable[..., Any], *arguments: Any) -> Any:
    """Keep work off the main thread, which must listen for Ctrl-C: LLVM's callbacks would swallow or garble it."""
    if threading.current_thread() is not threading.main_thread():
        return work(*arguments)
    thread = futures.ThreadPoolExecutor(1, "blockshop-compiler")
    outcome = thread.submit(work, *arguments)
    thread.shutdown(wait=False)
    while not futures.wait([outcome], timeout=0.1).done:  # a wait without end would be deaf on Windows
        pass
    return outcome.result()


class _Cache:
    """A shelf in the shape that Numba expects of a cache."""

    cache_path = None

    def __init__(self, shelf: Shelf, *, is_bare: bool) -> None:
        self._shelf, self._is_bare = shelf, is_bare

    def load_overload(self, signature: tuple[Any, ...], context: Any) -> Any:
        code = self._shelf.load(_variant(signature, context.codegen()))
        if code is None:
            return None
        if not self._is_bare:
            context.refresh()  # sets up the whole compiler and runtime, which takes 0.2 s
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: tuple[Any, ...], result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses, which mean nothing to another process
            self._shelf.save(_variant(signature, result.codegen), serialize.dumps(result._reduce()))


def _variant(signature: tuple[Any, ...], codegen: Any) -> str:
    """What machine code depends on, besides its source."""
    tools = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
    settings = bool(numba.config.BOUNDSCHECK), repr(numba.config.OPT), codegen.magic_tuple()
    return digest(tools, settings, [_described(kind) for kind in signature])


def _described(kind: Any) -> object:
    """Numba's name for a named tuple leaves out its fields, and so would hide that two have changed places."""
    if isinstance(kind, types.BaseNamedTuple):
        return kind.instance_class.__module__, kind.name, kind.fields, [_described(part) for part in kind]
    return [_described(part) for part in kind] if isinstance(kind, types.BaseTuple) else kind.name


@functools.cache
def _announce() -> None:
    how_often = "once for each" if can_save() else "on every run until NUMBA_CACHE_DIR names a writable folder"
    _log.warning("Compiling the kernels that this needs. It is done %s, outside the time limit.", how_often)
