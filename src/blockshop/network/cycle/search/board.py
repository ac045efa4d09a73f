"""Where every operation stands during the search, overlaps and all.

A flow is cut into `copies`: with m of them, copy k stands for packets k, k + m, k + 2m, ..., and so repeats without
jitter every m periods. Most flows have one copy. An operation is a copy on a machine. Operations are numbered by
transmitter, flow, copy and machine, in that order, and a block is known by its *head*, the first of its operations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import record
from blockshop.model.arrays import Ints, offsets, order_by, owners, set_labels, spans
from blockshop.network.cycle.problem import LONGEST, Flow, Lags, Problem
from blockshop.search.problem import Records

NOWHERE = -(2**62)
MOST_STRETCHES = 1500  # in one sweep, beyond three for each neighbour
_MOST_WEIGHTS = 2**22
_GRAVITY = 0.7
"""A clash weighs the share of a copy's packets that it touches, to this power. At 1, frequent flows seldom give way."""

_FLOW = "transmitter fanout duration period copies slack jitter is_free is_pinned"
_OPERATION = record(
    "phase "  # its start modulo the beat
    "start "
    "head "  # -1 while it is off the board
    "width label "  # of a head's block. The label is the XOR of its operations' codes
    "kind "  # its row and column in `Board.meetings`
    f"{_FLOW} flow copy code "
    "origin "  # its start at a lag of 0
    "first_of_copy first_of_flow first_of_transmitter last_of_transmitter "
    "first_on_machine last_on_machine "  # places in `Board.on_machine`
    "machine_row transmitter_row "  # plus such a place, or plus a copy, the place of that pair's grudge
    "rival"  # an operation that it was last seen to clash with, or -1 unless it is live
)
_MEETING = record("step", "gravity")
_NEIGHBOUR = record("low span step other pair", "weight")
_CORNER = record("key", "weight")
_STATE = record(
    "tuning switching lasers "
    "shortest beat "  # the least of the copies' periods, and their gcd
    "effort live weighed queued moved fewest",
    "typical fading",  # a duration, and what every grudge is to be multiplied by
)


class Board(NamedTuple):
    operations: Records
    on_machine: Ints
    meetings: Records  # for two kinds: the gcd of their periods, and what a clash weighs at first, for the former
    grudge: NDArray[np.float64]  # for each pair: faded, and plus 1, it multiplies the weight of their clash
    live: Ints  # every operation that clashes, among others
    queue: Ints  # those that have yet to move in this round
    group: Ints  # those that are being moved
    near: Records  # room for a list of neighbours or of clashes
    corners: Records  # room for a sweep: unsorted in the first half, and sorted in the second
    buckets: Ints
    state: Records  # just one
    chance: Ints


