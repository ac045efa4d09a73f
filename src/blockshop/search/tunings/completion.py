"""From some promising members to a whole family."""

from collections import defaultdict
from collections.abc import Iterable

from blockshop.search.tunings.demand import Demand, Family, Set, bits

_MOST_TRIES = 300  # parts tried for one set


def complete(demand: Demand, promising: Iterable[Set]) -> Family:
    """Serve the sets, narrowest first, in the cheapest way, as if the members so far were already paid for."""
    stock, family = _Stock(promising), {}
    for wanted in sorted(demand.work, key=int.bit_count):
        parts, work = _chunks(wanted, demand.widest), demand.work[wanted]
        cost = work * len(parts) + demand.tuning * sum(part not in stock for part in parts)
        parts = family[wanted] = stock.partition(wanted, most=cost // work) or parts
        for part in parts:
            stock.add(part)
    return family


def _chunks(wanted: Set, widest: int) -> tuple[Set, ...]:
    if wanted.bit_count() <= widest:
        return (wanted,)
    singles = list(bits(wanted))
    return tuple(sum(singles[begin : begin + widest]) for begin in range(0, len(singles), widest))


class _Stock:
    """Members, filed by their lowest bit."""

    def __init__(self, members: Iterable[Set]) -> None:
        self._beginning_with: dict[Set, set[Set]] = defaultdict(set)
        for member in members:
            self.add(member)

    def __contains__(self, member: Set) -> bool:
        return member in self._beginning_with[member & -member]

    def add(self, member: Set) -> None:
        self._beginning_with[member & -member].add(member)

    def partition(self, wanted: Set, most: int) -> tuple[Set, ...]:
        """The fewest members found that partition `wanted`, or none if that takes more than `most`."""
        best: tuple[Set, ...] = ()
        waiting, fewest_to_leave = [(wanted, best)], dict[Set, int]()
        for _ in range(_MOST_TRIES + wanted.bit_count()):
            if not waiting:
                break
            left, parts = waiting.pop()
            if not left and len(parts) <= most:
                best, most = parts, len(parts) - 1
            elif len(parts) < min(most, fewest_to_leave.get(left, most)):
                fewest_to_leave[left] = len(parts)
                fitting = [member for member in self._beginning_with[left & -left] if member & left == member]
                waiting += [(left ^ member, (*parts, member)) for member in sorted(fitting, key=int.bit_count)]
        return best
