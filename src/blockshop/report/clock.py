"""Times as a reader wants them: exact, and in the unit that suits their size."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from blockshop.model.ticks import PLACES_SHOWN, Tick

UNITS = ("s", "ms", "µs", "ns", "ps")  # each a thousandth of the one before
_TIME = re.compile(r"(?<!\S)([0-9]{1,30}(?:\.[0-9]{1,30})?) [mnpu]?s\b")
_EXACT, _BRIEF = Context(prec=100), Context(prec=5)
_FINEST_PLACE = 15  # of a second, to which the page adds a fibre's delay or an origin to a time


class Clock:
    """What a number of ticks stands for. One tick is `size`: in seconds if `has_unit`, or else a plain number."""

    def __init__(self, tick: str | None) -> None:
        self._tick = Tick.parse(tick or "1")
        unit = self._tick.unit
        self.has_unit = bool(unit)
        self._exponent = -3 * UNITS.index(unit.replace("u", "µ")) if unit else 0
        self.size = self._tick.size * Fraction(10) ** self._exponent

    def text(self, ticks: int) -> str:
        """1352 ticks of `1 ns` are `1.352 µs`."""
        return f"{self.number(ticks, ticks):,f} {self.unit(ticks)}".rstrip()

    def column(self, times: list[int]) -> list[str]:
        """Times in one unit and with equally many decimals, so that they line up."""
        numbers = [self.number(ticks, max(times)) for ticks in times]
        decimals = max(len(f"{number:f}".partition(".")[2]) for number in numbers)
        return [f"{number:,.{decimals}f} {self.unit(max(times))}".rstrip() for number in numbers]

    def unit(self, ticks: int) -> str:
        """The largest unit in which so many ticks are at least 1."""
        return UNITS[self._thousandths(ticks)] if self.has_unit else ""

    def number(self, ticks: int, extent: int) -> Decimal:
        """`ticks` in the unit that suits `extent`."""
        exponent = self._exponent + 3 * self._thousandths(extent)
        return self._tick.decimal(int(ticks)).scaleb(exponent, _EXACT).normalize(_EXACT)

    def scale(self, extent: int) -> float:
        """One tick in the unit that suits `extent`."""
        return float(self.size * 1000 ** self._thousandths(extent))

    def reworded(self, sentence: str) -> str:
        """`sentence` with each time in the unit that suits it, so that it agrees with the figures around it."""
        if not self.has_unit:
            return sentence
        return _TIME.sub(lambda time: Clock(time[0]).text(1) if Decimal(time[1]) else "0", sentence)

    def for_script(self) -> dict[str, Any]:
        """What the page needs to write times as `text` does. It counts in grains of 10^`exponent`."""
        grains = self.size / self._grain
        return {
            "grainsInTick": [str(grains.numerator), str(grains.denominator)],
            "exponent": self._exponent - self._places,
            "units": UNITS if self.has_unit else (),
        }

    def grains(self, time: Fraction) -> str:
        """A time in the unit of `size`, as the page counts it."""
        return str(round(time / self._grain))

    @property
    def _places(self) -> int:
        if not self._tick.is_decimal:
            return PLACES_SHOWN
        return max(len(self._tick.number(1).partition(".")[2]), _FINEST_PLACE + self._exponent)

    @property
    def _grain(self) -> Fraction:
        return Fraction(10) ** (self._exponent - self._places)

    def _thousandths(self, ticks: int) -> int:
        return _thousandths(self.size * max(abs(int(ticks)), 1)) if self.has_unit else 0


def exact_text(time: Fraction, *, has_unit: bool = True) -> str:
    """Seconds that need not be whole ticks, to the femtosecond; or a plain number."""
    return _text(round(time, _FINEST_PLACE), _EXACT, has_unit)


def brief_text(seconds: Fraction) -> str:
    """To five figures."""
    return _text(seconds, _BRIEF, True)


def _text(time: Fraction, context: Context, has_unit: bool) -> str:
    power = _thousandths(abs(time)) if has_unit else 0
    number = context.divide(time.numerator * 1000**power, time.denominator).normalize(context)
    return f"{number:,f} {UNITS[power]}" if has_unit and time else f"{number:,f}"


def _thousandths(seconds: Fraction) -> int:
    above, below = seconds.as_integer_ratio()
    return next((power for power in range(len(UNITS)) if above * 1000**power >= below), len(UNITS) - 1)
