"""Solve many instance files, on local cores or a cluster, and carry on from where a killed run stopped."""

from blockshop.batch.rows import BatchRow
from blockshop.batch.running import solve_batch

__all__ = ["BatchRow", "solve_batch"]
