"""The numbers of a partition problem. A witness names them by value, so equal numbers stand for each other."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from numbers import Integral

from blockshop.model.errors import InputError


def positive_numbers(values: Iterable[int]) -> tuple[int, ...]:
    numbers = tuple(values)
    if not numbers:
        raise InputError("there are no numbers to partition")
    for number in numbers:
        if not isinstance(number, Integral) or number < 1:
            raise InputError(f"the numbers must be whole and positive, and {number!r} is not")
    return tuple(map(int, numbers))


def positions(chosen: Iterable[int], numbers: Sequence[int]) -> list[int]:
    """A different place in `numbers` for each of the `chosen` values."""
    unused: dict[int, list[int]] = defaultdict(list)
    for position in reversed(range(len(numbers))):
        unused[numbers[position]].append(position)
    found = []
    for value in chosen:
        if value not in unused:
            raise InputError(f"the witness has {value!r}, which is not among the numbers")
        if not unused[value]:
            raise InputError(f"the witness has {value} more often than the numbers do")
        found.append(unused[value].pop())
    return found


def positions_of_share(
    chosen: Iterable[int], numbers: Sequence[int], numerator: int, denominator: int, share: str
) -> list[int]:
    """The `positions` of the chosen values, which must make this fraction of the total. `share` is its name."""
    found = positions(chosen, numbers)
    part, total = sum(numbers[position] for position in found), sum(numbers)
    if part * denominator != total * numerator:
        raise InputError(f"the witness adds up to {part}, which is not {share} of {total}")
    return found
