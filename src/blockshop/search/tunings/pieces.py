"""The ways of sending each set that are worth a thought: few, though a set of k machines has 2^k subsets.

Of the best families, take one with the fewest parts. A set that the lasers allow to go whole is then not split

- with a part that no other set uses, since the whole set could take that member's place;
- into so many parts that the resending costs a tuning time, since that would pay for the whole set.

A demand that still has too many pieces is relaxed, so that its least loss can only fall. Its widest sets become
**loose**: their parts may overlap, so a member that only they use may as well be all that its users have in common.
Failing that, sets are left out.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, combinations
from math import comb
from typing import NamedTuple

from blockshop.search.tunings.demand import Demand, Set, bits

MOST_PIECES = 12_000  # the first linear program then takes a few seconds
_BITS_PER_PIECE = 2  # each bit of a set is a row of the program
_SUBSETS_PER_PIECE = 8  # how many more may be listed, since most will turn out to have one user


class Pieces(NamedTuple):
    """A piece is a part of its set, or both parts where a third would not pay."""

    of: dict[Set, list[tuple[Set, ...]]]
    loose: frozenset[Set]
    effort: int


def pieces_of(demand: Demand, most: int = MOST_PIECES) -> Pieces:
    """At most `most` pieces, of a demand that is relaxed no more than it has to be."""
    kept = sorted(demand.work, key=lambda wanted: (_subset_count(demand, wanted), -demand.work[wanted]))[:most]
    effort = 0
    while sum(map(int.bit_count, kept)) > _BITS_PER_PIECE * most:
        kept = kept[: len(kept) * 9 // 10]
    while True:
        strict, room = len(kept), _SUBSETS_PER_PIECE * most
        listed = sum(_subset_count(demand, wanted) for wanted in kept)
        while True:
            while listed > room:
                strict -= 1
                listed -= _subset_count(demand, kept[strict])
            loose = [wanted for wanted in kept[strict:] if demand.fewest_parts(wanted) == 1]
            effort += 100 * listed
            common = _intersections(loose, most // 4)
            if common is None:
                break
            pieces = _worthwhile(demand, kept[:strict], loose, common)
            if sum(map(len, pieces.values())) <= most:
                return Pieces(pieces, frozenset(loose), effort)
            if not strict:
                break
            room = listed // 2
        kept = kept[: len(kept) * 2 // 3]


def _is_never_split(demand: Demand, wanted: Set) -> bool:
    return demand.fewest_parts(wanted) == 1 and demand.work[wanted] >= demand.tuning


def _subset_count(demand: Demand, wanted: Set) -> int:
    """How many `_subsets` there are, or at least a million if there are more."""
    width = wanted.bit_count()
    if _is_never_split(demand, wanted):
        return 1
    return sum(comb(width, size) for size in range(1, min(width, demand.widest, 20) + 1))


def _subsets(demand: Demand, wanted: Set) -> list[Set]:
    if _is_never_split(demand, wanted):
        return [wanted]
    singles = list(bits(wanted))
    sizes = range(1, min(len(singles), demand.widest) + 1)
    return list(map(sum, chain.from_iterable(combinations(singles, size) for size in sizes)))


def _intersections(sets: list[Set], most: int) -> set[Set] | None:
    """What any one or more of the sets have in common, or None if those are more than `most`."""
    found: set[Set] = set()
    for wanted in sets:
        found |= {wanted, *(wanted & other for other in found)} - {0}
        if len(found) > most:
            return None
    return found


def _worthwhile(
    demand: Demand, strict: list[Set], loose: list[Set], common: set[Set]
) -> dict[Set, list[tuple[Set, ...]]]:
    """Strike out parts with one user, until none is left: each may take with it the other half of a piece."""
    parts = {wanted: _subsets(demand, wanted) for wanted in strict}
    known = common.union(*parts.values())
    for wanted in loose:
        parts[wanted] = [wanted] if _is_never_split(demand, wanted) else [p for p in known if p & wanted == p]
    must_split = {wanted for wanted in strict if demand.fewest_parts(wanted) > 1}
    halved = {wanted for wanted in strict if 2 * demand.work[wanted] >= demand.tuning} - must_split

    def shared(wanted: Set, users: Counter[Set]) -> Iterator[Set]:
        for part in parts[wanted]:
            is_needed = part == wanted or wanted in must_split
            if is_needed or (users[part] > 1 and (wanted not in halved or users[wanted ^ part] > 1)):
                yield part

    while True:
        users = Counter(chain.from_iterable(parts.values()))
        parts = {wanted: list(shared(wanted, users)) for wanted in parts}
        if sum(map(len, parts.values())) == users.total():
            break
    pieces: dict[Set, list[tuple[Set, ...]]] = {wanted: [(part,) for part in parts[wanted]] for wanted in parts}
    for wanted in halved:
        pieces[wanted] = [(wanted,), *((part, wanted ^ part) for part in parts[wanted] if part < wanted ^ part)]
    return pieces
