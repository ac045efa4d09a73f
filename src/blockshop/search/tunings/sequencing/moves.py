"""Random changes to one transmitter's sequence of blocks. A **run** is a stretch that it sends without retuning."""

from blockshop.jit import inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.chance import below
from blockshop.search.tunings.sequencing.blocks import END, Blocks


@inner_kernel
def length_of(sequence: Ints) -> int:
    length = 0
    while sequence[length] != END:
        length += 1
    return length


@inner_kernel
def copy_sequence(sequence: Ints, to: Ints) -> None:
    for place in range(length_of(sequence) + 1):
        to[place] = sequence[place]


@inner_kernel
def rearrange(blocks: Blocks, sequence: Ints, place: int, chance: Ints) -> None:
    """Take two runs, or now and then two blocks. Swap them, reverse all from one to the other, or move one."""
    other = below(chance, length_of(sequence))
    begin, last = min(place, other), max(place, other)
    first_end, last_begin, end = begin + 1, last, last + 1
    if below(chance, 5):
        begin, first_end = _run(blocks, sequence, begin)
        last_begin, end = _run(blocks, sequence, last)
    _reverse(sequence, begin, end)
    if first_end <= last_begin:
        # Reversing the pieces back in their new places leaves each in its old order.
        kind, after_last, before_first = below(chance, 7), begin + end - last_begin, begin + end - first_end
        if kind < 2:
            _reverse(sequence, after_last, before_first)
        elif kind < 4:
            _reverse(sequence, after_last, end)
        elif kind < 6:
            _reverse(sequence, begin, before_first)


@inner_kernel
def split_anew(blocks: Blocks, sequence: Ints, place: int, chance: Ints) -> None:
    """Take out the job of the block at `place`, and put it back in parts that mostly join the runs of others."""
    chosen, length = blocks.table[sequence[place]], 0
    for old in range(length_of(sequence)):
        if blocks.table[sequence[old]].of_job != chosen.of_job:
            sequence[length] = sequence[old]
            length += 1
    left, sequence[length] = chosen.of_job, END
    while left:
        part, hole, seen, joins = END, -1, 0, below(chance, 5) != 0
        for number in range(blocks.first[chosen.sender], blocks.first[chosen.sender + 1]):
            block = blocks.table[number]
            if block.operations & left == block.operations:
                if part == END or (hole < 0 and below(chance, 12) == 0):  # the widest comes first
                    part = number
                for other in range(length if joins else 0):
                    if blocks.table[sequence[other]].tuned == block.tuned:
                        seen += 1
                        if below(chance, seen) == 0:
                            part, hole = number, other + below(chance, 2)
        if hole < 0:
            hole = min(place, length) if below(chance, 2) else below(chance, length + 1)
            hole = _run(blocks, sequence, hole)[0] if hole < length else hole
        for moved in range(length, hole, -1):
            sequence[moved] = sequence[moved - 1]
        length, left = length + 1, left ^ blocks.table[part].operations
        sequence[hole], sequence[length] = part, END


@inner_kernel
def _run(blocks: Blocks, sequence: Ints, place: int) -> tuple[int, int]:
    """Where the run around `place` begins and ends."""
    begin, end, tuned = place, place + 1, blocks.table[sequence[place]].tuned
    while begin and blocks.table[sequence[begin - 1]].tuned == tuned:
        begin -= 1
    while sequence[end] != END and blocks.table[sequence[end]].tuned == tuned:
        end += 1
    return begin, end


@inner_kernel
def _reverse(sequence: Ints, begin: int, end: int) -> None:
    for offset in range((end - begin) // 2):
        sequence[begin + offset], sequence[end - 1 - offset] = sequence[end - 1 - offset], sequence[begin + offset]
