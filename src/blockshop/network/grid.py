"""The ITU-T fixed frequency grid, 193.1 THz + n × spacing, and a place on it for every channel."""

import math
import re
import warnings
from collections.abc import Sequence
from itertools import chain
from string import digits

from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.text import listing

SPACINGS = (100.0, 50.0, 25.0, 12.5)
"""The fixed grid's, in GHz like all frequencies here. Those on a grid are multiples of a half, so floats are exact."""

_ANCHOR = 193_100.0
_LIGHT = 299_792_458  # nanometres times gigahertz
_C_BAND = 191_300.0, 196_100.0  # as far as ordinary tunable lasers reach
_L_BAND_END = 184_500.0
_FIBRE = 179_000.0, 237_900.0  # from the U band to the O band
_NUMBER = re.compile(
    r"(?P<prefix>(?:ch|itu|[cdefhloqsuλ])[ _=-]?)?(?P<number>[0-9]{1,15}(?:[.,][0-9]{1,15})?(?:e[-+]?[0-9]{1,2})?)"
    r"[ _]?(?P<unit>[tgm]?hz|[nuµμ]m)?",
    re.IGNORECASE,
)
_ITU_CHANNEL = re.compile(r"(c|h|itu(?:[ _-]?ch?)?)[ _-]?(1[3-9]|[2-6][0-9]|7[0-2])([.,]5)?", re.IGNORECASE)
_GIGAHERTZ_IN = {"thz": 1e3, "ghz": 1.0, "mhz": 1e-3, "hz": 1e-9}
_NANOMETRES_IN = {"nm": 1.0, "um": 1e3, "µm": 1e3, "μm": 1e3}
_LIKE_A_FREQUENCY = re.compile(
    r"[0-9][ _]?(?:[tgm]?hz|nm)\b|(?<![0-9.])(?:1[89][0-9]|1[2-6][0-9]{2})(?![0-9])", re.IGNORECASE
)


def parse_spacing(value: str | float) -> float:
    """The gigahertz in `50GHz`, or in a bare 50. The flexible grid allows any multiple of 12.5."""
    match = re.fullmatch(r"([0-9]{1,4}(?:\.[0-9]{1,9})?) *(?:ghz)?", str(value).strip().lower())
    if match is None or not float(match[1]) or float(match[1]) % SPACINGS[-1]:
        raise InputError(
            f"the grid spacing must be a multiple of 12.5GHz, such as 100GHz, 50GHz or 75GHz, not {value!r}"
        )
    return float(match[1])


def wavelength_nm(frequency: float) -> float:
    return _LIGHT / frequency


def widest_spacing(channels: int) -> float:
    """The widest spacing at which so many channels fit in the C band, or else the narrowest there is."""
    return next((spacing for spacing in SPACINGS if len(_slots(*_C_BAND, spacing)) >= channels), SPACINGS[-1])


def place(channels: Sequence[str], spacing: float, stated: dict[str, float]) -> dict[str, float]:
    """Each channel's frequency. Those not `stated` get rising grid slots, for as long as the fibre has any.

    Slots are taken from 193.1 THz up to the top of the C band, then downwards through the C and L bands, and only
    then from the other bands.
    """
    taken = {
        rounding((frequency - _ANCHOR) / spacing)
        for frequency in stated.values()
        for rounding in (math.floor, math.ceil)
    }
    preferred = chain(
        _slots(_ANCHOR, _C_BAND[1], spacing),
        reversed(_slots(_L_BAND_END, _ANCHOR - spacing, spacing)),
        _slots(_C_BAND[1] + spacing, _FIBRE[1], spacing),
        reversed(_slots(_FIBRE[0], _L_BAND_END - spacing, spacing)),
    )
    others = [channel for channel in channels if channel not in stated]
    free = sorted([slot for slot in preferred if slot not in taken][: len(others)])
    placed = stated | {channel: _ANCHOR + slot * spacing for channel, slot in zip(others, free, strict=False)}
    return {channel: placed[channel] for channel in channels if channel in placed}


def stated_frequencies(channels: Sequence[str]) -> dict[str, float]:
    """The frequencies of channels named as in `193.1 THz`, `L186.5` or `1552.52 nm`, or all by ITU number as in `C31`.

    Warns of any other name that looks like a frequency.
    """
    numbered = {channel: found for channel in channels if (found := _itu_frequency(channel))}
    if len(numbered) == len(channels):
        stated = numbered
    else:
        # Among channels 1 to 200, the name 193 is only a label.
        bare = all(map(_frequency, channels))
        stated = {channel: found for channel in channels if (found := _frequency(channel, bare=bare))}
    _warn_of_lookalikes([channel for channel in channels if channel not in stated])
    named: dict[float, str] = {}
    for channel, frequency in stated.items():
        if named.setdefault(frequency, channel) != channel:
            raise InputError(f"the channels {named[frequency]!r} and {channel!r} are one wavelength; give it one name")
    return stated


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts ch2 before ch10."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part) for index, part in enumerate(parts)]


def _slots(lowest: float, highest: float, spacing: float) -> range:
    return range(math.ceil((lowest - _ANCHOR) / spacing), math.floor((highest - _ANCHOR) / spacing) + 1)


def _itu_frequency(name: str) -> float | None:
    """`C31` is 193.1 THz, and `H31` and `C31.5` lie 50 GHz above it."""
    match = _ITU_CHANNEL.fullmatch(name)
    return None if match is None else 190_000.0 + 100 * int(match[2]) + 50 * bool(match[3] or match[1] in "hH")


def _frequency(name: str, *, bare: bool = True) -> float | None:
    """The fibre's bands are narrow enough that a number's size tells its unit."""
    match = _NUMBER.fullmatch(name)
    if match is None:
        return None
    is_label = not match["unit"] and match["number"].isdigit() and len(match["number"]) <= 6
    if is_label and (match["prefix"] or not bare):
        return None
    number, written = float(match["number"].replace(",", ".")), (match["unit"] or "").lower()
    readings = {unit: number * size for unit, size in _GIGAHERTZ_IN.items()}
    readings |= {unit: _LIGHT / max(number * size, 1) for unit, size in _NANOMETRES_IN.items() if written or size == 1}
    for unit, frequency in readings.items():
        if (written or unit) == unit and _FIBRE[0] <= frequency <= _FIBRE[1]:
            # Tables give wavelengths to a hundredth of a nanometre, which is a little over a gigahertz.
            nearest = _ANCHOR + round((frequency - _ANCHOR) / SPACINGS[-1]) * SPACINGS[-1]
            return nearest if abs(nearest - frequency) < 1.3 else round(frequency, 1)
    return None


def _warn_of_lookalikes(labels: Sequence[str]) -> None:
    """But not of those that merely count on from `ch1` and `ch2`."""
    known = set(labels)
    doubtful = [
        repr(label)
        for label in labels
        if (_LIKE_A_FREQUENCY.search(label) or _itu_frequency(label))
        and not known.issuperset(label.rstrip(digits) + first for first in "12")
    ]
    if doubtful:
        warnings.warn(
            f"Taken as a label and put on the grid, though it looks like a frequency: {listing(doubtful, most=5)}. "
            "To fix a channel's frequency, name it as in '193.1 THz' or '1552.52 nm', within 1260 to 1675 nm",
            BlockshopWarning,
            stacklevel=3,
        )
