"""Where every operation stands during the search, overlaps and all.

A flow is cut into `copies`: with m of them, copy k stands for packets k, k + m, k + 2m, ..., and so repeats without
jitter every m periods. Most flows have one copy. An operation is a copy on a machine.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.model.arrays import Ints, offsets, order_by, owners, set_labels, spans
from blockshop.network.cycle.problem import LONGEST, Lags, Problem

Floats: TypeAlias = NDArray[np.float64]

NOWHERE = -(2**62)
MOST_INTERVALS = 1500  # in one sweep, beyond two for each neighbour
EFFORT, LIVE, QUEUED, CURSOR, FEWEST = range(5)  # the places in `Board.tally`
_MOST_WEIGHTS = 2**22
_GRAVITY = 0.7
"""A clash weighs the share of a copy's packets that it touches, to this power. At 1, frequent flows seldom give way."""


class Layout(NamedTuple):
    """What never changes. Operations are numbered by transmitter, flow, copy and machine, in that order."""

    # For each operation:
    duration: Ints
    kind: Ints  # which of `periods` its copy repeats after
    origin: Ints  # its start at a lag of 0
    machine: Ints
    transmitter: Ints
    flow: Ints
    copy: Ints
    code: Ints  # the label of a block of its machine alone; that of a wider block is the XOR of these
    machine_row: Ints  # plus a place in `on_machine`, the place of that pair's weight
    transmitter_row: Ints  # likewise, plus a copy
    # For each flow, in the problem's order:
    first_of_flow: Ints
    copies: Ints
    period: Ints
    slack: Ints
    jitter: Ints
    is_free: Ints
    is_pinned: Ints
    # Runs of operations:
    first_of_copy: Ints
    first_of_transmitter: Ints
    first_on_machine: Ints
    on_machine: Ints
    periods: Ints
    gcd: Ints  # for each two of `periods`
    gravity: Floats  # likewise: what a clash weighs at first, for the former
    beat: int  # the gcd of them all
    tuning: int
    switching: int
    lasers: int
    typical: float  # duration


class Board(NamedTuple):
    """A block is known by its `head`, the first of its operations, which alone has a `width` and a `label`."""

    start: Ints
    phase: Ints  # the start modulo the beat
    head: Ints  # -1 while the operation is off the board
    width: Ints
    label: Ints
    grudge: Floats  # for each pair; times `fading[0]`, plus 1, it is what their overlap weighs
    fading: Floats
    live: Ints  # every operation that clashes, among others
    is_live: Ints
    queue: Ints
    group: Ints  # the operations being moved
    tally: Ints


class Neighbours(NamedTuple):
    """Room for what a group of operations must avoid: starts strictly between `low` and `low + span`, modulo `step`.

    `other` and `pair` are room for a list of clashes.
    """

    other: Ints
    pair: Ints
    low: Ints
    span: Ints
    step: Ints
    weight: Floats


class Events(NamedTuple):
    """Room for a sweep."""

    key: Ints
    weight: Floats
    sorted_key: Ints
    sorted_weight: Floats
    bucket: Ints


class Search(NamedTuple):
    layout: Layout
    board: Board
    near: Neighbours
    events: Events
    chance: Ints


