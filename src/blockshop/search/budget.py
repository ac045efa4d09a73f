"""How long a solve may go on."""

import math
import time

from blockshop.jit import seconds_compiling


class Budget:
    """A time limit that counts from creation, less time spent compiling, and an optional limit on iterations."""

    def __init__(self, time_limit: float | None, iterations: int | None = None) -> None:
        self._began = time.perf_counter() - seconds_compiling()
        self._time_limit = math.inf if time_limit is None else time_limit
        self.iterations_left: float = math.inf if iterations is None else iterations

    @property
    def seconds(self) -> float:
        return time.perf_counter() - seconds_compiling() - self._began

    @property
    def seconds_left(self) -> float:
        return self._time_limit - self.seconds

    @property
    def is_spent(self) -> bool:
        return self.iterations_left <= 0 or self.seconds_left <= 0
