"""The ITU-T fixed frequency grid, 193.1 THz + n × spacing, and a place on it for every channel."""

import math
import re
from collections.abc import Sequence
from itertools import chain

from blockshop.model.errors import InputError

SPACINGS = (100.0, 50.0, 25.0, 12.5)
"""In GHz, as are all frequencies here. Every grid frequency is a multiple of a half, so floats hold it exactly."""

_ANCHOR = 193_100.0
_LIGHT = 299_792_458  # nanometres times gigahertz
_C_BAND = 191_300.0, 196_100.0  # as far as ordinary tunable lasers reach
_L_BAND_END = 184_500.0
_FIBRE = 179_000.0, 237_900.0  # from the U band to the O band
_NUMBER = re.compile(r"([0-9]{3,6}(?:[.,][0-9]{1,9})?) ?(thz|ghz|nm)?", re.IGNORECASE)
_ITU_CHANNEL = re.compile(r"(?:c|itu)[ -]?(1[3-9]|[2-5][0-9]|6[01])", re.IGNORECASE)


def parse_spacing(value: str | float) -> float:
    """The gigahertz in `50GHz`, or in a bare 50."""
    number = str(value).lower().removesuffix("ghz").strip()
    for spacing in SPACINGS:
        if number in (f"{spacing:g}", str(spacing)):
            return spacing
    raise InputError(f"the grid spacing must be 100GHz, 50GHz, 25GHz or 12.5GHz, not {value!r}")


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
    """The frequencies of channels named as in `193.1 THz` or `1552.52 nm`, or all by ITU number as in `C31`."""
    numbers = [match[1] for match in map(_ITU_CHANNEL.fullmatch, channels) if match]
    if len(numbers) == len(channels):
        stated = {channel: 190_000.0 + 100 * int(number) for channel, number in zip(channels, numbers, strict=True)}
    else:
        # Among channels 1 to 200, the name 193 is only a label.
        bare = all(map(_frequency, channels))
        stated = {channel: found for channel in channels if (found := _frequency(channel, bare=bare))}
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


def _frequency(name: str, *, bare: bool = True) -> float | None:
    match = _NUMBER.fullmatch(name)
    if match is None or not (match[2] or bare or not name.isdigit()):
        return None
    number = float(match[1].replace(",", "."))
    readings = {"thz": number * 1000, "ghz": number, "nm": _LIGHT / max(number, 1)}
    for unit, frequency in readings.items():
        if (match[2] or unit).lower() == unit and _FIBRE[0] <= frequency <= _FIBRE[1]:
            # Tables give wavelengths to a hundredth of a nanometre, which is a little over a gigahertz.
            nearest = _ANCHOR + round((frequency - _ANCHOR) / SPACINGS[-1]) * SPACINGS[-1]
            return nearest if abs(nearest - frequency) < 1.3 else round(frequency, 1)
    return None