def new_search(problem: Problem, copies: Sequence[int], given: Sequence[Lags | None], chance: Ints) -> Search:
    """An empty board. A flow's `given` lags, repeated for its copies, are where `fill` will put it."""
    layout, pairs = _layout(problem, np.array(copies, np.int64))
    count = len(layout.flow)
    start = np.full(count, NOWHERE)
    for first, rows, lags in zip(layout.first_of_flow.tolist(), copies, given, strict=True):
        if lags is not None:
            run = slice(first, first + rows * lags.shape[1])
            start[run] = (
                layout.origin[run] + (lags if len(lags) == rows else np.tile(lags, (rows // len(lags), 1))).flat
            )
    phase, width, label, live, is_live, queue, group = np.zeros((7, count), np.int64)
    grudge = np.zeros(min(_MOST_WEIGHTS, 1 << pairs.bit_length()))
    tally = np.array([0, 0, 0, 0, count + 1])
    board = Board(
        start, phase, np.full(count, -1), width, label, grudge, np.ones(1), live, is_live, queue, group, tally
    )
    crowd = np.add.reduceat(np.diff(layout.first_on_machine)[layout.machine], layout.first_of_copy[:-1])
    room = int(crowd.max() + np.diff(layout.first_of_transmitter).max())
    other, pair, low, span, step = np.zeros((5, room), np.int64)
    size = 3 * (MOST_INTERVALS + 3 * room) + 8
    keys, weights = np.zeros((2, size), np.int64), np.zeros((2, size))
    events = Events(keys[0], weights[0], keys[1], weights[1], np.zeros(2 * size + 2, np.int64))
    return Search(layout, board, Neighbours(other, pair, low, span, step, np.zeros(room)), events, chance)


def lags_of(problem: Problem, search: Search) -> list[Lags]:
    lags = search.board.start - search.layout.origin
    runs = zip(search.layout.first_of_flow.tolist(), search.layout.copies.tolist(), problem.flows, strict=True)
    return [lags[first : first + rows * len(flow.machines)].reshape(rows, -1) for first, rows, flow in runs]


def _layout(problem: Problem, copies: Ints) -> tuple[Layout, int]:
    """The layout, and how many pairs may clash."""
    flows, lengths = problem.flows, (copies * [flow.period for flow in problem.flows]).tolist()
    # Whatever a longer wait offers, a wait of two rounds of the pattern offers too.
    longest_wait = [length - 1 if length == f.period else 2 * length for f, length in zip(flows, lengths, strict=True)]
    columns = [
        (
            f.transmitter,
            len(f.machines),
            f.duration,
            f.period,
            (f.release or 0) % length,
            min(f.slack, wait),
            min(f.jitter, wait),
            f.release is None,
            f.pinned is not None,
        )
        for f, length, wait in zip(flows, lengths, longest_wait, strict=True)
    ]
    sender, fanout, duration, period, release, slack, jitter, is_free, is_pinned = np.array(columns, np.int64).T.copy()
    order = sender.argsort(kind="stable")
    copy_flow, number = order.repeat(copies[order]), spans(np.zeros_like(copies), copies[order])
    first_of_copy = offsets(fanout[copy_flow])
    copy = owners(first_of_copy)
    flow, first_of_flow = copy_flow[copy], np.empty_like(copies)
    first_of_flow[order] = first_of_copy[:-1][number == 0]
    wanted = np.array([machine for f in flows for machine in f.machines], np.int64)
    machine = wanted[spans(offsets(fanout)[copy_flow], fanout[copy_flow])]
    periods, kind = np.unique(lengths, return_inverse=True)
    gcd = np.gcd.outer(periods, periods)

    first_on_machine, first_copy = offsets(np.bincount(machine)), offsets(np.bincount(sender[copy_flow]))
    rows = offsets(np.concatenate([np.diff(first_on_machine)[machine], np.diff(first_copy)[sender[copy_flow]]]))
    layout = Layout(
        duration=duration[flow],
        kind=kind[flow],
        origin=release[flow] + number[copy] * period[flow],
        machine=machine,
        transmitter=sender[flow],
        flow=flow,
        copy=copy,
        code=set_labels(machine, np.arange(len(machine) + 1)),
        machine_row=rows[: len(flow)] - first_on_machine[machine],
        transmitter_row=rows[len(flow) + copy] - first_copy[sender[flow]],
        first_of_flow=first_of_flow,
        copies=copies,
        period=period,
        slack=slack,
        jitter=jitter,
        is_free=is_free,
        is_pinned=is_pinned,
        first_of_copy=first_of_copy,
        first_of_transmitter=first_of_copy[first_copy],
        first_on_machine=first_on_machine,
        on_machine=order_by(machine, flow),
        periods=periods,
        gcd=gcd,
        gravity=(gcd / periods) ** _GRAVITY,
        beat=int(np.gcd.reduce(periods)),
        tuning=min(problem.tuning, LONGEST),
        switching=min(problem.switching, LONGEST),
        lasers=problem.lasers,
        typical=float(duration.mean()),
    )
    return layout, int(rows[-1])
