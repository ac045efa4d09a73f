"""A family from the bottom up. It suits sets so wide that the linear program cannot list their parts."""

from collections import Counter
from collections.abc import Generator
from itertools import combinations
from typing import TypeAlias

from blockshop.search.stage import SECOND
from blockshop.search.tunings.demand import Demand, Set, bits

_Pair: TypeAlias = tuple[Set, Set]

_EFFORT_PER_PAIR = 80
_MOST_EFFORT = SECOND // 2  # of one round, and a quarter of that of all


def merged_members(demand: Demand) -> Generator[int, None, set[Set]]:
    """From single machines, merge the two members that gain most, wherever both are parts, for as long as that pays."""
    family, spent = {wanted: set(bits(wanted)) for wanted in demand.work}, 0
    while True:
        effort = _EFFORT_PER_PAIR * sum(len(parts) ** 2 // 2 + 1 for parts in family.values())
        spent += effort
        if effort > _MOST_EFFORT or spent > 4 * _MOST_EFFORT:
            break
        gains = _gains(demand, family)
        yield effort
        if not gains:
            break
        best = max(gains, key=gains.__getitem__)
        for parts in family.values():
            if parts.issuperset(best):
                parts.symmetric_difference_update({*best, sum(best)})
    return set().union(*family.values())


def _gains(demand: Demand, family: dict[Set, set[Set]]) -> Counter[_Pair]:
    """For each merge that pays, the resending that it saves, and the retunings for members that it leaves unused."""
    users, shared, gains = Counter[Set](), Counter[_Pair](), Counter[_Pair]()
    for wanted, parts in family.items():
        users.update(parts)
        for pair in combinations(sorted(parts), 2):
            if sum(pair).bit_count() <= demand.widest:
                shared[pair] += 1
                gains[pair] += demand.work[wanted]
    for (one, other), count in shared.items():
        unused = (users[one] == count) + (users[other] == count)
        gains[one, other] += demand.tuning * (unused - (one | other not in users))
    return +gains
