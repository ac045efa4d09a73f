"""Whether a plan's instance is the network that its details describe. A valid schedule of another proves nothing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from blockshop.model.arrays import owners
from blockshop.model.text import printable
from blockshop.network.sending import listened_to
from blockshop.network.units import format_seconds

if TYPE_CHECKING:
    from blockshop.network.plans import Plan

_MOST_OF_A_KIND = 1000


def faults(plan: "Plan") -> Iterator[tuple[str, str]]:
    for kind, check in {"unreached": _unreached, "wavelength": _off_wavelength, "early": _launched_early}.items():
        yield from ((kind, message) for message in check(plan))


def _unreached(plan: "Plan") -> Iterator[str]:
    """A destination that listens on none of its packet's channels."""
    instance, messages, count = plan.instance, plan.messages, len(plan.instance.machines) + 1
    row = owners(messages.first_destination)
    lit = np.sort(instance.operation_job * count + instance.operation_machine, kind="stable")
    asked = row * count + listened_to(plan, messages)[messages.destination]
    missed = np.flatnonzero(lit.take(lit.searchsorted(asked), mode="clip") != asked)
    if plan.notes.messages is None:  # destinations that the plan does not state were only guessed
        missed = missed[[messages.ids[packet] in plan.notes.typed.destinations for packet in row[missed].tolist()]]
    for place in missed[:_MOST_OF_A_KIND].tolist():
        packet, node = messages.ids[row[place]], messages.nodes[messages.destination[place]]
        yield f"{printable(packet)} is sent on no channel that {printable(node)} listens on"


def _off_wavelength(plan: "Plan") -> Iterator[str]:
    """A packet on another wavelength than the one to which its sender is fixed."""
    if plan.senders:
        instance, messages = plan.instance, plan.messages
        number = {name: place for place, name in enumerate(instance.sources)}
        own = np.array([number.get(plan.senders.get(node, ""), -1) for node in messages.nodes], dtype=np.int64)
        for row in np.flatnonzero(own[messages.source] != instance.source)[:_MOST_OF_A_KIND].tolist():
            packet, sender = messages.ids[row], messages.nodes[messages.source[row]]
            yield f"{printable(packet)} is not on the wavelength of its sender, {printable(sender)}"


def _launched_early(plan: "Plan") -> Iterator[str]:
    """A packet that is let reach the coupler sooner than light from its sender can."""
    if plan.delays and not plan.origin:
        messages = plan.messages
        least = np.array([float(plan.delays.get(node, 0) // plan.tick) for node in messages.nodes])
        for row in np.flatnonzero(plan.instance.release < least[messages.source])[:_MOST_OF_A_KIND].tolist():
            sender = messages.nodes[messages.source[row]]
            fibre = f"the {format_seconds(plan.delays[sender])} of fibre from {printable(sender)}"
            yield f"{printable(messages.ids[row])} is released at the coupler before it can have passed {fibre}"
