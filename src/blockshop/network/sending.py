"""A plan's transmissions in flat arrays, told in nodes and wavelengths."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from blockshop.model.arrays import Ints, offsets, order_by, owners, spans
from blockshop.network.messages import Messages
from blockshop.network.retuning import receivers_tuning

if TYPE_CHECKING:
    from blockshop.network.plans import Plan

_BATCH = 8192  # small enough to stay in the processor's cache


class Lists(NamedTuple):
    """List `i` is `item[first[i] : first[i + 1]]`."""

    first: Ints
    item: Ints

    def at(self, rows: Ints) -> "Lists":
        size = self.first[rows + 1] - self.first[rows]
        return Lists(offsets(size), self.item[spans(self.first[rows], size)])

    def where(self, kept: np.ndarray) -> "Lists":
        return Lists(offsets(kept)[self.first], self.item[kept])


class Sendings(NamedTuple):
    """Some transmissions, with times in ticks.

    `packet` indexes the plan's `messages`, `channels` its `channels`, and the rest the nodes of its `messages`.
    `tuning` are the tunable receivers that must change their wavelength first.
    """

    packet: Ints
    start: Ints
    end: Ints
    channels: Lists
    receivers: Lists
    tuning: Lists


def sendings(plan: "Plan") -> Iterator[Sendings]:
    """Every transmission in time order, a batch at a time."""
    instance, schedule, messages = plan.instance, plan.result.schedule, plan.messages
    if schedule is None:
        return
    job, machine = plan.numbered_blocks()
    machine_of, count = listened_to(plan, messages), len(instance.machines) + 1
    wanted, used = Lists(messages.first_destination, messages.destination), Lists(schedule.first_operation, machine)
    if plan.tunable == "receivers":
        number = {channel.name: place for place, channel in enumerate(plan.channels)}
        wavelength = np.array([number[name] for name in instance.sources], dtype=np.int64)[instance.source]
        node_of = np.zeros(count, np.int64)
        node_of[machine_of] = np.arange(len(machine_of))
        tuning = Lists(schedule.first_operation, node_of[machine]).where(receivers_tuning(plan))
    order = order_by(schedule.start, job)
    for begin in range(0, len(order), _BATCH):
        blocks = order[begin : begin + _BATCH]
        packet, on = job[blocks], used.at(blocks)
        to = wanted.at(packet)
        lit = np.sort(owners(on.first) * count + on.item, kind="stable")
        asked = owners(to.first) * count + machine_of[to.item]
        reached = to.where(lit.take(lit.searchsorted(asked), mode="clip") == asked) if len(lit) else on
        times = schedule.start[blocks], schedule.end[blocks]
        if plan.tunable == "receivers":
            yield Sendings(
                packet, *times, Lists(np.arange(len(blocks) + 1), wavelength[packet]), reached, tuning.at(blocks)
            )
        else:
            yield Sendings(packet, *times, on, reached, Lists(np.zeros_like(on.first), packet[:0]))


def listened_to(plan: "Plan", messages: Messages) -> Ints:
    """For each node, the machine on which it listens, or one past the last if there is none."""
    number = {name: place for place, name in enumerate(plan.instance.machines)}
    return np.array([number.get(plan.receivers.get(node, ""), len(number)) for node in messages.nodes], dtype=np.int64)
