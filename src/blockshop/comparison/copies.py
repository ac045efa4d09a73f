"""Multicast traffic as a network without multicast would send it."""

from dataclasses import replace

import numpy as np

from blockshop.model.arrays import owners, spans
from blockshop.model.schedule import Schedule
from blockshop.network import Plan, Traffic
from blockshop.network.messages import Messages


def unicast_copies(traffic: Traffic) -> Traffic:
    """A packet or stream for each destination of each, even for two on one wavelength."""
    if traffic.streams:
        return Traffic(
            replace(stream, id=f"{stream.id}#{number}", destinations=(node,))
            for stream in traffic.streams
            for number, node in enumerate(stream.destinations, start=1)
        )
    messages, release, deadline = traffic.arrays
    row, number = owners(messages.first_destination), spans(np.ones_like(messages.fanout), messages.fanout)
    ids = [f"{messages.ids[packet]}#{copy}" for packet, copy in zip(row.tolist(), number.tolist(), strict=True)]
    one_each = np.arange(len(row) + 1), messages.destination
    copies = Messages(ids, messages.nodes, messages.source[row], *one_each, messages.bytes[row], distinct=True)
    return Traffic.from_arrays(copies, release.at(row), deadline.at(row))


def as_multicast(copies: Plan, traffic: Traffic) -> Schedule:
    """A schedule of the original packets, which keeps the first copy that each sends on each machine."""
    schedule, (job, machine) = copies.result.schedule, copies.numbered_blocks()
    assert schedule is not None
    packet = owners(traffic.messages.first_destination)[job]
    kept = np.unique(packet * len(copies.instance.machines) + machine, return_index=True)[1]
    return Schedule.from_arrays(
        job_ids=traffic.messages.ids,
        machines=copies.instance.machines,
        job=packet[kept],
        start=schedule.start[kept],
        end=schedule.end[kept],
        first_operation=np.arange(len(kept) + 1),
        operation_machine=machine[kept],
    )
