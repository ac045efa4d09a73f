"""Packet sizes: one size, a named mix, or a mix of the user's own."""

import math

from blockshop.model.errors import InputError
from blockshop.model.text import listing
from blockshop.network.units import parse_size

MIXES = {"imix": "64:7,594:4,1518:1", "bimodal": "64:1,1518:1"}


def size_shares(sizes: int | str) -> dict[int, float]:
    """The share of packets that has each number of bytes, from `1500`, `4 KiB`, `imix` or `64:3,1500:1`."""
    text = MIXES.get(str(sizes).strip().lower(), str(sizes))
    parts: list[tuple[int, float]] = []
    for part in text.split(",") if ":" in text else [text]:
        size, _, written = part.partition(":")
        try:
            number, weight = parse_size(size), float(written or ("" if ":" in text else 1))
        except ValueError as error:
            cause = error if isinstance(error, InputError) else f"{part!r} has no weight"
            raise InputError(
                f"bytes: {cause}. A mix is {listing(list(MIXES)).replace(' and ', ' or ')}, "
                "or sizes with weights as in 64:3,1500:1"
            ) from None
        if not (number and 0 < weight < math.inf):
            raise InputError(f"bytes: sizes and weights must be more than 0, not {part!r}")
        parts.append((number, weight))
    # Only ratios matter, and a power of two changes none. It keeps the sum of huge weights finite.
    scale = -math.frexp(max(weight for _, weight in parts))[1]
    weights: dict[int, float] = {}
    for number, weight in parts:
        weights[number] = weights.get(number, 0) + math.ldexp(weight, scale)
    return {number: weight / sum(weights.values()) for number, weight in weights.items()}
