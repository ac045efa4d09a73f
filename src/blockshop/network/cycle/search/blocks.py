"""Taking a group of one copy's operations off the board, the starts that their stream allows, and putting them back."""

from blockshop.jit import inner_kernel
from blockshop.network.cycle.search.board import Board, Layout


@inner_kernel
def lift(layout: Layout, board: Board, operation: int, whole: bool) -> int:
    """Make `board.group` of an operation, or of its `whole` block, and return its size."""
    copy, head, size = layout.copy[operation], board.head[operation], 0
    for other in range(layout.first_of_copy[copy], layout.first_of_copy[copy + 1]):
        if other == operation or (whole and board.head[other] == head):
            board.group[size], board.head[other], board.width[other] = other, -1, 0
            size += 1
    _appoint_head(layout, board, copy, head)
    return size


@inner_kernel
def put(layout: Layout, board: Board, size: int, start: int, host: int) -> None:
    """Set the group down in the block of the head `host`, or with a host of -1 as a block of its own."""
    head = board.group[0] if host < 0 else host
    for place in range(size):
        operation = board.group[place]
        board.start[operation], board.phase[operation], board.head[operation] = start, start % layout.beat, head
    _appoint_head(layout, board, layout.copy[head], head)


@inner_kernel
def _appoint_head(layout: Layout, board: Board, copy: int, former: int) -> None:
    head = -1
    for other in range(layout.first_of_copy[copy], layout.first_of_copy[copy + 1]):
        if board.head[other] == former:
            board.width[other], board.label[other] = 0, 0
            head = other if head < 0 else head
            board.head[other] = head
            board.width[head] += 1
            board.label[head] ^= layout.code[other]


@inner_kernel
def allowed(layout: Layout, board: Board, size: int, hurried: bool) -> tuple[int, int]:
    """The first and last start at which the group keeps its stream's deadline, jitter and order.

    Only what is on the board counts. A `hurried` group may not start before the rest of its stream either, as that
    would add to the jitter or, with a free offset, to the latency.
    """
    operation = board.group[0]
    flow, copy = layout.flow[operation], layout.copy[operation]
    first, copies, slack = layout.first_of_flow[flow], layout.copies[flow], layout.slack[flow]
    fanout = layout.first_of_copy[copy + 1] - layout.first_of_copy[copy]
    length, spare = copies * layout.period[flow], layout.period[flow] - layout.duration[operation]
    low, high, least = 0, slack, board.start[operation] - layout.origin[operation]
    if layout.is_free[flow]:  # the offset will be the least lag
        low, high = 0, length - 1
        if size < copies * fanout:
            low, high = -2 * length, 3 * length
            for other in range(first, first + copies * fanout):
                if board.head[other] >= 0:
                    lag = board.start[other] - layout.origin[other]
                    low, high, least = max(low, lag - slack), min(high, lag + slack), min(least, lag)
        if hurried:
            low, least = max(low, least), board.start[operation] - layout.origin[operation]
    for place in range(size if copies > 1 else 0):
        soonest = least
        for ahead in range(1, copies):
            other = first + (board.group[place] - first + ahead * fanout) % (copies * fanout)
            if board.head[other] >= 0:
                lag = board.start[other] - layout.origin[other]
                low = max(low, lag - min(layout.jitter[flow], (copies - ahead) * spare))
                high = min(high, lag + min(layout.jitter[flow], ahead * spare))
                soonest = min(soonest, lag)
        if hurried:
            low = max(low, soonest)
    return layout.origin[operation] + low, layout.origin[operation] + high
