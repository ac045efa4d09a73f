"""Every kernel that the tests call runs compiled. Its first short calls run as plain Python too, and must end the same.

Users get either, so a seeded run repeats only if they agree. `--interpret SECONDS` is how long each kernel is tried.
"""

import copy
import time
from collections import defaultdict
from contextlib import suppress
from itertools import combinations

import numpy as np
import pytest

from blockshop.jit import always_compile
from blockshop.jit.clock import uncharged
from blockshop.jit.interpreter import Interpreter, NeedsCompiling, this_thread
from blockshop.jit.kernels import Kernel

SLOWER = 300  # plain Python than compiled code, roughly


def leaves(value, path):
    """Each number and array within `value`, with the expression that reaches it."""
    if isinstance(value, tuple):
        names = [f".{name}" for name in getattr(value, "_fields", ())] or [f"[{i}]" for i in range(len(value))]
        for name, part in zip(names, value, strict=True):
            yield from leaves(part, path + name)
    elif isinstance(value, np.ndarray) and value.dtype.names:
        yield from ((f"{path}[{name!r}]", value[name]) for name in value.dtype.names)
    else:
        yield path, value


def differences(one, other, path):
    pairs = zip(leaves(one, path), leaves(other, path), strict=True)
    return [name for (name, a), (_, b) in pairs if not np.array_equal(a, b, equal_nan=np.asarray(a).dtype.kind == "f")]


def has_overlaps(arguments):
    """Whether two arguments are views of the same memory, which a copy of each would not be."""
    arrays = [value for _, value in leaves(arguments, "") if isinstance(value, np.ndarray) and not value.dtype.names]
    return any(one is not other and np.shares_memory(one, other) for one, other in combinations(arrays, 2))


def checked(call, seconds):
    interpreters = defaultdict(lambda: Interpreter(seconds))

    def both_ways(kernel, *arguments):
        interpreter = interpreters[kernel]
        if this_thread.is_in_kernel or interpreter.seconds_left <= 0:
            return call(kernel, *arguments)
        began = time.thread_time()
        copies = copy.deepcopy(arguments)
        copied = time.thread_time()
        answer = call(kernel, *arguments)
        interpreter.seconds_left -= copied - began
        if (time.thread_time() - copied) * SLOWER < interpreter.seconds_left:  # or it would run out in mid-call
            with uncharged, suppress(NeedsCompiling):
                plain = interpreter.run(kernel.function, copies)
                interpreter.seconds_left -= 0.001  # for the comparing
                unequal = differences(answer, plain, "answer") + differences(arguments, copies, "arguments")
                if unequal and not has_overlaps(arguments):
                    pytest.fail(
                        f"{kernel.__module__}.{kernel.__name__} as plain Python differs in {', '.join(unequal)}"
                    )
        return answer

    return both_ways


def pytest_addoption(parser):
    parser.addoption("--interpret", type=float, default=0.15, metavar="SECONDS", help="See tests/both_ways.py.")


def pytest_configure(config):
    always_compile()
    Kernel.__call__ = checked(Kernel.__call__, config.getoption("--interpret"))
