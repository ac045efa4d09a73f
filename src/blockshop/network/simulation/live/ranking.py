"""Candidates in a heap, with the most urgent on top."""

from blockshop.jit import inline_kernel
from blockshop.search.problem import Records


@inline_kernel
def sift_down(heap: Records, place: int, size: int) -> None:
    """Of two that are as urgent, the older goes above."""
    packet, urgency = heap[place].packet, heap[place].urgency
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size:
            child += int((heap[child + 1].urgency, heap[child].packet) > (heap[child].urgency, heap[child + 1].packet))
        if (urgency, heap[child].packet) > (heap[child].urgency, packet):
            break
        heap[place].packet, heap[place].urgency = heap[child].packet, heap[child].urgency
        place = child
    heap[place].packet, heap[place].urgency = packet, urgency


@inline_kernel
def retire_top(heap: Records, size: int, urgency: float) -> None:
    """Shrink the heap by one to `size`, and keep its top just past the end, with this urgency."""
    packet = heap[0].packet
    heap[0].packet, heap[0].urgency = heap[size].packet, heap[size].urgency
    heap[size].packet, heap[size].urgency = packet, urgency
    sift_down(heap, 0, size)
