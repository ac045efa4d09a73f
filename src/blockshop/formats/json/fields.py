"""The careful way through a JSON object: each key checked on its own, so that every fault has a place and a cause."""

import json
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

from blockshop.formats.problems import Problems, shown, suggestion
from blockshop.model.errors import InputError
from blockshop.model.text import listing, printable
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE

Fields: TypeAlias = Mapping[str, Callable[[Any], Any]]
"""For each key, a function that returns its checked value or raises InputError."""


def checked(
    found: Any, fields: Fields, required: Collection[str], problems: Problems, place: str = "", *, strict: bool = True
) -> dict[str, Any]:
    """The sound values of an object. A null is as good as an absent key, and only `strict` minds an unknown one."""
    if not isinstance(found, dict):
        problems.add(place, f"expected an object, in braces, not {spelt(found)}")
        return {}
    values, misspelt = {}, set()
    for key, value in found.items():
        if key in fields and value is not None:
            try:
                values[key] = fields[key](value)
            except InputError as error:
                problems.add(place, f"{key} {error}")
        elif key not in fields and strict and not problems.full:
            misspelt.add(nearest := suggestion(key, fields))
            advice = f"did you mean '{nearest}'?" if nearest else f"the keys are {listing(list(fields))}"
            problems.add(place, f"unknown key {shown(key)}; {advice}")
    for key in required:
        if found.get(key) is None and key not in misspelt:
            problems.add(place, f"the key '{key}' is {'null' if key in found else 'missing'}")
    return values


def spelt(value: Any) -> str:
    """A value much as the file has it."""
    if isinstance(value, Decimal) and value.adjusted() > 308:
        value = float(value)  # which is spelt Infinity
    written = str(value) if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False, default=float)
    return printable(written if len(written) <= 60 else f"{written[:60]}...")


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"must be text, in quotes, not {spelt(value)}")
    return value


def name(value: Any) -> str:
    """Text, or a whole number standing for its digits."""
    if _is_number(value) and -NO_DEADLINE < value < NO_DEADLINE and value == int(value):
        return str(int(value))
    if not isinstance(value, str) or not value:
        raise InputError(f"must be a name, in quotes, not {spelt(value)}")
    return value


def names(value: Any) -> list[str]:
    if not isinstance(value, list):
        raise InputError(f'must be a list of names, such as ["M1", "M2"], not {spelt(value)}')
    try:
        return [name(item) for item in value]
    except InputError as error:
        raise InputError(f"has an item that {error}") from None


def seconds(value: Any) -> float:
    if not _is_number(value) or not 0 <= value < NO_DEADLINE:
        raise InputError(f"must be a number, 0 or more, not {spelt(value)}")
    return float(value)


def ticks(value: Any) -> int:
    """A time of either sign: it is for the verifier to say that a block starts too early."""
    if not _is_number(value):
        raise InputError(f"must be a whole number of ticks, not {spelt(value)}")
    if not -NO_DEADLINE < value < NO_DEADLINE:
        raise InputError(f"{spelt(value)} is past the limit of 2^60 ticks; use a coarser tick")
    if value != int(value):
        raise InputError(
            f'must be a whole number of ticks, not {spelt(value)}; for tenths, set "tick": "0.1" and write 0.3 as 3'
        )
    return int(value)


def time(value: Any, least: int = 0) -> int:
    if (whole := ticks(value)) < least:
        raise InputError(f"must be {least} or more, not {spelt(value)}")
    return whole


def count(value: Any) -> int:
    if not _is_number(value) or not 1 <= value < NO_DEADLINE or value != int(value):
        raise InputError(f"must be a whole number, 1 or more, not {spelt(value)}")
    return int(value)


def deadline(value: Any) -> int:
    return NO_DEADLINE if _is_number(value) and value > MAX_HORIZON else time(value)


def one_of(choices: tuple[str, ...]) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if value not in choices:
            raise InputError(f"must be one of {listing(choices)}, not {spelt(value)}")
        return str(value)

    return check


def _is_number(value: Any) -> bool:
    return type(value) in (int, Decimal)
