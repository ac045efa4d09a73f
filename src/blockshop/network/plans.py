"""A transmit plan: a schedule, told in nodes, wavelengths and seconds."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.text import printable
from blockshop.model.ticks import SECONDS_IN, Tick
from blockshop.network import grid
from blockshop.network.details import Details


class Channel(NamedTuple):
    """One wavelength, the receivers tuned to it, and the seconds for which it carries packets."""

    name: str
    frequency_thz: float | None
    wavelength_nm: float | None
    receivers: tuple[str, ...]
    load: Fraction


class Transmission(NamedTuple):
    """One sending of a packet, on some channels at once. Times are seconds; `end` includes the guard time."""

    sender: str
    packet: str
    start: Fraction
    end: Fraction
    channels: tuple[str, ...]
    receivers: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """Each receiver's channel, and the `result` of scheduling the packets on those channels.

    `details` holds further facts as the plan file does: the line rate, each packet's destinations, and so on.
    """

    receivers: dict[str, str]
    result: Result
    details: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.result.instance is None:
            raise InputError("a plan needs a result that holds its instance")
        if self.instance.tick is None or not Tick.parse(self.instance.tick).unit:
            raise InputError(f"a plan's tick needs a unit, as in '1 ns', but it is {self.instance.tick!r}")
        _ = self._details  # so that malformed details are refused now, and not at their first use

    @property
    def instance(self) -> Instance:
        assert self.result.instance is not None
        return self.result.instance

    @cached_property
    def tick(self) -> Fraction:
        """The seconds in one unit of the instance's time."""
        size, unit = Tick.parse(str(self.instance.tick))
        return Fraction(size) * SECONDS_IN[unit]

    @property
    def frame_length(self) -> Fraction | None:
        """The makespan in seconds, or None without a schedule."""
        return None if self.result.makespan is None else self.result.makespan * self.tick

    @property
    def utilisation(self) -> float:
        """The share of the frame for which the average channel is busy."""
        capacity = len(self.instance.machines) * (self.result.makespan or 0)
        return sum(self.instance.machine_loads.tolist()) / capacity if capacity else 0.0

    @property
    def splits(self) -> int:
        """How many more transmissions there are than packets."""
        return 0 if self.result.schedule is None else self.result.schedule.splits

    @cached_property
    def retunings(self) -> int:
        """How often a transmitter's set of channels changes within the frame."""
        from blockshop.network.retuning import count_retunings

        return 0 if self.result.schedule is None else count_retunings(self.instance, self.result.schedule)

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        names, frequencies = self.instance.machines, self._details.frequencies_ghz
        if frequencies is None:
            frequencies = grid.place(names, grid.widest_spacing(len(names)), grid.stated_frequencies(names))
        listeners = defaultdict(list)
        for node, name in self.receivers.items():
            listeners[name].append(node)
        return tuple(
            Channel(
                name,
                round(frequencies[name] / 1000, 4) if name in frequencies else None,
                round(grid.wavelength_nm(frequencies[name]), 2) if name in frequencies else None,
                tuple(listeners[name]),
                load * self.tick,
            )
            for name, load in zip(names, self.instance.machine_loads.tolist(), strict=True)
        )

    @cached_property
    def transmissions(self) -> tuple[Transmission, ...]:
        """Every transmission, in time order."""
        blocks = () if self.result.schedule is None else self.result.schedule.blocks
        return tuple(
            Transmission(self.sender(packet), packet, start * self.tick, end * self.tick, on, self.reached(packet, on))
            for packet, start, end, on in sorted(blocks, key=attrgetter("start", "job"))
        )

    def sender(self, packet: str) -> str:
        """The node that sends a packet."""
        return self._senders.get(packet, "")

    def reached(self, packet: str, channels: tuple[str, ...]) -> tuple[str, ...]:
        """The destinations of a packet that listen on these channels."""
        wanted = set(channels)
        nodes = self._details.destinations.get(packet)
        if nodes is None:  # A plan written by another program may not say, so name all who hear it.
            nodes = tuple(node for node in self.receivers if node != self.sender(packet))
        return tuple([node for node in nodes if self.receivers.get(node) in wanted])

    def facts(self) -> dict[str, str]:
        """The lines of the summary, by label."""
        from blockshop.network.summary import facts

        return facts(self, self._details)

    def summary(self) -> str:
        """A few lines for a person to read."""
        return "\n".join(f"{label:<12} {printable(text)}" for label, text in self.facts().items())

    @cached_property
    def _details(self) -> Details:
        return Details.of(self.details)

    @cached_property
    def _senders(self) -> dict[str, str]:
        sources = zip(self.instance.job_ids, self.instance.source.tolist(), strict=True)
        return {packet: self.instance.sources[source] for packet, source in sources if source >= 0}

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Plan: {self.result.status}, frame {self.facts().get('frame', 'none')}>"

    def _repr_html_(self) -> str:
        from blockshop.report.notebook import plan_html

        return plan_html(self)


class PlanInterrupted(Interrupted):
    """Ctrl-C during `plan`. It holds the best `plan` so far, as well as that plan's `result`."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.result)
        self.plan = plan
