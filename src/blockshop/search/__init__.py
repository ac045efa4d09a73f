"""The search: dispatch, conflict repair, clause learning and CP-SAT, around one owner of the best schedule."""

from blockshop.search.compilation import compile_kernels
from blockshop.search.pipeline import optimise

__all__ = ["compile_kernels", "optimise"]
