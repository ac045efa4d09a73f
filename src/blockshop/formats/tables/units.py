"""The units that a heading or a cell may carry."""

import re
from decimal import Decimal

SECONDS = {
    prefix + second: Decimal(10) ** -power
    for power, prefixes in {0: " ", 3: "m milli", 6: "u µ μ micro", 9: "n nano", 12: "p pico", 15: "f femto"}.items()
    for prefix in prefixes.split() or [""]
    for second in ("s", "sec", "secs", "second", "seconds")
}
SECONDS |= dict.fromkeys(("min", "mins", "minute", "minutes"), Decimal(60))
SECONDS |= dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Decimal(3600))

HERTZ = {"hz": 1, "khz": 1000}
LENGTHS = {
    **{unit: unit for unit in ("mm", "cm", "m", "km", "ft")},
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    "feet": "ft",
}

_SIZE_UNIT = re.compile(r"(?:[kmgt]i?)?(?:b|bits?|bytes?|octets?)", re.IGNORECASE)


def is_unit(word: str) -> bool:
    unit = word.lower()
    return unit in SECONDS or unit in HERTZ or unit in LENGTHS or unit == "ticks" or is_size_unit(word)


def is_size_unit(word: str) -> bool:
    return _SIZE_UNIT.fullmatch(word) is not None
