"""Taking a group of one copy's operations off the board, the starts that their stream allows, and putting them back."""

from blockshop.jit import inner_kernel
from blockshop.model.arrays import Ints
from blockshop.search.problem import Records


@inner_kernel
def lift(operations: Records, group: Ints, number: int, whole: bool) -> int:
    """Make a `group` of an operation, or of its `whole` block, and return its size."""
    first, head, size = operations[number].first_of_copy, operations[number].head, 0
    for sibling in range(first, first + operations[number].fanout):
        if sibling == number or (whole and operations[sibling].head == head):
            group[size], operations[sibling].head, operations[sibling].width = sibling, -1, 0
            size += 1
    _appoint_head(operations, head)
    return size


@inner_kernel
def put(operations: Records, group: Ints, size: int, start: int, host: int, beat: int) -> None:
    """Set the group down in the block of the head `host`, or with a host of -1 as a block of its own."""
    head = group[0] if host < 0 else host
    for place in range(size):
        operation = operations[group[place]]
        operation.start, operation.phase, operation.head = start, start % beat, head
    _appoint_head(operations, head)


@inner_kernel
def _appoint_head(operations: Records, former: int) -> None:
    first, head = operations[former].first_of_copy, -1
    for sibling in range(first, first + operations[former].fanout):
        operation = operations[sibling]
        if operation.head == former:
            head = sibling if head < 0 else head
            operation.head, operation.width, operation.label = head, 0, 0
            operations[head].width += 1
            operations[head].label ^= operation.code


@inner_kernel
def allowed(operations: Records, group: Ints, size: int, hurried: bool) -> tuple[int, int]:
    """The first and last start at which the group keeps its stream's deadline, jitter and order.

    Only what is on the board counts. A `hurried` group may not start before the rest of its stream either, as that
    would add to the jitter or, with a free offset, to the latency.
    """
    one = operations[group[0]]
    first, count, length = one.first_of_flow, one.copies * one.fanout, one.copies * one.period
    low, high, own = 0, one.slack, one.start - one.origin
    if one.is_free:  # the offset will be the least lag, so lags need only lie near one another
        low, high, least = (0, length - 1, own) if size == count else (-2 * length, 3 * length, own)
        for number in range(first, first + count):
            if operations[number].head >= 0:
                lag = operations[number].start - operations[number].origin
                low, high, least = max(low, lag - one.slack), min(high, lag + one.slack), min(least, lag)
        low = max(low, least) if hurried else low
    for place in range(size if one.copies > 1 else 0):
        least, spare = own, one.period - one.duration  # by which a packet may gain on the one before it
        for ahead in range(1, one.copies):
            other = operations[first + (group[place] - first + ahead * one.fanout) % count]
            if other.head >= 0:
                lag = other.start - other.origin
                low = max(low, lag - min(one.jitter, (one.copies - ahead) * spare))
                high, least = min(high, lag + min(one.jitter, ahead * spare)), min(least, lag)
        low = max(low, least) if hurried else low
    return one.origin + low, one.origin + high
