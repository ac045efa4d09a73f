"""What is asked, in seconds and names: these streams, on this star."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from blockshop.model.schedule import Splitting
from blockshop.network.hardware import Hardware
from blockshop.network.messages import Messages
from blockshop.network.streams import Stream
from blockshop.network.wiring import Routes, Wiring


@dataclass(frozen=True)
class Request:
    """Every period divides the `cycle`."""

    streams: tuple[Stream, ...]
    cycle: Fraction
    hardware: Hardware
    wiring: Wiring
    splitting: Splitting

    @cached_property
    def messages(self) -> Messages:
        return Messages.of(self.streams)

    @cached_property
    def routes(self) -> Routes:
        return self.wiring.routes(self.messages)

    @cached_property
    def machine_of(self) -> dict[str, str]:
        return self.wiring.receivers(self.messages)

    @cached_property
    def periods(self) -> list[Fraction]:
        return [stream.period or self.cycle for stream in self.streams]

    @cached_property
    def deadlines(self) -> list[Fraction]:
        """How long after its release each stream's packets must have reached everyone."""
        pairs = zip(self.streams, self.periods, strict=True)
        return [period if stream.deadline is None else stream.deadline for stream, period in pairs]

    @cached_property
    def durations(self) -> list[Fraction]:
        length = {size: self.hardware.duration(size) for size in {stream.bytes for stream in self.streams}}
        return [length[stream.bytes] for stream in self.streams]

    @cached_property
    def packet_counts(self) -> list[int]:
        """How many packets each stream sends in a cycle."""
        count = {period: self.cycle // period for period in set(self.periods)}
        return [count[period] for period in self.periods]

    def transmitter(self, stream: Stream) -> str:
        return stream.source if self.hardware.tunable == "senders" else self.wiring.channel_of[stream.source]

    def farthest(self, stream: Stream) -> Fraction:
        """The longest delay from the coupler to one of a stream's destinations."""
        return max(map(self.hardware.delay, stream.destinations)) if self.hardware.delays else Fraction(0)
