"""Dispatch in rounds, for a great backlog: the fullest machine sets a beat, and the others start their blocks on it.

Among very many jobs, taken longest first, every machine finds one that is about as long as the round. So machines come
free together, and far more jobs go whole. Waiting for the beat spends a machine's slack, of which it gets an equal part
in each round. One that has overspent leaves the beat and takes lone copies back to back, until it can afford to
wait again. So none ends after the fullest, unless the transmitters are too busy to serve it.

At first the beat skips ahead to the durations that most machines have reached, and starts over at the end of the queue.
That wastes almost nothing while jobs are plentiful. The last rounds skip nothing, and spend the slack that was saved.

Releases, deadlines, lasers and switching are not honoured.
"""

from typing import NamedTuple

import numpy as np

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel, record
from blockshop.model.arrays import Ints
from blockshop.search.problem import NEVER, Problem, Records
from blockshop.search.sorting import sort_by

PLAYING, COMPLETE, OVERRUN = range(3)

_MACHINE = record("free work_left head last_start", "due allowance")
_TRANSMITTER = record("free lone")  # lone: the machine of its last block, if that had only one
_LINK = record("previous next")
_CHOICES = 6  # jobs with a free transmitter that a machine weighs,
_REACH = 400  # and operations that it passes in search of them


class Rounds(NamedTuple):
    starts: Ints
    machines: Records
    transmitters: Records
    links: Records  # each machine's queue, from its `head`
    cursors: Ints  # in each queue, the first operation that is short enough for the round
    fullest_first: Ints
    oldest_first: Ints  # the machines by cursor
    hurried: Ints


def new_rounds(problem: Problem, loads: Ints) -> Rounds:
    """The state before the first round. The jobs of `problem` must be in order of duration, the longest first."""
    count, fullest_first = len(problem.operation_job), np.argsort(-loads, kind="stable")
    machines, transmitters = np.zeros(len(loads), _MACHINE), np.zeros(problem.transmitter_count, _TRANSMITTER)
    machines["work_left"], transmitters["free"] = loads, -problem.tuning
    machines["head"] = machines["last_start"] = transmitters["lone"] = -1
    lists = np.zeros_like(loads), fullest_first, fullest_first.copy(), np.zeros_like(loads)
    state = Rounds(np.full(count, -1), machines, transmitters, np.zeros(count, _LINK), *lists)
    _queue_all(problem, state)
    return state


def ration(state: Rounds, share: float, rounds: int) -> None:
    """Go back to the longest jobs, and let each machine spend this share of its slack over so many rounds."""
    finish = state.machines["free"] + state.machines["work_left"]
    state.machines["due"], state.machines["allowance"] = finish, (finish.max() - finish) * (share / rounds)
    state.cursors[:] = state.machines["head"]


@bare_kernel
def _queue_all(problem: Problem, state: Rounds) -> None:
    for operation in range(len(state.starts) - 1, -1, -1):
        machine = state.machines[problem.operation_machine[operation]]
        state.links[operation].previous, state.links[operation].next = -1, machine.head
        if machine.head >= 0:
            state.links[machine.head].previous = operation
        machine.head = operation


@bare_kernel
def play(problem: Problem, state: Rounds, rounds: int, skips: bool, limit: int) -> int:
    """Play up to so many rounds, or until it is plain that some machine would end after `limit`."""
    for _ in range(rounds):
        begin, end = _set_beat(problem, state, skips)
        if begin < 0:
            return COMPLETE
        for number in range(len(state.machines)):
            cursor = state.cursors[number]
            while cursor >= 0 and problem.duration[problem.operation_job[cursor]] > end - begin:
                cursor = state.cursors[number] = state.links[cursor].next
        sort_by(state.oldest_first, 0, len(state.machines), state.cursors)  # so that few jobs are left behind
        for number in state.oldest_first:
            if state.machines[number].free <= begin:
                _join_round(problem, state, state.cursors[number], begin)
        if _catch_up(problem, state, end) > limit:
            return OVERRUN
    return PLAYING


