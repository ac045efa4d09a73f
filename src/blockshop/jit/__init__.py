"""Numba kernels that run as plain Python while the work is small, and are compiled and cached once it is not.

A module may define kernels at no cost, since Numba is imported only to compile or load one. A kernel takes arrays,
numbers and tuples of them, and must give the same results either way. Compiled, it sees neither Ctrl-C nor the clock:
give long work to it in slices.

`kernels` decides how each call runs. `interpreter` and `compiler` are the two ways, and `cache` keeps machine code.
"""

from blockshop.jit.clock import seconds_compiling
from blockshop.jit.kernels import (
    always_compile,
    bare_kernel,
    callable_from_kernels,
    inline_kernel,
    inner_kernel,
    kernel,
    load_numba,
)
from blockshop.jit.records import record

__all__ = [
    "always_compile",
    "bare_kernel",
    "callable_from_kernels",
    "inline_kernel",
    "inner_kernel",
    "kernel",
    "load_numba",
    "record",
    "seconds_compiling",
]
