"""What one unit of time stands for, and times written in the user's unit."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from blockshop.model.errors import InputError

SECONDS_IN = {unit: Fraction(1, 1000**power) for power, unit in enumerate(("s", "ms", "us", "ns", "ps"))}

_TICK = re.compile(r"\s*((?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*(ps|ns|us|ms|s)?\s*", re.ASCII)
_EXACT = Context(prec=100)


class Tick(NamedTuple):
    """A decimal number, and a key of `SECONDS_IN` or no unit at all."""

    size: Decimal
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Tick":
        match = _TICK.fullmatch(text) if isinstance(text, str) else None
        if match is None or not Decimal(match[1]):
            raise InputError(
                f"tick {text!r} must be a positive decimal number, with or without a unit from ps, ns, us, ms and s, "
                "such as '1 ns' or '0.1'"
            )
        return cls(Decimal(match[1]), match[2] or "")

    def number(self, ticks: int) -> str:
        """The exact length of so many ticks, without the unit."""
        return f"{_EXACT.multiply(self.size, ticks).normalize(_EXACT):f}"


def format_time(ticks: int, tick: str | None) -> str:
    """`ticks` in the user's unit: 3 ticks of `0.1 ms` are `0.3 ms`."""
    if tick is None:
        return str(ticks)
    parsed = Tick.parse(tick)
    return f"{parsed.number(int(ticks))} {parsed.unit}".rstrip()
