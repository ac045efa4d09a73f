"""The equipment of a star, as one value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral
from typing import Any, Literal, TypeAlias, get_args

from blockshop.model.errors import InputError
from blockshop.model.text import listing
from blockshop.network.messages import Messages
from blockshop.network.units import Rate, Time, as_delay, as_rate, as_seconds, format_rate, format_seconds, parse_size

Tunable: TypeAlias = Literal["senders", "receivers"]
"""Which end of a link changes its wavelength. The other is fixed to one."""


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """Times are in seconds, and the rate in bits a second.

    Attributes:
        tuning: What the `tunable` end needs to change wavelengths.
        guard: The idle time that ends every transmission.
        overhead: The bytes that the wire adds to every packet.
        lasers: How many wavelengths a sender can light at once, or None for any number.
        delays: The time that light takes between each node and the coupler, or None if it takes none.
    """

    rate: Fraction
    tuning: Fraction = Fraction(0)
    guard: Fraction = Fraction(0)
    overhead: int = 0
    lasers: int | None = None
    tunable: Tunable = "senders"
    delays: Mapping[str, Fraction] | None = field(default=None, hash=False)

    @classmethod
    def of(
        cls,
        *,
        rate: Rate,
        tuning: Time = 0,
        guard: Time = 0,
        overhead: int | str = 0,
        lasers: int | None = None,
        tunable: Tunable = "senders",
        distances: Mapping[str, Time] | None = None,
    ) -> "Hardware":
        """From the keywords of `plan`, each of which is checked."""
        if tunable not in get_args(Tunable):
            raise InputError(f"tunable must be senders or receivers, not {tunable!r}")
        if lasers is not None and tunable == "receivers":
            raise InputError("lasers cannot be combined with tunable receivers, where each sender has one fixed laser")
        try:
            added = parse_size(str(overhead))
        except InputError as error:
            raise InputError(f"overhead: {error}") from None
        return cls(
            rate=as_rate(rate),
            tuning=as_seconds(tuning, "tuning"),
            guard=as_seconds(guard, "guard"),
            overhead=added,
            lasers=None if lasers is None else checked_count(lasers, "lasers"),
            tunable=tunable,
            delays=None if distances is None else _delays(distances),
        )

    def duration(self, size: int) -> Fraction:
        """For how long a packet of so many bytes holds a channel."""
        return 8 * (size + self.overhead) / self.rate + self.guard

    def delay(self, node: str) -> Fraction:
        return Fraction(0) if self.delays is None else self.delays[node]

    def check_reaches(self, messages: Messages) -> None:
        """Refuse distances that leave a node out."""
        nodes = dict.fromkeys(messages.senders + messages.receivers) if self.delays is not None else ()
        if missing := [node for node in nodes if node not in (self.delays or {})]:
            raise InputError(f"the distances give no fibre length for {listing(missing)}")

    def details(self) -> dict[str, Any]:
        """What a plan records of the hardware. Its instance holds the lasers and the tuning time."""
        stated = {
            "overhead": self.overhead,
            "tunable": self.tunable == "receivers" and self.tunable,
            "delays": {node: format_seconds(delay) for node, delay in (self.delays or {}).items()},
        }
        always = {"rate": format_rate(self.rate), "guard": format_seconds(self.guard)}
        return always | {key: value for key, value in stated.items() if value}


def checked_count(count: object, noun: str) -> int:
    if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 1:
        raise InputError(f"a number of {noun} must be a whole number, 1 or more, not {count!r}")
    return int(count)


def _delays(distances: object) -> dict[str, Fraction]:
    if not isinstance(distances, Mapping):
        kind = type(distances).__name__
        raise InputError(f"distances must map each node to its fibre, as read_distances does, not be a {kind}")
    return {str(node): as_delay(fibre, f"the distance of {node!r}") for node, fibre in distances.items()}
