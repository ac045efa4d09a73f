"""Which wavelength each fixed node has: its own, the one given, or one chosen for it."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import Any, Literal

import msgspec
import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.errors import BlockshopWarning, InputError
from blockshop.network import grid
from blockshop.network.assignment.chooser import Chooser
from blockshop.network.assignment.hearing import Hearing, hearing_of, heaviest_load, plain_hearing
from blockshop.network.details import Choice
from blockshop.network.hardware import Tunable, checked_count
from blockshop.network.messages import Messages
from blockshop.network.plans import Plan
from blockshop.network.wiring import Wiring, fixed_nodes
from blockshop.search.budget import Budget


@dataclass(frozen=True)
class Wishes:
    """What the user says of wavelengths: the one `given` to each fixed node, or how many `channels`, or neither."""

    tunable: Tunable = "senders"
    given: dict[str, str] | None = None
    channels: int | None = None
    spacing: float | None = None

    @classmethod
    def of(cls, tunable: Tunable, receivers: object, senders: object, channels: object, spacing: object) -> "Wishes":
        """From the keywords of `plan`, each of which is checked."""
        fixed, given, other = (
            ("receivers", receivers, senders) if tunable == "senders" else ("senders", senders, receivers)
        )
        if other is not None:
            raise InputError(
                f"wavelengths are given for the {tunable}, but they are tunable; only {fixed} are fixed to one"
            )
        if given is not None and channels is not None:
            raise InputError(f"give either the {fixed}' wavelengths or a number of channels to choose among, not both")
        return cls(
            tunable,
            None if given is None else _checked(given, fixed),
            None if channels is None else checked_count(channels, "channels"),
            None if spacing is None else grid.parse_spacing(str(spacing)),
        )


class Wavelengths:
    """The assignment so far. It is complete from the start, and `improve` may better one that was left to us.

    `work` is the time for which each message holds a channel. An assignment is a channel's number for each of `nodes`.
    """

    def __init__(self, wishes: Wishes, messages: Messages, work: Ints, seed: int) -> None:
        self.wishes, self._given, self.nodes = wishes, wishes.given, fixed_nodes(wishes.tunable, messages)
        self._chooser: Chooser | None = None
        self._adopted: Ints | None = None
        self._earlier_frequencies: dict[str, float] = {}
        if wishes.channels and self.nodes:
            place = {node: number for number, node in enumerate(self.nodes)}
            number = np.array([place.get(node, -1) for node in messages.nodes], dtype=np.int64)
            if wishes.tunable == "senders":
                self._users = messages.first_destination, number[messages.destination], work, len(self.nodes)
            else:  # a wavelength carries all that its senders send
                self._users = np.arange(len(messages) + 1), number[messages.source], work, len(self.nodes)
            self._reduced, self._listener = hearing_of(*self._users)
            self._chooser = Chooser(self._reduced, wishes.channels, seed)

    @property
    def is_open(self) -> bool:
        """Whether the choice is ours."""
        return self._chooser is not None and self._given is None

    @property
    def least_load(self) -> int:
        """Under every assignment, some channel carries at least this."""
        return 0 if self._chooser is None else self._chooser.bound

    @property
    def lightest(self) -> Ints:
        """The assignment with the lightest heaviest channel so far, while the choice `is_open`."""
        assert self._chooser is not None
        return self._chooser.channel[self._listener]

    @cached_property
    def hearing(self) -> Hearing:
        """With a listener for each node."""
        return self._reduced if len(self._reduced.alone) == len(self.nodes) else plain_hearing(*self._users)

    def adopt(self, earlier: Plan, role: Literal["initial", "kept"]) -> None:
        """Keep the assignment of an earlier plan instead of choosing, since its schedule fits no other.

        A new node has a wavelength of its own, or given `channels`, joins the one that leaves the heaviest load least.
        """
        if earlier.tunable != self.wishes.tunable:
            raise InputError(
                f"the {role} plan is for tunable {earlier.tunable}, and this one for tunable {self.wishes.tunable}"
            )
        if role == "kept":  # a new channel must not push one that is in use along the grid
            self._earlier_frequencies = earlier.notes.typed.frequencies_ghz or {}
        given = dict(earlier.receivers if earlier.tunable == "senders" else earlier.senders)
        names = list(dict.fromkeys(given.values()))
        if self.wishes.channels is None or not self.nodes:
            if self._given is None:
                self._given = given | {node: _unlike(node, names) for node in self.nodes if node not in given}
            return
        if len(names) > self.wishes.channels:
            raise InputError(
                f"the {role} plan uses {len(names):,} channels, but there are only {self.wishes.channels:,}"
            )
        spare = (name for number in count(1) if (name := f"ch{number}") not in given.values())
        names += islice(spare, min(self.wishes.channels - len(names), len(self.nodes)))
        self._adopted = _completed(self.hearing, [given.get(node) for node in self.nodes], names)
        self._given = given | dict(zip(self.nodes, map(names.__getitem__, self._adopted.tolist()), strict=True))

    def improve(self, time_limit: float | None, budget: Budget) -> Iterator[None]:
        """Search for a lighter assignment, and yield whenever a long stretch of that search follows a gain."""
        if self._chooser is not None and self._given is None:
            reported = None
            for _ in self._chooser.rounds(time_limit, budget):
                if self._chooser.load != reported:
                    reported = self._chooser.load
                    yield

    def wiring(self, assignment: Ints | None = None) -> Wiring:
        """The wiring for this assignment, or else for the present one, with its frequencies."""
        channel_of = self._channel_of(assignment)
        channels = sorted(dict.fromkeys(channel_of.values()), key=grid.natural_order)
        spacing = self.wishes.spacing or grid.widest_spacing(len(channels))
        stated = grid.stated_frequencies(list(dict.fromkeys((self.wishes.given or {}).values())))
        stated |= {name: ghz for name, ghz in self._earlier_frequencies.items() if name in channels}
        details: dict[str, Any] = {"frequencies_ghz": (frequencies := grid.place(channels, spacing, stated))}
        if len(frequencies) < len(channels):
            message = f"A fibre has room for only {len(frequencies):,} channels {spacing:g} GHz apart"
            warnings.warn(f"{message}, so the others are given no frequency", BlockshopWarning, stacklevel=4)
        if self._chooser is not None:
            assignment = self._adopted if assignment is None else assignment
            load = self._chooser.load if assignment is None else heaviest_load(self.hearing, assignment)
            choice = Choice(self.wishes.channels or 0, load, self._chooser.bound, self._chooser.proof)
            details["assignment"] = msgspec.to_builtins(choice)
        if self.wishes.tunable == "receivers":
            details["senders"] = channel_of
        return Wiring(self.wishes.tunable, channel_of, details)

    def _channel_of(self, assignment: Ints | None) -> dict[str, str]:
        if self._given is not None:
            return self._given
        if self._chooser is None:
            return {node: node for node in self.nodes}
        chosen = (self.lightest if assignment is None else assignment).tolist()
        name = {channel: f"ch{number}" for number, channel in enumerate(dict.fromkeys(chosen), start=1)}
        return {node: name[channel] for node, channel in zip(self.nodes, chosen, strict=True)}


def _completed(hearing: Hearing, given: list[str | None], names: list[str]) -> Ints:
    """Each listener without a channel takes, in turn, the best of `names`. Until then it has one to itself."""
    listeners = np.arange(len(given))
    channel = np.array([len(names) + place if name is None else names.index(name) for place, name in enumerate(given)])
    for new in listeners[channel >= len(names)].tolist():
        options = [np.where(listeners == new, choice, channel) for choice in range(len(names))]
        channel = min(options, key=lambda option: (heaviest_load(hearing, option), np.sum(option == option[new])))
    return channel


def _unlike(name: str, taken: list[str]) -> str:
    return _unlike(f"{name}'", taken) if name in taken else name


def _checked(given: object, fixed: str) -> dict[str, str]:
    if not isinstance(given, Mapping):
        raise InputError(
            f"{fixed} must map each node to its channel, as read_{fixed} does, not be a {type(given).__name__}"
        )
    for node, channel in given.items():
        if not all(isinstance(name, str | int | np.integer) and name != "" for name in (node, channel)):
            raise InputError(f"{fixed} must give a channel's name for a node's name, not {channel!r} for {node!r}")
    return {str(node): str(channel) for node, channel in given.items()}
