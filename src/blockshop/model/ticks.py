"""What one unit of time stands for, and times written in the user's unit."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from blockshop.model.errors import InputError

SECONDS_IN = {unit: Fraction(1, 1000**power) for power, unit in enumerate(("s", "ms", "us", "ns", "ps"))}
PLACES_SHOWN = 6  # of a time that no decimal number holds

_NUMBER = r"(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?|\d{1,30}/[1-9]\d{0,29}"
_TICK = re.compile(rf"\s*({_NUMBER})\s*(ps|ns|us|ms|s)?\s*", re.ASCII)
_EXACT = Context(prec=200)
_LAST_PLACE = Decimal(10) ** -PLACES_SHOWN


class Tick(NamedTuple):
    """A number, and a key of `SECONDS_IN` or no unit at all. It is decimal but for ticks such as `8/3 ns`."""

    size: Fraction
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Tick":
        match = _TICK.fullmatch(text) if isinstance(text, str) else None
        if match is None or not (size := Fraction(match[1])):
            raise InputError(
                f"tick {text!r} must be a positive decimal number or fraction, with or without a unit from ps, ns, us, "
                "ms and s, such as '1 ns', '8/3 ns' or '0.1'"
            )
        return cls(size, match[2] or "")

    @property
    def seconds(self) -> Fraction:
        """The length of a tick that has a unit."""
        return self.size * SECONDS_IN[self.unit]

    @property
    def is_decimal(self) -> bool:
        return 10**130 % self.size.denominator == 0

    def decimal(self, ticks: int) -> Decimal:
        """The length of so many ticks, without the unit. It is exact if the tick is decimal."""
        length = _EXACT.divide(self.size.numerator * ticks, self.size.denominator)
        return (length if self.is_decimal else length.quantize(_LAST_PLACE, context=_EXACT)).normalize(_EXACT)

    def number(self, ticks: int) -> str:
        return f"{self.decimal(int(ticks)):f}"


def format_time(ticks: int, tick: str | None) -> str:
    """`ticks` in the user's unit: 3 ticks of `0.1 ms` are `0.3 ms`."""
    if tick is None:
        return str(ticks)
    parsed = Tick.parse(tick)
    return f"{parsed.number(int(ticks))} {parsed.unit}".rstrip()
