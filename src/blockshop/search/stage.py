"""A stage of the search is a generator: it works for a moment, then yields the effort that it spent.

Effort is counted rather than timed, so that a search repeats exactly. A unit takes ten to twenty nanoseconds.
"""

from collections.abc import Iterator
from typing import TypeAlias

Steps: TypeAlias = Iterator[int]

SLICE = 50_000
EFFORT_PER_ITERATION = 1_000
