"""The greedy rule of section 5.3: no machine stands idle while a waiting operation could run on it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import inline_kernel, kernel
from blockshop.model.arrays import Ints, offsets, order_by

UNPLACED = -1
_NEVER = 2**62
_TURNS_IN_A_SLICE = 50_000


class _Queues(NamedTuple):
    """The operations to place, machine by machine and longest first. `skip` leads past those already placed."""

    first: Ints
    job: Ints
    duration: Ints
    start: Ints
    skip: Ints


class _Reservations(NamedTuple):
    """The operations placed beforehand, machine by machine in time order, and each machine's next one."""

    first: Ints
    start: Ints
    end: Ints
    upcoming: Ints


def dense(job: Ints, machine: Ints, duration: Ints, may_join: NDArray[np.bool_], placed: Ints | None = None) -> Ints:
    """The starts of all the operations: a free machine takes its longest one that is ready and has room.

    An operation is ready when its job is idle or, if the job `may_join`, starts a block at this very time. `placed`
    holds the starts that are fixed beforehand, for whole jobs, and `UNPLACED` for the rest.
    """
    machines = int(machine.max()) + 1
    starts = np.full(len(job), UNPLACED) if placed is None else placed.copy()
    fixed = (starts != UNPLACED).nonzero()[0]
    fixed = fixed[order_by(machine[fixed], starts[fixed])]
    first = offsets(np.bincount(machine[fixed], minlength=machines))
    reservations = _Reservations(first, starts[fixed], starts[fixed] + duration[fixed], first[:-1].copy())

    free = order_by(machine, duration.max() - duration)
    if len(fixed):
        free = free[starts[free] == UNPLACED]
    first = offsets(np.bincount(machine, minlength=machines)) - first
    queues = _Queues(first, job[free], duration[free], np.empty_like(free), np.arange(len(free) + 1))

    heap, next_turn, job_free = np.arange(machines), np.zeros(machines, np.int64), np.zeros(len(may_join), np.int64)
    while next_turn[heap[0]] < _NEVER:
        _take_turns(queues, reservations, heap, next_turn, job_free, may_join)
    starts[free] = queues.start
    return starts


@kernel
def _take_turns(
    queues: _Queues, reserved: _Reservations, heap: Ints, next_turn: Ints, job_free: Ints, may_join: NDArray[np.bool_]
) -> None:
    """Let the machines choose, in time order. One that finds nothing waits for a job or for its next hole."""
    for _ in range(_TURNS_IN_A_SLICE):
        machine = heap[0]
        now = next_turn[machine]
        if now == _NEVER:
            return
        place, end = queues.first[machine], queues.first[machine + 1]
        hole_ends = next_hole = turn = _NEVER
        upcoming = reserved.upcoming[machine]
        if upcoming < reserved.first[machine + 1]:
            hole_ends, next_hole = reserved.start[upcoming], reserved.end[upcoming]
            place = _first_within(queues.duration, place, end, hole_ends - now)
        place = _unplaced(queues.skip, place)
        while place < end:  # This passes over busy jobs only, and so over fewer than there are machines.
            job, finish = queues.job[place], now + queues.duration[place]
            if job_free[job] <= now or (job_free[job] == finish and may_join[job]):
                queues.start[place], queues.skip[place] = now, place + 1
                job_free[job] = turn = finish
                break
            turn = min(turn, job_free[job])
            place = _unplaced(queues.skip, place + 1)
        if turn >= hole_ends:
            turn = next_hole
            reserved.upcoming[machine] += 1
        next_turn[machine] = turn
        _sink_root(heap, next_turn)


@inline_kernel
def _first_within(falling: Ints, begin: int, end: int, room: int) -> int:
    while begin < end:
        middle = (begin + end) // 2
        if falling[middle] > room:
            begin = middle + 1
        else:
            end = middle
    return begin


@inline_kernel
def _unplaced(skip: Ints, place: int) -> int:
    while skip[place] != place:
        skip[place] = skip[skip[place]]
        place = skip[place]
    return place


@inline_kernel
def _sink_root(heap: Ints, key: Ints) -> None:
    parent, child = 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and key[heap[child + 1]] < key[heap[child]]:
            child += 1
        if key[heap[parent]] <= key[heap[child]]:
            return
        heap[parent], heap[child] = heap[child], heap[parent]
        parent, child = child, 2 * child + 1
