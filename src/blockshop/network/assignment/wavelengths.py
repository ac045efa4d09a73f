"""Which wavelength each receiver listens on: its own, the one given, or one chosen for it."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from numbers import Integral
from typing import Any

import msgspec
import numpy as np

from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.network import grid
from blockshop.network.assignment.chooser import Chooser
from blockshop.network.assignment.hearing import hearing_of
from blockshop.network.demand import Demand
from blockshop.network.details import Choice
from blockshop.network.plans import Plan
from blockshop.search.budget import Budget


class Wavelengths:
    """The assignment so far. It is complete from the start, and `improve` may better one that was left to us."""

    def __init__(
        self, demand: Demand, receivers: Mapping[str, str] | None, channels: int | None, spacing: object, seed: int
    ) -> None:
        if receivers is not None and channels is not None:
            raise InputError("give either the receivers' wavelengths or a number of channels to choose among, not both")
        self._demand, self._channels = demand, 0 if channels is None else checked_channels(channels)
        self._spacing = None if spacing is None else grid.parse_spacing(str(spacing))
        self._given = None if receivers is None else _checked(receivers)
        self._stated = grid.stated_frequencies(list(dict.fromkeys((self._given or {}).values())))
        self._chooser: Chooser | None = None
        if channels and demand.nodes:
            hearing, self._listener = hearing_of(demand.work(), len(demand.nodes))
            self._chooser = Chooser(hearing, self._channels, seed)

    @property
    def may_split(self) -> bool:
        return self._channels != 1 and self._demand.has_multicast

    def adopt(self, earlier: Plan) -> None:
        """Keep the assignment of an earlier plan instead of choosing, since its schedule fits no other."""
        if self._chooser is not None:
            used = len(set(earlier.receivers.values()))
            if used > self._channels:
                raise InputError(f"the initial plan uses {used:,} channels, but there are only {self._channels:,}")
            self._given = earlier.receivers

    def improve(self, time_limit: float | None, budget: Budget) -> Iterator[None]:
        """Search for a lighter assignment, and yield whenever a long stretch of that search follows a gain."""
        if self._chooser is not None and self._given is None:
            reported = None
            for _ in self._chooser.rounds(time_limit, budget):
                if self._chooser.load != reported:
                    reported = self._chooser.load
                    yield

    def fixed(self) -> tuple[Instance, Callable[[Result], Plan]]:
        """The instance under the present assignment, and a function that makes a plan of any result for it."""
        receivers = self._receivers()
        instance = self._demand.instance(receivers)
        spacing = self._spacing or grid.widest_spacing(len(instance.machines))
        frequencies = grid.place(instance.machines, spacing, self._stated)
        if len(frequencies) < len(instance.machines):
            message = f"A fibre has room for only {len(frequencies):,} channels {spacing:g} GHz apart"
            warnings.warn(f"{message}, so the others are given no frequency", BlockshopWarning, stacklevel=4)
        details: dict[str, Any] = {"frequencies_ghz": frequencies}
        if self._chooser is not None:
            choice = Choice(self._channels, instance.load, self._chooser.bound, self._chooser.proof)
            details["assignment"] = msgspec.to_builtins(choice)
        details |= self._demand.details
        return instance, lambda result: Plan(receivers=receivers, result=result, details=details)

    def _receivers(self) -> dict[str, str]:
        if self._given is not None:
            return self._given
        if self._chooser is None:
            return {node: node for node in self._demand.nodes}
        chosen = self._chooser.channel[self._listener].tolist()
        name = {channel: f"ch{number}" for number, channel in enumerate(dict.fromkeys(chosen), start=1)}
        return {node: name[channel] for node, channel in zip(self._demand.nodes, chosen, strict=True)}


def checked_channels(count: object) -> int:
    if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 1:
        raise InputError(f"a number of channels must be a whole number, 1 or more, not {count!r}")
    return int(count)


def _checked(receivers: object) -> dict[str, str]:
    if not isinstance(receivers, Mapping):
        raise InputError(
            f"receivers must map each node to its channel, as read_receivers does, not be a {type(receivers).__name__}"
        )
    for node, channel in receivers.items():
        if not all(isinstance(name, str | int | np.integer) and name != "" for name in (node, channel)):
            raise InputError(f"receivers must give a channel's name for a node's name, not {channel!r} for {node!r}")
    return {str(node): str(channel) for node, channel in receivers.items()}
