"""What a plan lists: its channels, packets, transmissions and tunings, made from its arrays on demand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from blockshop.model.arrays import owners, sum_by
from blockshop.network import grid
from blockshop.network.messages import Messages
from blockshop.network.sending import Lists, sendings

if TYPE_CHECKING:
    from blockshop.network.plans import Plan


class Channel(NamedTuple):
    """One wavelength, the receivers that are ever tuned to it, and the seconds for which it carries packets."""

    name: str
    frequency_thz: float | None
    wavelength_nm: float | None
    receivers: tuple[str, ...]
    load: Fraction


class Transmission(NamedTuple):
    """One sending of a packet, on some channels at once. Times are seconds at the coupler, guard time included."""

    sender: str
    packet: str
    start: Fraction
    end: Fraction
    channels: tuple[str, ...]
    receivers: tuple[str, ...]


class Tuning(NamedTuple):
    """A tunable receiver begins to change to `channel` at `start`, and a packet reaches it there at `end`."""

    receiver: str
    channel: str
    start: Fraction
    end: Fraction


def channels_of(plan: "Plan") -> tuple[Channel, ...]:
    instance, listeners = plan.instance, defaultdict(list)
    if plan.tunable == "senders":
        loads = dict(zip(instance.machines, instance.machine_loads.tolist(), strict=True))
        for node, name in plan.receivers.items():
            listeners[name].append(node)
    else:
        work = sum_by(instance.source, instance.duration, len(instance.sources)).tolist()
        loads = dict(sorted(zip(instance.sources, work, strict=True), key=lambda load: grid.natural_order(load[0])))
        pairs = instance.source[instance.operation_job] * len(instance.machines) + instance.operation_machine
        for source, machine in (divmod(pair, len(instance.machines)) for pair in np.unique(pairs).tolist()):
            listeners[instance.sources[source]].append(instance.machines[machine])
    names, frequencies = list(loads), plan.notes.typed.frequencies_ghz
    if frequencies is None:
        frequencies = grid.place(names, grid.widest_spacing(len(names)), grid.stated_frequencies(names))
    return tuple(
        Channel(
            name,
            round(frequencies[name] / 1000, 4) if name in frequencies else None,
            round(grid.wavelength_nm(frequencies[name]), 2) if name in frequencies else None,
            tuple(listeners[name]),
            load * plan.tick,
        )
        for name, load in loads.items()
    )


def messages_of(plan: "Plan") -> Messages:
    if plan.notes.messages is not None:
        return plan.notes.messages
    instance, stated, ids = plan.instance, plan.notes.typed, plan.instance.job_ids
    own = map([*instance.sources, ""].__getitem__, instance.source.tolist())
    sources = [stated.sources.get(packet, source) for packet, source in zip(ids, own, strict=True)]
    others = {source: tuple(node for node in plan.receivers if node != source) for source in set(sources)}
    destinations = [
        stated.destinations.get(packet, others[source]) for packet, source in zip(ids, sources, strict=True)
    ]
    return Messages.from_columns(ids, sources, destinations, [stated.bytes.get(packet, 0) for packet in ids])


def transmissions_of(plan: "Plan") -> tuple[Transmission, ...]:
    messages, channels, sent = plan.messages, [channel.name for channel in plan.channels], list[Transmission]()
    for batch in sendings(plan):
        senders = map(messages.nodes.__getitem__, messages.source[batch.packet].tolist())
        packets = map(messages.ids.__getitem__, batch.packet.tolist())
        times = ([plan.origin + ticks * plan.tick for ticks in edge.tolist()] for edge in (batch.start, batch.end))
        names = _named(batch.channels, channels), _named(batch.receivers, messages.nodes)
        sent += map(Transmission, senders, packets, *times, *names)
    return tuple(sorted(sent, key=lambda one: (one.start, one.packet)))


def tunings_of(plan: "Plan") -> tuple[Tuning, ...]:
    pause, nodes, found = plan.instance.switching * plan.tick, plan.messages.nodes, []
    for batch in sendings(plan) if plan.tunable == "receivers" else ():
        for row, node in zip(owners(batch.tuning.first).tolist(), batch.tuning.item.tolist(), strict=True):
            end = plan.origin + int(batch.start[row]) * plan.tick + plan.delays.get(nodes[node], 0)
            found.append(Tuning(nodes[node], plan.channels[batch.channels.item[row]].name, end - pause, end))
    return tuple(sorted(found, key=lambda tuning: tuning.start))


def _named(lists: Lists, names: Sequence[str]) -> Iterator[tuple[str, ...]]:
    items = tuple(map(names.__getitem__, lists.item.tolist()))
    return (items[begin:end] for begin, end in pairwise(lists.first.tolist()))
