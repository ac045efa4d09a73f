"""What a caller may ask of a search, as one value that checks itself."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from blockshop.executor.cores import usable_cores
from blockshop.model.errors import InputError
from blockshop.model.schedule import Splitting, check_splitting
from blockshop.search.budget import Budget

_ENDLESS = 2**62  # seconds or iterations: more than any run lasts, and still a float
_MOST_WORKERS = 256
_USUAL_WORKERS = 8


@dataclass(frozen=True)
class SearchOptions:
    """The keywords of `solve`, which explains them. Whether `algorithm` exists is for the solver to say."""

    algorithm: str = "auto"
    time_limit: float | None = 10.0
    seed: int = 0
    workers: int | None = None
    iterations: int | None = None
    splitting: Splitting = "free"
    epsilon: float | None = None

    def __post_init__(self) -> None:
        check_splitting(self.splitting)
        if not (self.time_limit is None or _is_between(self.time_limit, Real, 0, math.inf)):
            raise InputError(f"the time limit must be a number of seconds, 0 or more, not {_shown(self.time_limit)}")
        if not isinstance(self.seed, Integral):
            raise InputError(f"the seed must be a whole number, not {_shown(self.seed)}")
        if not (self.workers is None or _is_between(self.workers, Integral, 1, _MOST_WORKERS)):
            raise InputError(f"workers must be a whole number from 1 to {_MOST_WORKERS}, not {_shown(self.workers)}")
        if not (self.iterations is None or _is_between(self.iterations, Integral, 0, math.inf)):
            raise InputError(f"iterations must be a whole number, 0 or more, not {_shown(self.iterations)}")
        if self.epsilon is not None and self.algorithm != "ptas":
            raise InputError(f"epsilon is the accuracy of ptas, and means nothing to {self.algorithm}")
        for name in ("time_limit", "iterations"):
            if (getattr(self, name) or 0) > _ENDLESS:
                object.__setattr__(self, name, _ENDLESS)

    @property
    def threads(self) -> int:
        """`workers`, or by default one for each core, up to eight."""
        return self.workers or min(usable_cores(), _USUAL_WORKERS)

    def budget(self) -> Budget:
        """The limits, with the clock starting now."""
        return Budget(self.time_limit, self.iterations)


def _is_between(value: float, kind: type, least: float, most: float) -> bool:
    return least <= value <= most if isinstance(value, kind) else False


def _shown(value: object) -> str:
    return "a number that large" if isinstance(value, int) and abs(value) > _ENDLESS else repr(value)
