"""How nodes and wavelengths become the machines and transmitters of an instance."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, owners
from blockshop.model.errors import InputError
from blockshop.model.text import listing
from blockshop.network.grid import natural_order
from blockshop.network.hardware import Tunable
from blockshop.network.messages import Messages


class Routes(NamedTuple):
    """A job for each message, as the keywords of `Instance.from_arrays` that say where it runs."""

    machines: list[str]
    first_operation: Ints
    operation_machine: Ints
    sources: list[str]
    source: Ints


@dataclass(frozen=True)
class Wiring:
    """The wavelength of each node at the end that cannot tune, and the `details` that a plan records of them.

    With tunable senders, a machine is a wavelength and a transmitter is a sender. With tunable receivers it is the
    mirror image: a machine is a receiver, and a transmitter is a wavelength.
    """

    tunable: Tunable
    channel_of: dict[str, str]
    details: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def apart(cls, tunable: Tunable, messages: Messages) -> "Wiring":
        """A wavelength for each fixed node, named after it."""
        return cls(tunable, {node: node for node in fixed_nodes(tunable, messages)})

    def receivers(self, messages: Messages) -> dict[str, str]:
        """Each receiver's machine, as `Plan.receivers` holds it."""
        if self.tunable == "senders":
            return self.channel_of
        return {node: node for node in sorted(messages.receivers, key=natural_order)}

    def routes(self, messages: Messages) -> Routes:
        """Each message runs once on every machine where it has a destination."""
        self._check_covers(messages)
        machine_of = self.receivers(messages)
        machines = sorted(dict.fromkeys(machine_of.values()), key=natural_order)
        source_of = {node: node if self.tunable == "senders" else self.channel_of[node] for node in messages.senders}
        sources = list(dict.fromkeys(source_of.values()))
        wanted = _numbers(messages, machine_of, machines)[messages.destination]
        pairs = np.sort(owners(messages.first_destination) * len(machines) + wanted, kind="stable")
        job, machine = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(len(machines), 1))
        first = offsets(np.bincount(job, minlength=len(messages)))
        return Routes(machines, first, machine, sources, _numbers(messages, source_of, sources)[messages.source])

    def _check_covers(self, messages: Messages) -> None:
        listens = self.tunable == "senders"
        if missing := [node for node in fixed_nodes(self.tunable, messages) if node not in self.channel_of]:
            place = int(
                np.argmax((messages.destination if listens else messages.source) == messages.nodes.index(missing[0]))
            )
            packet = messages.ids[owners(messages.first_destination)[place] if listens else place]
            lookalike = next((node for node in self.channel_of if node.casefold() == missing[0].casefold()), None)
            raise InputError(
                f"the {'receivers' if listens else 'senders'} give no wavelength for {listing(missing)}, "
                f"though packet {packet!r} {'goes to' if listens else 'comes from'} {missing[0]!r}"
                + (f"; they do list {lookalike!r}" if lookalike else "")
            )


def fixed_nodes(tunable: Tunable, messages: Messages) -> list[str]:
    """The nodes that need a wavelength, in natural order."""
    return sorted(messages.receivers if tunable == "senders" else messages.senders, key=natural_order)


def _numbers(messages: Messages, name_of: dict[str, str], names: list[str]) -> Ints:
    """For each node, the place in `names` of the one that it maps to, or -1."""
    number = {name: place for place, name in enumerate(names)}
    return np.array([number[name_of[node]] if node in name_of else -1 for node in messages.nodes], dtype=np.int64)
