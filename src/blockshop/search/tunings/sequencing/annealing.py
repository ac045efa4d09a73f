"""Annealing over the sequence of blocks that each transmitter sends, and so over how its jobs are split.

Sequences become a schedule by letting the transmitter go first that can start soonest. A block's `bias` makes it seem
to start sooner or later in that contest, so that a transmitter can also give way to another.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import bare_kernel, inner_kernel, record
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.problem import Records
from blockshop.search.tunings.sequencing.blocks import END, Blocks
from blockshop.search.tunings.sequencing.moves import copy_sequence, length_of, rearrange, split_anew

_THRIFT = 0.1  # what any of a transmitter's time costs, where time past the target or a deadline costs 1 more


class Annealer(NamedTuple):
    sequences: Ints  # a row of blocks for each transmitter, up to an `END`
    before: Ints  # the row that the last move changed, as it was
    bias: NDArray[np.float64]
    # About the last schedule that was made of them:
    senders: Records
    machines: Records
    starts: Ints
    outcome: Records


def new_annealer(blocks: Blocks) -> Annealer:
    """At first each job is in the fewest parts."""
    count = len(blocks.first) - 1
    sequences, covered = np.full((count, len(blocks.table) + 1), END), [0] * count
    for number, (sender, operations) in enumerate(blocks.table[["sender", "operations"]].tolist()):
        if not covered[sender] & operations:
            covered[sender] |= operations
            sequences[sender, sequences[sender].argmin()] = number
    return Annealer(
        sequences,
        sequences[0].copy(),
        np.zeros(len(blocks.table)),
        np.zeros(count, record("place ready")),
        np.zeros(blocks.machine.max() + 1, record("free sender")),
        np.zeros(blocks.operation.max() + 1, np.int64),
        np.zeros(1, record("makespan lateness")),
    )


@bare_kernel
def anneal(blocks: Blocks, state: Annealer, chance: Ints, target: int, ceiling: int, heat: float, moves: int) -> bool:
    """Try so many moves, or stop at `starts` that end by the ceiling. Each `heat` of cost halves a move's chance."""
    cost, outcome = _schedule(blocks, state, target), state.outcome[0]
    for _ in range(moves):
        sequence = state.sequences[below(chance, len(state.sequences))]
        copy_sequence(sequence, state.before)
        place, kind = below(chance, length_of(sequence)), below(chance, 20)
        number = sequence[place]
        bias = state.bias[number]
        if kind < 3:
            reach = blocks.table[number].duration + blocks.tuning
            state.bias[number] = (below(chance, 201) - 100) / 100 * reach * below(chance, 2)
        elif kind < 8 and blocks.table[number].of_job & (blocks.table[number].of_job - 1):
            split_anew(blocks, sequence, place, chance)
        else:
            rearrange(blocks, sequence, place, chance)
        new_cost, allowance = _schedule(blocks, state, target), below(chance, 100) / 100
        if outcome.makespan <= ceiling and outcome.lateness == 0:
            return True
        while below(chance, 2):
            allowance += 1
        if new_cost <= cost + allowance * heat:
            cost = new_cost
        else:
            copy_sequence(state.before, sequence)
            state.bias[number] = bias
    return False


@inner_kernel
def _schedule(blocks: Blocks, state: Annealer, target: int) -> float:
    """Give the sequences their starts, and return the cost."""
    outcome, cost = state.outcome[0], 0.0
    outcome.makespan = outcome.lateness = 0
    for number in range(len(state.senders)):
        state.senders[number].place = state.senders[number].ready = 0
    for number in range(len(state.machines)):
        state.machines[number].free, state.machines[number].sender = -blocks.switching, -1
    while True:
        first, first_start, first_claim = END, 0, 0.0
        for sender in range(len(state.senders)):
            number = state.sequences[sender, state.senders[sender].place]
            if number != END:
                block = blocks.table[number]
                start = max(state.senders[sender].ready, block.release)
                for place in range(block.first_machine, block.last_machine):
                    machine = state.machines[blocks.machine[place]]
                    start = max(start, machine.free + (0 if machine.sender == sender else blocks.switching))
                if first == END or start + state.bias[number] < first_claim:
                    first, first_start, first_claim = number, start, start + state.bias[number]
        if first == END:
            return cost
        block = blocks.table[first]
        end, progress = first_start + block.duration, state.senders[block.sender]
        for place in range(block.first_machine, block.last_machine):
            machine = state.machines[blocks.machine[place]]
            machine.free, machine.sender, state.starts[blocks.operation[place]] = end, block.sender, first_start
        progress.place += 1
        following = state.sequences[block.sender, progress.place]
        if following == END:
            cost += _THRIFT * end + max(0, end - target)
        else:
            progress.ready = end + (0 if blocks.table[following].tuned == block.tuned else blocks.tuning)
        cost += max(0, end - block.deadline)
        outcome.makespan, outcome.lateness = max(outcome.makespan, end), max(outcome.lateness, end - block.deadline)
