"""Traffic: who sends how many bytes to whom, and when."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

from blockshop.model.errors import InputError
from blockshop.model.text import counted
from blockshop.network.messages import Messages, checked_fields
from blockshop.network.streams import Stream, cycle_of, unroll
from blockshop.network.times import Times
from blockshop.network.units import Time, as_seconds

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
        try:
            values = (
                *checked_fields(id, source, destinations, bytes),
                as_seconds(release, "release"),
                None if deadline is None else as_seconds(deadline, "deadline"),
            )
        except InputError as error:
            raise InputError(f"packet {id!r}: {error}") from None
        for field, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, field, value)


class Traffic:
    """The packets of one frame, or streams that repeat for ever. It is immutable.

    A sender among its own destinations is dropped from them, and a packet with nothing to carry or nowhere to go is
    skipped, each with a warning. Streams of which none has a period are packets.

    Attributes:
        streams: Empty for the packets of one frame.
        messages: A row for each stream, or else for each packet.
    """

    streams: tuple[Stream, ...]
    messages: Messages

    def __init__(self, packets: Iterable[Packet] | Iterable[Stream]) -> None:
        given = list(packets)
        for item in given:
            if not isinstance(item, Packet | Stream):
                raise InputError(
                    f"Traffic holds Packets or Streams, not {type(item).__name__}; read_traffic takes tables"
                )
        streams = [item for item in given if isinstance(item, Stream)]
        if streams and len(streams) < len(given):
            raise InputError("Traffic holds Packets or Streams, not both; a Stream with no period is sent once a cycle")
        if streams:
            self._hold_streams(streams)
        else:
            self._hold_packets([item for item in given if isinstance(item, Packet)])

    @classmethod
    def from_arrays(cls, messages: Messages, release: Times | None = None, deadline: Times | None = None) -> Self:
        """Packets without a Python object for each. Every one needs a release, if any is given."""
        traffic = cls.__new__(cls)
        traffic._hold_arrays(messages, release, deadline)
        return traffic

    @cached_property
    def cycle(self) -> Fraction | None:
        """The seconds after which all the streams repeat together, or None for packets."""
        return cycle_of(self.streams)

    @cached_property
    def arrays(self) -> tuple[Messages, Times, Times]:
        """The packets, their releases and their deadlines. Of streams, those of one cycle, if that is not too many."""
        assert self.cycle is not None  # packets have theirs from the start
        return unroll(self.streams, self.messages, self.cycle)

    @cached_property
    def packets(self) -> tuple[Packet, ...]:
        """The `arrays` as objects, made on first use. Packet k of a stream is named `STREAM.K`."""
        messages, release, deadline = self.arrays
        names = messages.ids, messages.source_names(), messages.destination_names()
        releases = (time or _AT_ONCE for time in release.seconds())
        return tuple(map(Packet, *names, messages.bytes.tolist(), releases, deadline.seconds()))

    @property
    def senders(self) -> tuple[str, ...]:
        """The nodes that send, in order of appearance."""
        return self.messages.senders

    @property
    def receivers(self) -> tuple[str, ...]:
        """The nodes that receive, in order of appearance."""
        return self.messages.receivers

    def with_offsets(self, offsets: str) -> "Traffic":
        """With `free`, the same streams with a free offset for each that states none. With `fixed`, this traffic."""
        if offsets not in ("fixed", "free"):
            raise InputError(f"offsets must be fixed or free, not {offsets!r}")
        if offsets == "fixed":
            return self
        if not self.streams:
            raise InputError("only streams have offsets to be freed, and this traffic has no periods")
        return Traffic(replace(stream, offset="free") if stream.offset is None else stream for stream in self.streams)

    def _hold_streams(self, given: list[Stream]) -> None:
        messages, rows = Messages.of(given).tidied("stream")
        kept = zip(rows.tolist(), messages.destination_names(), strict=True)
        streams = [
            given[row] if given[row].destinations == to else replace(given[row], destinations=to) for row, to in kept
        ]
        if any(stream.period for stream in streams):
            vars(self).update(streams=tuple(streams), messages=messages)
        else:
            deadlines = [None if s.deadline is None else s.first_release + s.deadline for s in streams]
            self._hold_arrays(messages, Times.of([s.first_release for s in streams]), Times.of(deadlines))

    def _hold_packets(self, given: list[Packet]) -> None:
        releases, deadlines = [packet.release for packet in given], [packet.deadline for packet in given]
        self._hold_arrays(Messages.of(given), Times.of(releases), Times.of(deadlines))

    def _hold_arrays(self, given: Messages, release: Times | None, deadline: Times | None) -> None:
        messages, rows = given.tidied("packet")
        release = Times.alike(_AT_ONCE, len(rows)) if release is None else release.at(rows)
        deadline = Times.alike(None, len(rows)) if deadline is None else deadline.at(rows)
        vars(self).update(streams=(), messages=messages, arrays=(messages, release, deadline))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Traffic is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Traffic):
            return NotImplemented
        return self.streams == other.streams if self.streams or other.streams else self.packets == other.packets

    def __hash__(self) -> int:
        return hash(tuple(self.messages.ids))

    def __repr__(self) -> str:
        noun = "stream" if self.streams else "packet"
        sizes = (len(self.messages), noun), (len(self.senders), "sender"), (len(self.receivers), "receiver")
        return f"<Traffic: {', '.join(counted(*size) for size in sizes)}>"
