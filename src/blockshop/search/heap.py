"""A binary heap that knows where each member is, so that any member can be moved or removed."""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.problem import Records, record

ENTRY = record("key tie member")


@inner_kernel
def settle(heap: Records, place: Ints, first: int, size: int, hole: int, key: int, tie: int, member: int) -> None:
    """Put an entry into the heap `heap[first : first + size]`, of which position `hole` is vacant."""
    while True:
        other = (hole - 1) >> 1
        if hole == 0 or not _precedes(key, tie, heap[first + other].key, heap[first + other].tie):
            other = 2 * hole + 1
            if other >= size:
                break
            if other + 1 < size:
                left, right = heap[first + other], heap[first + other + 1]
                other += 1 if _precedes(right.key, right.tie, left.key, left.tie) else 0
            if not _precedes(heap[first + other].key, heap[first + other].tie, key, tie):
                break
        heap[first + hole] = heap[first + other]
        place[heap[first + hole].member] = hole
        hole = other
    entry = heap[first + hole]
    entry.key, entry.tie, entry.member = key, tie, member
    place[member] = hole


@inline_kernel
def _precedes(key: int, tie: int, other_key: int, other_tie: int) -> bool:
    return key < other_key or (key == other_key and tie < other_tie)