@inline_kernel
def _set_beat(problem: Problem, state: Rounds, skips: bool) -> tuple[int, int]:
    """Give the fullest machine that has work left its next block, and return when that round begins and ends."""
    for number in state.fullest_first:
        machine = state.machines[number]
        if machine.head < 0:
            continue
        if skips:
            pace = state.cursors[state.oldest_first[len(state.machines) // 2]]
            while 0 <= state.cursors[number] < pace:
                state.cursors[number] = state.links[state.cursors[number]].next
            if state.cursors[number] < 0:
                for other in range(len(state.machines)):
                    state.cursors[other] = state.machines[other].head
        begin = machine.free
        if not _join_round(problem, state, state.cursors[number] if skips else machine.head, begin):
            _send_alone(problem, state, number)
        return begin, machine.free
    return -1, -1


@inner_kernel
def _join_round(problem: Problem, state: Rounds, operation: int, begin: int) -> bool:
    """From `operation` on in its queue, start the job that has lost the fewest machines to the round's blocks."""
    best, fewest, choices = -1, NEVER, _CHOICES
    for _ in range(_REACH):
        if operation < 0 or choices == 0 or fewest == 0:
            break
        job = problem.operation_job[operation]
        if state.transmitters[problem.transmitter[job]].free + problem.tuning <= begin:
            lost, choices = 0, choices - 1
            for mate in range(problem.first_operation[job], problem.first_operation[job + 1]):
                is_taken = state.machines[problem.operation_machine[mate]].last_start == begin
                lost += int(is_taken) & int(state.starts[mate] < 0)
            if lost < fewest:
                best, fewest = job, lost
        operation = state.links[operation].next
    if best < 0:
        return False
    for mate in range(problem.first_operation[best], problem.first_operation[best + 1]):
        if state.starts[mate] < 0 and state.machines[problem.operation_machine[mate]].free <= begin:
            _start(problem, state, mate, begin)
    return True


@inline_kernel
def _catch_up(problem: Problem, state: Rounds, end: int) -> int:
    """Give lone copies to the machines that cannot afford to wait for `end`, and return the earliest end of all work.

    They choose in time order. So however busy the transmitters are, each can go on with the one that it last had.
    """
    hurried = finish = 0
    for number in range(len(state.machines)):
        machine = state.machines[number]
        machine.due += machine.allowance
        hurried = _line_up(state, hurried, number, end)
    while hurried:
        number = state.hurried[hurried - 1]
        _send_alone(problem, state, number)
        hurried = _line_up(state, hurried - 1, number, end)
    for number in range(len(state.machines)):
        finish = max(finish, state.machines[number].free + state.machines[number].work_left)
    return finish


@inline_kernel
def _line_up(state: Rounds, count: int, number: int, end: int) -> int:
    """Add a machine to so many hurried ones if it is one, and return how many there are. The soonest free is last."""
    machine = state.machines[number]
    if machine.head < 0 or machine.free >= end or end + machine.work_left <= machine.due:
        return count
    place = count
    while place and state.machines[state.hurried[place - 1]].free < machine.free:
        state.hurried[place], place = state.hurried[place - 1], place - 1
    state.hurried[place] = number
    return count + 1


@inner_kernel
def _send_alone(problem: Problem, state: Rounds, number: int) -> None:
    """Start the first operation in a machine's queue that need not wait for its transmitter, or else the soonest."""
    machine = state.machines[number]
    best, soonest, operation = -1, NEVER, machine.head
    for _ in range(_REACH):
        if operation < 0 or soonest <= machine.free:
            break
        transmitter = state.transmitters[problem.transmitter[problem.operation_job[operation]]]
        ready = transmitter.free if transmitter.lone == number else transmitter.free + problem.tuning
        if ready < soonest:
            best, soonest = operation, ready
        operation = state.links[operation].next
    _start(problem, state, best, max(soonest, machine.free))


@inline_kernel
def _start(problem: Problem, state: Rounds, operation: int, start: int) -> None:
    job, number, link = problem.operation_job[operation], problem.operation_machine[operation], state.links[operation]
    machine, transmitter = state.machines[number], state.transmitters[problem.transmitter[job]]
    state.starts[operation] = machine.last_start = start
    machine.free = start + problem.duration[job]
    machine.work_left -= problem.duration[job]
    transmitter.free, transmitter.lone = machine.free, -1 if transmitter.free == machine.free else number
    if state.cursors[number] == operation:
        state.cursors[number] = link.next
    if link.previous < 0:
        machine.head = link.next
    else:
        state.links[link.previous].next = link.next
    if link.next >= 0:
        state.links[link.next].previous = link.previous
