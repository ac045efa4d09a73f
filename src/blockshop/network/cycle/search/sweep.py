"""The cheapest start for a group, given its neighbours.

Each forbidden stretch adds a tent to the cost, so the least cost lies at the foot of a tent or an end of the window.
The sweep sorts the tents' corners and walks along them, keeping the cost and its slope.
"""

from blockshop.jit import inner_kernel
from blockshop.model.arrays import Ints
from blockshop.network.cycle.search.board import MOST_STRETCHES
from blockshop.network.cycle.search.neighbours import TOLL
from blockshop.search.chance import below
from blockshop.search.problem import Record, Records

_LEAST_COST = 1e-300  # of a clash, whatever rounding has done to the sum
_FEW_STRETCHES = 100
_STEPS = 2**30


@inner_kernel
def within(chance: Ints, most: int) -> int:
    """A whole number from 0 to `most`, which may be very large."""
    return min(most, int((most + 1) * (below(chance, _STEPS) / _STEPS)))


@inner_kernel
def window(near: Records, count: int, low: int, high: int, chance: Ints, roams: bool) -> tuple[int, int]:
    """A part of `low` to `high` that is quick to sweep: the first, or for a group that `roams`, any."""
    density = 0.0
    for place in range(count):
        if near[place].span <= near[place].step:
            density += 1.0 / near[place].step
    most = (_FEW_STRETCHES if roams and below(chance, 8) else MOST_STRETCHES) + count // 2
    if (high - low) * density <= most:
        return low, high
    length = int(most / density)
    if roams:  # either end must be as likely to be seen as the middle
        low += max(0, min(within(chance, high - low + length) - length, high - low - length))
    return low, min(high, low + length)


@inner_kernel
def cheapest(
    near: Records, corners: Records, buckets: Ints, state: Record, count: int, low: int, high: int, fold: int
) -> tuple[int, float]:
    """The best start from `low` to `high`, and its cost. Among free starts it is the least modulo `fold`."""
    toll, half = TOLL * state.typical, len(corners) // 2
    size, cost, slope, inside = _list_corners(near, corners, count, low, high, toll)
    _sort(corners, buckets, size, 4 * (high - low) + 1)
    state.effort += size + 2 * count
    best, least, at = low, float("inf"), 0
    for place in range(half, half + size):
        key, weight = corners[place].key, corners[place].weight
        cost += slope * ((key >> 1) - at) / 2
        slope, at = slope + weight, key >> 1
        if weight < 0:
            continue
        if not key & 1:
            cost, inside = cost - toll * weight, inside - 1
        here = max(cost, _LEAST_COST) if inside else 0.0
        if here < least or (inside == 0 and (low + at // 2) % fold < best % fold):
            best, least = low + at // 2, here
        if key & 1 and weight:
            cost, inside = cost + toll * weight, inside + 1
    return best, least


@inner_kernel
def _list_corners(
    near: Records, corners: Records, count: int, low: int, high: int, toll: float
) -> tuple[int, float, float, int]:
    """List the corners in the window. Returns how many, and the cost, slope and number of tents as it opens.

    A key is twice the half ticks since `low`, plus 1 where a tent opens, so that at one moment tents close first.
    A weight is the change of slope. The ends of the window are tents that open and weigh nothing.
    """
    length = high - low
    corners[0].key, corners[0].weight, corners[1].key, corners[1].weight = 1, 0.0, 4 * length + 1, 0.0
    size, cost, slope, inside = 2, 0.0, 0.0, 0
    for place in range(count):
        span, step, weight = near[place].span, near[place].step, near[place].weight
        if span > step:  # every start is forbidden
            cost, inside = cost + weight * (span // 2 + toll), inside + 1
            continue
        opens = (near[place].low + span - low - 1) % step + 1 - span
        while opens < length:
            peak = 2 * opens + span
            if opens >= 0:
                corners[size].key, corners[size].weight = 4 * opens + 1, weight
                size += 1
            else:
                cost, inside = cost + weight * (min(-opens, opens + span) + toll), inside + 1
                slope += weight if peak >= 0 else -weight
            if 0 <= peak <= 2 * length:
                corners[size].key, corners[size].weight = 2 * peak, -2 * weight
                size += 1
            if opens + span <= length:
                corners[size].key, corners[size].weight = 4 * (opens + span), weight
                size += 1
            opens += step
    return size, cost, slope, inside


@inner_kernel
def _sort(corners: Records, buckets: Ints, size: int, largest: int) -> None:
    """Deal the corners into about as many buckets. None is then farther from its place than a bucket is full."""
    shift, gap, half = 0, 0, len(corners) // 2
    while largest >> shift >= 2 * size:
        shift += 1
    for place in range((largest >> shift) + 2):
        buckets[place] = 0
    for place in range(size):
        buckets[(corners[place].key >> shift) + 1] += 1
    for place in range(1, (largest >> shift) + 2):
        gap = max(gap, buckets[place])
        buckets[place] += buckets[place - 1]
    for place in range(size):
        bucket = corners[place].key >> shift
        corners[half + buckets[bucket]] = corners[place]
        buckets[bucket] += 1
    while gap > 1:
        gap = 1 if gap < 40 else gap // 5 | 1
        for place in range(half + gap, half + size):
            key, weight, hole = corners[place].key, corners[place].weight, place
            while hole - gap >= half and corners[hole - gap].key > key:
                corners[hole] = corners[hole - gap]
                hole -= gap
            corners[hole].key, corners[hole].weight = key, weight
