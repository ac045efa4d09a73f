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

_SIZE_UNIT = re.compile(r"(?:[kmgt]i?)?(?:b|bits?|bytes?|octets?)", re.IGNORECASE)


def is_unit(word: str) -> bool:
    return word.lower() in SECONDS or word.lower() == "ticks" or _SIZE_UNIT.fullmatch(word) is not None
