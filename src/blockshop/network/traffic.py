"""Traffic: who sends how many bytes to whom, and when."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

from blockshop.model.errors import BlockshopWarning, InputError, JobError
from blockshop.model.text import counted, listing
from blockshop.network.units import Time, as_seconds, parse_size

_AT_ONCE = Fraction(0)


@dataclass(frozen=True, slots=True, init=False)
class Packet:
    """One message from `source` to all its `destinations`. Times are given as in `"2.5 us"`, and kept in seconds."""

    id: str
    source: str
    destinations: tuple[str, ...]
    bytes: int
    release: Fraction
    deadline: Fraction | None

    def __init__(
        self,
        id: str,
        source: str,
        destinations: Iterable[str],
        bytes: int | str,
        release: Time = _AT_ONCE,
        deadline: Time | None = None,
    ) -> None:
        is_list = isinstance(destinations, Iterable) and not isinstance(destinations, str)
        nodes = tuple(destinations) if is_list else (destinations,)
        try:
            for name in (id, source, *nodes):
                if not isinstance(name, str) or not name:
                    raise InputError(f"the name of a packet or node must be text that is not empty, not {name!r}")
            values = (
                id,
                source,
                nodes if len(set(nodes)) == len(nodes) else tuple(dict.fromkeys(nodes)),
                _size(bytes),
                as_seconds(release, "release"),
                None if deadline is None else as_seconds(deadline, "deadline"),
            )
        except InputError as error:
            raise InputError(f"packet {id!r}: {error}") from None
        for field, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, field, value)


@dataclass(frozen=True, init=False, repr=False)
class Traffic:
    """The packets of one frame.

    A sender among its own destinations is dropped from them, and a packet with nothing to carry or nowhere to go is
    skipped, each with a warning.
    """

    packets: tuple[Packet, ...]

    def __init__(self, packets: Iterable[Packet]) -> None:
        given = list(packets)
        _check(given)
        _warn(
            [packet for packet in given if packet.source in packet.destinations],
            "A sender needs no transmission to itself, so it was dropped from the destinations of",
        )
        given = [_without_sender(packet) for packet in given]
        _warn([packet for packet in given if not packet.destinations], "Skipped for having no destination:")
        _warn([packet for packet in given if not packet.bytes], "Skipped for having 0 bytes:")
        object.__setattr__(self, "packets", tuple(packet for packet in given if packet.destinations and packet.bytes))

    @cached_property
    def senders(self) -> tuple[str, ...]:
        """The nodes that send, in order of appearance."""
        return tuple(dict.fromkeys(packet.source for packet in self.packets))

    @cached_property
    def receivers(self) -> tuple[str, ...]:
        """The nodes that receive, in order of appearance."""
        return tuple(dict.fromkeys(chain.from_iterable(packet.destinations for packet in self.packets)))

    def __repr__(self) -> str:
        sizes = (len(self.packets), "packet"), (len(self.senders), "sender"), (len(self.receivers), "receiver")
        return f"<Traffic: {', '.join(counted(*size) for size in sizes)}>"


def _size(value: object) -> int:
    if type(value) is int and value >= 0:
        return value
    return parse_size(str(value))


def _check(packets: list[Packet]) -> None:
    seen = set()
    for index, packet in enumerate(packets):
        if not isinstance(packet, Packet):
            raise InputError(f"Traffic holds Packets, not {type(packet).__name__}; read_traffic takes tables")
        if packet.id in seen:
            raise JobError(f"packet {packet.id!r} is listed twice", index, "id")
        seen.add(packet.id)


def _without_sender(packet: Packet) -> Packet:
    if packet.source not in packet.destinations:
        return packet
    return replace(packet, destinations=tuple(node for node in packet.destinations if node != packet.source))


def _warn(packets: list[Packet], message: str) -> None:
    if packets:
        names = listing([packet.id for packet in packets], most=5)
        warnings.warn(f"{message} packet{'s' * (len(packets) > 1)} {names}", BlockshopWarning, stacklevel=3)
