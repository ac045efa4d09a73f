"""The cheapest start for a group, given its neighbours.

Each forbidden stretch adds a tent to the cost, so the least cost lies at the foot of a tent or an end of the window.
The sweep sorts the tents' corners and walks along them, keeping the cost and its slope.
"""

from blockshop.jit import inline_kernel, inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.cycle.search.board import EFFORT, MOST_INTERVALS, Events, Neighbours
from blockshop.search.chance import below

_LEAST_COST = 1e-300  # of a clash, whatever rounding has done to the sum
_SHORT = 100  # stretches in a short window
_STEPS = 2**30


@inner_kernel
def window(near: Neighbours, count: int, low: int, high: int, chance: Ints, roams: bool) -> tuple[int, int]:
    """A part of `low` to `high` that is quick to sweep: the first, or for a group that `roams`, any."""
    density = 0.0
    for place in range(count):
        if near.span[place] <= near.step[place]:
            density += 1.0 / near.step[place]
    most = _SHORT if roams and below(chance, 8) else MOST_INTERVALS
    most = min(most + count // 2, MOST_INTERVALS + count)
    if (high - low) * density <= most:
        return low, high
    length = int(most / density)
    if roams:  # either end must be as likely to be seen as the middle
        begin = int((high - low + length) * (below(chance, _STEPS) / _STEPS)) - length
        low += max(0, min(begin, high - low - length))
    return low, low + length


@inner_kernel
def cheapest(
    near: Neighbours, events: Events, tally: Ints, count: int, low: int, high: int, toll: float, fold: int
) -> tuple[int, float]:
    """The best start from `low` to `high`, and its cost. Among free starts it is the least modulo `fold`."""
    size, cost, slope, inside = _corners(near, events, count, low, high, toll)
    _sort(events, size, 4 * (high - low) + 1)
    tally[EFFORT] += size + 2 * count
    best, least, at = low, float("inf"), 0
    for place in range(size):
        key, weight = events.sorted_key[place], events.sorted_weight[place]
        cost += slope * (key // 2 - at) / 2
        slope, at = slope + weight, key // 2
        if weight < 0:
            continue
        if key % 2 == 0:
            cost, inside = cost - toll * weight, inside - 1
        here = max(cost, _LEAST_COST) if inside else 0.0
        if here < least or (inside == 0 and (low + at // 2) % fold < best % fold):
            best, least = low + at // 2, here
        if key % 2 and weight:
            cost, inside = cost + toll * weight, inside + 1
    return best, least


@inline_kernel
def _corners(
    near: Neighbours, events: Events, count: int, low: int, high: int, toll: float
) -> tuple[int, float, float, int]:
    """List the corners in the window. Returns how many, and the cost, slope and number of tents as it opens.

    A key is twice the half ticks since `low`, plus 1 where a tent opens, so that at one moment tents close first.
    A weight is the change of slope. The ends of the window are tents that open and weigh nothing.
    """
    length = high - low
    events.key[0], events.weight[0], events.key[1], events.weight[1] = 1, 0.0, 4 * length + 1, 0.0
    size, cost, slope, inside = 2, 0.0, 0.0, 0
    for place in range(count):
        span, step, weight = near.span[place], near.step[place], near.weight[place]
        if span > step:
            cost, inside = cost + weight * (span // 2 + toll), inside + 1
            continue
        opens = (near.low[place] + span - low - 1) % step + 1 - span
        while opens < length:
            peak = 2 * opens + span
            if opens >= 0:
                events.key[size], events.weight[size] = 4 * opens + 1, weight
                size += 1
            else:
                cost, inside = cost + weight * (min(-opens, opens + span) + toll), inside + 1
                slope += weight if peak >= 0 else -weight
            if 0 <= peak <= 2 * length:
                events.key[size], events.weight[size] = 2 * peak, -2 * weight
                size += 1
            if opens + span <= length:
                events.key[size], events.weight[size] = 4 * (opens + span), weight
                size += 1
            opens += step
    return size, cost, slope, inside


@inline_kernel
def _sort(events: Events, size: int, largest: int) -> None:
    """Deal the corners into about as many buckets. None is then farther from its place than a bucket is full."""
    shift, fullest, bucket, keys, weights = 0, 0, events.bucket, events.sorted_key, events.sorted_weight
    while largest >> shift >= 2 * size:
        shift += 1
    for place in range((largest >> shift) + 2):
        bucket[place] = 0
    for event in range(size):
        bucket[(events.key[event] >> shift) + 1] += 1
    for place in range(1, (largest >> shift) + 2):
        fullest = max(fullest, bucket[place])
        bucket[place] += bucket[place - 1]
    for event in range(size):
        place = bucket[events.key[event] >> shift]
        keys[place], weights[place] = events.key[event], events.weight[event]
        bucket[events.key[event] >> shift] = place + 1
    gap = fullest
    while gap > 1:
        gap = 1 if gap < 40 else gap // 5 | 1
        for place in range(gap, size):
            key, weight, hole = keys[place], weights[place], place
            while hole >= gap and keys[hole - gap] > key:
                keys[hole], weights[hole] = keys[hole - gap], weights[hole - gap]
                hole -= gap
            keys[hole], weights[hole] = key, weight
