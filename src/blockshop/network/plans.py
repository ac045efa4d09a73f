"""A transmit plan: a schedule, told in nodes, wavelengths and seconds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from blockshop.activity import doing
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Interrupted, Result
from blockshop.model.text import printable
from blockshop.model.ticks import Tick
from blockshop.network.details import LeastRate, Notes
from blockshop.network.hardware import Tunable
from blockshop.network.messages import Messages
from blockshop.network.records import (
    Channel,
    Transmission,
    Tuning,
    channels_of,
    messages_of,
    transmissions_of,
    tunings_of,
)
from blockshop.network.retuning import count_retunings, receivers_tuning
from blockshop.network.units import as_seconds


class _Details:
    """The field `Plan.details`, which takes `Notes` too, and makes a million packets' entries only when it is read."""

    def __get__(self, plan: "Plan | None", owner: type) -> dict[str, Any]:
        return plan and plan.notes.whole()  # type: ignore[return-value]  # None is the field's default

    def __set__(self, plan: "Plan", value: "dict[str, Any] | Notes | None") -> None:
        vars(plan)["_notes"] = value if isinstance(value, Notes) else Notes({} if value is None else value)


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """Each receiver's machine, and the `result` of scheduling the packets on those machines.

    A machine is a channel. Where receivers tune, a machine is a receiver, and `senders` has the channels.
    `details` holds further facts as the plan file does: the line rate, each packet's destinations, and so on.
    """

    receivers: dict[str, str]
    result: Result
    details: _Details = _Details()

    def __post_init__(self) -> None:
        if self.result.instance is None:
            raise InputError("a plan needs a result that holds its instance")
        if self.instance.tick is None or not Tick.parse(self.instance.tick).unit:
            raise InputError(f"a plan's tick needs a unit, as in '1 ns', but it is {self.instance.tick!r}")
        _ = self.origin, self.delays  # so that malformed details are refused now, and not at their first use
        if self.tunable == "receivers" and (self.instance.source < 0).any():
            raise InputError("where receivers tune, every job needs a source, which is its wavelength")

    @property
    def instance(self) -> Instance:
        assert self.result.instance is not None
        return self.result.instance

    @property
    def notes(self) -> Notes:
        """The `details`, without the cost of those that have an entry for each packet."""
        notes: Notes = vars(self)["_notes"]
        return notes

    def with_result(self, result: Result) -> Self:
        return replace(self, result=result, details=self.notes)

    def with_details(self, **more: object) -> Self:
        return replace(self, details=Notes(self.notes.stated | more, self.notes.messages))

    @cached_property
    def tick(self) -> Fraction:
        """The seconds in one unit of the instance's time."""
        return Tick.parse(str(self.instance.tick)).seconds

    @cached_property
    def origin(self) -> Fraction:
        """The time of tick 0 on the traffic's clock. It is 0 unless that is too fine and too late to count in ticks."""
        return as_seconds(self.notes.typed.origin, "the plan's origin")

    @property
    def cycle(self) -> Fraction | None:
        """The seconds after which a plan of streams repeats."""
        return None

    @property
    def least_rate(self) -> LeastRate | None:
        """What `rate="least"` found and proved. The plan is for the rate found."""
        search = self.notes.typed.least_rate
        return None if search is None else search.rates()

    @property
    def tunable(self) -> Tunable:
        return self.notes.typed.tunable

    @property
    def senders(self) -> dict[str, str]:
        """Each sender's channel, where it is the receivers that tune."""
        return self.notes.typed.senders

    @cached_property
    def delays(self) -> dict[str, Fraction]:
        """The seconds between each node and the coupler, if distances were given."""
        return {node: as_seconds(time, f"the delay of {node!r}") for node, time in self.notes.typed.delays.items()}

    @property
    def frame_length(self) -> Fraction | None:
        """When the last transmission ends, in seconds, or None without a schedule."""
        return None if self.result.makespan is None else self.origin + self.result.makespan * self.tick

    @property
    def utilisation(self) -> float:
        """The share of the frame, from the first release on, for which the average channel is busy."""
        span = self.result.makespan and self.result.makespan - int(self.instance.release.min())
        return (
            float(sum(channel.load for channel in self.channels) / (len(self.channels) * span * self.tick))
            if span
            else 0.0
        )

    @property
    def splits(self) -> int:
        """How many more transmissions there are than packets."""
        return 0 if self.result.schedule is None else self.result.schedule.splits

    @cached_property
    def retunings(self) -> int:
        """How often, within the frame, a transmitter's set of channels changes, or a tunable receiver's channel."""
        if self.result.schedule is None:
            return 0
        if self.tunable == "senders":
            return count_retunings(self.instance, self.result.schedule)
        already = 0 if self.cycle else np.count_nonzero(self.instance.machine_loads)
        return int(np.count_nonzero(receivers_tuning(self)) - already)

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        return channels_of(self)

    @cached_property
    def messages(self) -> Messages:
        """Who sends each job's packet to whom. A plan by another program may not say: then to all who can hear it."""
        return messages_of(self)

    @cached_property
    def transmissions(self) -> tuple[Transmission, ...]:
        """Every transmission, in time order."""
        return transmissions_of(self)

    @cached_property
    def tunings(self) -> tuple[Tuning, ...]:
        """When each tunable receiver changes to which channel, by the clock at that receiver, in time order.

        A receiver begins a frame already tuned for its first packet, so that tuning may start before 0.
        """
        return tunings_of(self)

    def launch(self, transmission: Transmission) -> Fraction:
        """When the sender must begin a transmission, for it to reach the coupler at its `start`."""
        return transmission.start - self.delays.get(transmission.sender, 0)

    def sender(self, packet: str) -> str:
        """The node that sends a packet."""
        row = self._row.get(packet)
        return "" if row is None else self.messages.nodes[self.messages.source[row]]

    def reached(self, packet: str, channels: tuple[str, ...]) -> tuple[str, ...]:
        """The destinations of a packet that listen on these machines."""
        messages, row, wanted = self.messages, self._row.get(packet), set(channels)
        nodes: Sequence[str] = list(self.receivers) if row is None else messages.destinations_of(row)
        return tuple([node for node in nodes if self.receivers.get(node) in wanted])

    def numbered_blocks(self) -> tuple[Ints, Ints]:
        """The job of each block of the schedule, and the machine of each operation, as the instance numbers them."""
        assert self.result.schedule is not None
        job, machine = self.result.schedule.numbered_as(self.instance)
        if min(job.min(initial=0), machine.min(initial=0)) < 0:
            raise InputError("the plan's schedule names a packet or channel that its instance lacks; verify says which")
        return job, machine

    def faults(self) -> list[tuple[str, str]]:
        """The kind and the message of each fault that the verifier of schedules cannot see."""
        from blockshop.network.faithfulness import faults

        with doing("verifying"):
            return list(faults(self))

    def facts(self) -> dict[str, str]:
        """The lines of the summary, by label."""
        from blockshop.network.summary import facts

        return self.notes.typed.rate_facts() | facts(self)

    def summary(self) -> str:
        """A few lines for a person to read."""
        return "\n".join(f"{label:<12} {printable(text)}" for label, text in self.facts().items())

    @cached_property
    def _row(self) -> dict[str, int]:
        return {packet: row for row, packet in enumerate(self.instance.job_ids)}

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
