"""Times as a reader wants them: exact, and in the unit that suits their size."""

import re
from decimal import Context, Decimal

from blockshop.model.ticks import Tick

UNITS = ("s", "ms", "µs", "ns", "ps")  # each a thousandth of the one before
_TIME = re.compile(r"(?<!\S)([0-9]{1,30}(?:\.[0-9]{1,30})?) [mnpu]?s\b")
_EXACT = Context(prec=100)
_SIZE = Context(prec=62)  # every decimal tick whole, and enough of one such as 8/3 ns


class Clock:
    """What a number of ticks stands for. One tick is `size`: in seconds if `has_unit`, or else a plain number."""

    def __init__(self, tick: str | None) -> None:
        self._tick = Tick.parse(tick or "1")
        size, unit = _SIZE.divide(*self._tick.size.as_integer_ratio()), self._tick.unit
        self.has_unit = bool(unit)
        self._exponent = -3 * UNITS.index(unit.replace("u", "µ")) if unit else 0
        self.size = size.scaleb(self._exponent, _EXACT)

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

    def reworded(self, sentence: str) -> str:
        """`sentence` with each time in the unit that suits it, so that it agrees with the figures around it."""
        if not self.has_unit:
            return sentence
        return _TIME.sub(lambda time: Clock(time[0]).text(1) if Decimal(time[1]) else "0", sentence)

    def _thousandths(self, ticks: int) -> int:
        if not self.has_unit:
            return 0
        magnitude = _EXACT.multiply(self.size, max(abs(int(ticks)), 1)).adjusted()
        return min(max(-(magnitude // 3), 0), len(UNITS) - 1)
