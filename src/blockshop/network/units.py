"""Times, line rates and sizes as people write them, held exactly."""

import re
from datetime import timedelta
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN

Time: TypeAlias = str | Fraction | timedelta | int
"""Text with a unit, an exact number of seconds, or a timedelta. The only plain number allowed is 0."""

Rate: TypeAlias = str | Fraction | float
"""Text with a unit, or a number of bits a second."""

SECONDS_A_METRE = Fraction(49, 10**10)  # light in silica fibre
METRES_IN = {
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "m": Fraction(1),
    "km": Fraction(1000),
    "ft": Fraction("0.3048"),
}

_QUANTITY = re.compile(r"\s*([-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?)\s*(\S*)\s*")
_TIME_PREFIXES = [("",), ("m", "milli"), ("u", "µ", "μ", "micro"), ("n", "nano"), ("p", "pico"), ("f", "femto")]
_TIME_UNITS = {
    prefix + second: Fraction(1, 1000**power)
    for power, prefixes in enumerate(_TIME_PREFIXES)
    for prefix in prefixes
    for second in ("s", "sec", "secs", "second", "seconds")
}
_MULTIPLES = {"": 1} | {
    letter + mark: base**power
    for power, letter in enumerate("kmgt", start=1)
    for mark, base in (("", 1000), ("i", 1024))
}
_AMOUNT = r"(?P<multiple>(?:[kmgt]i?)?)(?P<word>bits?|bytes?|octets?|b)"
_SIZE_UNIT = re.compile(_AMOUNT, re.IGNORECASE | re.ASCII)
_RATE_UNIT = re.compile(_AMOUNT + r"(?P<per>ps|/s|/sec)", re.IGNORECASE | re.ASCII)
_RATE_UNITS = {"Tb/s": Fraction(10**12), "Gb/s": Fraction(10**9), "Mb/s": Fraction(10**6), "kb/s": Fraction(1000)}


def parse_time(text: str, unit: str | None = None) -> Fraction:
    """The seconds in `50 ns`. A bare number takes `unit`, such as a column's header gives; only 0 needs none."""
    number, written = _split(text, "a time", "50ns or 1.5us")
    name = written or unit
    if not name:
        if number:
            raise InputError(f"the time {text!r} has no unit; write it as {text.strip()}ns, or in ps, us, ms or s")
        return number
    if name.lower() not in _TIME_UNITS:
        raise InputError(f"{name!r} is not a unit of time; use ps, ns, us, ms or s, as in 50ns")
    return number * _TIME_UNITS[name.lower()]


def parse_rate(text: str) -> Fraction:
    """The bits a second in `10Gbps`, `10 Gbit/s`, `10G` or `1.25 GB/s`."""
    number, unit = _split(text, "a line rate", "10Gbps or 622.08Mb/s")
    if not number:
        raise InputError(f"the line rate must be more than 0, not {text!r}")
    if not unit:
        raise InputError(f"the line rate {text!r} has no unit; write it as in 10Gbps or 622.08Mb/s")
    if unit.lower() in _MULTIPLES:
        return number * _MULTIPLES[unit.lower()]
    match = _RATE_UNIT.fullmatch(unit)
    if match is None:
        raise InputError(f"{unit!r} is not a unit of line rate; use bps, kbps, Mbps, Gbps or Tbps, as in 10Gbps")
    if match["word"] == "B" and match["per"].isupper():
        raise InputError(f"{text!r} could be bits or bytes a second; write Gbps for bits or GB/s for bytes")
    return number * _bits_in(match)


def parse_size(text: str) -> int:
    """The bytes in `1500`, `1.5 kB`, `4 KiB` or `512 bit`."""
    number, unit = _split(text, "a size", "1500, 1.5 kB or 4 KiB")
    if unit:
        match = _SIZE_UNIT.fullmatch(unit)
        if match is None:
            raise InputError(f"{unit!r} is not a unit of size; use B, kB, MB, GB, KiB, MiB, GiB or bit")
        if match["word"] == "b":
            raise InputError(f"{text!r} could be bits or bytes; write {unit[:-1]}B for bytes or {unit}it for bits")
        number *= Fraction(_bits_in(match), 8)
    if number.denominator != 1:
        raise InputError(f"{text!r} is not a whole number of bytes")
    return int(number)


def as_seconds(value: Time, name: str) -> Fraction:
    """A time given in Python. `name` says which, if it is refused."""
    if isinstance(value, str):
        try:
            return parse_time(value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    if isinstance(value, timedelta):
        nanoseconds = value // timedelta(microseconds=1) * 1000 + getattr(value, "nanoseconds", 0)  # as pandas has
        value = Fraction(nanoseconds, 10**9)
    elif isinstance(value, Real) and value == 0:
        value = Fraction(0)
    if not isinstance(value, Fraction):
        raise InputError(f"{name}: {value!r} has no unit; write a time as '50ns', or as a Fraction of a second")
    if value.numerator < 0:
        raise InputError(f"{name}: a time cannot be negative, and this is {format_seconds(value)}")
    return value


def as_delay(fibre: Time, name: str) -> Fraction:
    """The seconds that light takes through a fibre, which is given as a length, as in `120 m`, or as that time."""
    match = _QUANTITY.fullmatch(fibre) if isinstance(fibre, str) else None
    if match is None or match[2].lower() not in METRES_IN or match[1].startswith("-"):
        return as_seconds(fibre, name)
    return Fraction(match[1]) * METRES_IN[match[2].lower()] * SECONDS_A_METRE


def as_rate(value: Rate) -> Fraction:
    """A line rate given in Python, in bits a second."""
    if isinstance(value, Fraction) and value > 0:
        return value
    return parse_rate(f"{value} bps" if isinstance(value, Real) else str(value))


def format_seconds(seconds: Fraction) -> str:
    """`1.5 us`: in the largest unit that fits, and exact wherever a decimal number can be."""
    unit = fitting_unit(seconds)
    return f"{decimal_text(seconds / SECONDS_IN[unit])} {unit}"


def format_rate(rate: Fraction) -> str:
    unit = next((unit for unit, size in _RATE_UNITS.items() if rate >= size), "b/s")
    return f"{decimal_text(rate / _RATE_UNITS.get(unit, 1))} {unit}"


def fitting_unit(seconds: Fraction) -> str:
    """The largest unit of time of which there is at least one."""
    return next((unit for unit, size in SECONDS_IN.items() if abs(seconds) >= size), "ps" if seconds else "ns")


def is_decimal(number: Fraction) -> bool:
    """Whether thirty decimal places hold the number exactly."""
    return 10**30 % number.denominator == 0


def decimal_text(number: Fraction) -> str:
    """The number in full if it is decimal, and otherwise to six figures."""
    context = Context(prec=200 if is_decimal(number) else 6)
    return f"{context.divide(Decimal(number.numerator), Decimal(number.denominator)).normalize(context):f}"


def _split(text: str, kind: str, examples: str) -> tuple[Fraction, str]:
    match = _QUANTITY.fullmatch(text)
    if match is None or not (match[2][:1].isalpha() or not match[2]):
        raise InputError(f"{text!r} is not {kind}; write one as in {examples}")
    number = Fraction(int(match[1])) if match[1].isdigit() else Fraction(match[1])
    if number.numerator < 0:
        raise InputError(f"{kind} cannot be negative, and this is {text!r}")
    return number, match[2]


def _bits_in(unit: re.Match[str]) -> int:
    is_bits = unit["word"] == "b" or unit["word"].lower().startswith("bit")
    return _MULTIPLES[unit["multiple"].lower()] * (1 if is_bits else 8)
