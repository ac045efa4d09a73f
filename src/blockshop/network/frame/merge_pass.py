"""One pass of merging: in time order, each block goes to its earliest start and takes along the later blocks of its
job that fit there.

The blocks already moved and those still waiting always form a valid schedule together. Between the two lies all the
slack that the pass has gathered, and that is the room in which blocks merge.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.model.arrays import Ints, order_by, owners

_END = -1
_MOST_SIBLINGS_TRIED = 32  # keeps the pass linear when a job is cut into thousands


class Blocks(NamedTuple):
    """Blocks in time order. `label` names a block's set of machines, and the XOR of labels their union."""

    start: Ints
    duration: Ints
    release: Ints
    deadline: Ints
    transmitter: Ints
    label: Ints
    first_operation: Ints
    operation_machine: Ints


class Rules(NamedTuple):
    tuning: int
    switching: int
    lasers: int


class Front(NamedTuple):
    """How far a pass has come.

    Each `next_` array links a block or operation to the one that follows it, or to `_END`. `next_on_machine` ends
    with one more link for each machine, to its first operation.
    """

    block_moved: Ints
    operation_moved: Ints
    operation_start: Ints
    next_of_job: Ints
    next_of_transmitter: Ints
    next_on_machine: Ints
    next_merged: Ints
    operation_transmitter: Ints
    machine_free: Ints
    machine_transmitter: Ints
    transmitter_free: Ints
    transmitter_label: Ints


def new_front(blocks: Blocks, job: Ints, machines: int, transmitters: int, tuning: int) -> Front:
    count, operations = len(job), len(blocks.operation_machine)
    machine = np.concatenate([blocks.operation_machine, np.arange(machines)])
    return Front(
        np.zeros(count, np.int64),
        np.zeros(operations, np.int64),
        blocks.start[owners(blocks.first_operation)],
        _links(job, np.arange(count)),
        _links(blocks.transmitter, np.arange(count)),
        _links(machine, np.concatenate([np.arange(operations) + 1, np.zeros(machines, np.int64)])),
        np.full(count, _END),
        blocks.transmitter[owners(blocks.first_operation)],
        np.zeros(machines, np.int64),
        np.full(machines, _END),
        np.full(transmitters, -tuning),
        np.zeros(transmitters, np.int64),
    )


def _links(group: Ints, place: Ints) -> Ints:
    order = order_by(group, place)
    links = np.full(len(group), _END)
    links[order[:-1]] = np.where(group[order[1:]] == group[order[:-1]], order[1:], _END)
    return links


@bare_kernel
def sweep(blocks: Blocks, front: Front, rules: Rules, begin: int, stop: int) -> None:
    """Move the blocks numbered from `begin` up to `stop`. Their new starts go to `front.operation_start`."""
    tuning = rules.tuning
    for block in range(begin, stop):
        if front.block_moved[block]:
            continue
        duration, transmitter, label = blocks.duration[block], blocks.transmitter[block], blocks.label[block]
        opens, closes = _window(blocks, front, rules, block, blocks.release[block], blocks.deadline[block])
        last = sibling = block
        lit = blocks.first_operation[block + 1] - blocks.first_operation[block]
        for _ in range(_MOST_SIBLINGS_TRIED):
            sibling = _waiting_after(front.next_of_job, front.block_moved, sibling)
            if sibling == _END:
                break
            more = blocks.first_operation[sibling + 1] - blocks.first_operation[sibling]
            if lit + more > rules.lasers:
                continue
            union = label ^ blocks.label[sibling]
            both_open, both_close = _window(blocks, front, rules, sibling, opens, closes)
            end = max(both_open, _ready(front, transmitter, union, tuning)) + duration
            follower = _waiting_after(front.next_of_transmitter, front.block_moved, block)
            if follower == sibling:
                follower = _waiting_after(front.next_of_transmitter, front.block_moved, sibling)
            if follower != _END and end + tuning * (blocks.label[follower] != union) > blocks.start[follower]:
                continue
            if end <= both_close:
                opens, closes, label, lit = both_open, both_close, union, lit + more
                front.block_moved[sibling], front.next_merged[last] = 1, sibling
                last = sibling
        start = max(opens, _ready(front, transmitter, label, tuning))
        front.transmitter_free[transmitter], front.transmitter_label[transmitter] = start + duration, label
        part = block
        while part != _END:
            for operation in range(blocks.first_operation[part], blocks.first_operation[part + 1]):
                front.operation_start[operation], front.operation_moved[operation] = start, 1
                machine = blocks.operation_machine[operation]
                front.machine_free[machine], front.machine_transmitter[machine] = start + duration, transmitter
            part = front.next_merged[part]


@inner_kernel
def _window(blocks: Blocks, front: Front, rules: Rules, block: int, opens: int, closes: int) -> tuple[int, int]:
    """The part of a span of time that lies, on each machine of `block`, between the moved and the waiting."""
    transmitter = blocks.transmitter[block]
    for operation in range(blocks.first_operation[block], blocks.first_operation[block + 1]):
        machine = blocks.operation_machine[operation]
        before = front.machine_transmitter[machine]
        opens = max(opens, front.machine_free[machine] + (0 if before in (_END, transmitter) else rules.switching))
        waiting = _waiting_after(front.next_on_machine, front.operation_moved, len(front.operation_moved) + machine)
        if waiting == operation:
            waiting = _waiting_after(front.next_on_machine, front.operation_moved, operation)
        if waiting != _END:
            pause = 0 if front.operation_transmitter[waiting] == transmitter else rules.switching
            closes = min(closes, front.operation_start[waiting] - pause)
    return opens, closes


@inline_kernel
def _ready(front: Front, transmitter: int, label: int, tuning: int) -> int:
    ready: int = front.transmitter_free[transmitter] + tuning * (front.transmitter_label[transmitter] != label)
    return ready


@inline_kernel
def _waiting_after(links: Ints, moved: Ints, item: int) -> int:
    """The first after `item` that has not moved. The link is shortened, so that no stretch is walked twice."""
    while links[item] != _END and moved[links[item]]:
        links[item] = links[links[item]]
    waiting: int = links[item]
    return waiting