def new_board(problem: Problem, copies: Sequence[int], given: Sequence[Lags | None], chance: Ints) -> Board:
    """An empty board. A flow's `given` lags, repeated for its copies, are where `fill` will put it."""
    operations, machine = _operations(problem.flows, copies)
    for first, rows, lags in zip(_firsts(operations), copies, given, strict=True):
        if lags is not None:
            run = operations[first : first + rows * lags.shape[1]]
            run["start"] = run["origin"] + (lags if len(lags) == rows else np.tile(lags, (rows // len(lags), 1))).flat
    periods, operations["kind"] = np.unique(operations["period"] * operations["copies"], return_inverse=True)
    meetings = np.zeros((len(periods), len(periods)), _MEETING)
    meetings["step"] = np.gcd.outer(periods, periods)
    meetings["gravity"] = (meetings["step"] / periods) ** _GRAVITY

    state = np.zeros(1, _STATE)
    state["tuning"], state["switching"] = min(problem.tuning, LONGEST), min(problem.switching, LONGEST)
    state["lasers"], state["shortest"], state["beat"] = problem.lasers, periods[0], np.gcd.reduce(periods)
    state["fewest"], state["typical"], state["fading"] = len(operations) + 1, operations["duration"].mean(), 1.0

    pairs = _link(operations, machine)
    on_machines = np.bincount(operations["copy"], operations["last_on_machine"] - operations["first_on_machine"])
    neighbours = int(on_machines.max() + np.bincount(operations["transmitter"]).max())
    corners = 3 * (MOST_STRETCHES + 3 * neighbours) + 8
    live, queue, group = np.zeros((3, len(operations)), np.int64)
    return Board(
        operations=operations,
        on_machine=order_by(machine, operations["copy"]),
        meetings=meetings,
        grudge=np.zeros(min(_MOST_WEIGHTS, 1 << pairs.bit_length())),
        live=live,
        queue=queue,
        group=group,
        near=np.zeros(neighbours, _NEIGHBOUR),
        corners=np.zeros(2 * corners, _CORNER),
        buckets=np.zeros(2 * corners + 2, np.int64),
        state=state,
        chance=chance,
    )


def lags_of(board: Board) -> list[Lags]:
    operations, firsts = board.operations, _firsts(board.operations)
    lags = operations["start"] - operations["origin"]
    shapes = zip(firsts, operations["copies"][firsts].tolist(), operations["fanout"][firsts].tolist(), strict=True)
    return [lags[first : first + rows * columns].reshape(rows, columns) for first, rows, columns in shapes]


def _firsts(operations: Records) -> list[int]:
    """Each flow's first operation."""
    return list(np.unique(operations["flow"], return_index=True)[1].tolist())


def _operations(flows: Sequence[Flow], copies: Sequence[int]) -> tuple[Records, Ints]:
    """All off the board, and each one's machine."""
    *columns, release = np.array(list(map(_columns, flows, copies)), np.int64).T
    table = dict(zip(_FLOW.split(), columns, strict=True))
    order = table["transmitter"].argsort(kind="stable")
    copy_flow, number = order.repeat(table["copies"][order]), spans(np.zeros_like(order), table["copies"][order])
    fanout = table["fanout"][copy_flow]
    first_of_copy = offsets(fanout)
    copy = owners(first_of_copy)
    flow, operations = copy_flow[copy], np.zeros(len(copy), _OPERATION)
    for name, column in table.items():
        operations[name] = column[flow]
    operations["flow"], operations["copy"], operations["first_of_copy"] = flow, copy, first_of_copy[copy]
    operations["first_of_flow"] = first_of_copy[copy - number[copy]]
    operations["origin"] = release[flow] + number[copy] * operations["period"]
    operations["start"], operations["head"], operations["rival"] = NOWHERE, -1, -1
    machines = np.array([machine for one in flows for machine in one.machines], np.int64)
    return operations, machines[spans(offsets(table["fanout"])[copy_flow], fanout)]


def _columns(flow: Flow, copies: int) -> tuple[int, ...]:
    """The fields of `_FLOW`, and the release. A very long wait offers nothing that a shorter one does not."""
    length = copies * flow.period
    wait = length - 1 if copies == 1 else 2 * length
    limits = min(flow.slack, wait), min(flow.jitter, wait), flow.release is None, flow.pinned is not None
    return (
        flow.transmitter,
        len(flow.machines),
        flow.duration,
        flow.period,
        copies,
        *limits,
        (flow.release or 0) % length,
    )


def _link(operations: Records, machine: Ints) -> int:
    """Tell each operation where its neighbours and its grudges are. Returns how many grudges there can be."""
    transmitter, copy = operations["transmitter"], operations["copy"]
    on, by = offsets(np.bincount(machine)), offsets(np.bincount(transmitter))
    operations["first_on_machine"], operations["last_on_machine"] = on[machine], on[machine + 1]
    operations["first_of_transmitter"], operations["last_of_transmitter"] = by[transmitter], by[transmitter + 1]
    operations["code"] = set_labels(machine, np.arange(len(machine) + 1))
    first_copy, last_copy = copy[by[transmitter]], copy[by[transmitter + 1] - 1]
    rows = offsets(np.concatenate([np.diff(on)[machine], last_copy + 1 - first_copy]))
    operations["machine_row"] = rows[: len(copy)] - on[machine]
    operations["transmitter_row"] = rows[len(copy) + operations["first_of_copy"]] - first_copy
    return int(rows[-1])
