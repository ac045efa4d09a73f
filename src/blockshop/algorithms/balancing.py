"""Balancing vectors: an order with small prefix sums, and a split into even halves.

Both give each vector a weight in [0, 1], and move the weights along null vectors, which leaves the weighted sum as
it is, while no more of them stay fractional than the vectors have entries. That move is the simplex method's pivot.
Floats only choose here: every time in a schedule comes from integer sums.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import kernel
from blockshop.model.arrays import Ints, offsets, owners, spans

Floats: TypeAlias = NDArray[np.float64]

_TOLERANCE = 1e-7
_EMPTY = -1


class _Basis(NamedTuple):
    """Independent vectors that make up for a change in another's weight. An `_EMPTY` place holds a unit vector."""

    vectors: Floats
    weight: Floats
    member: Ints
    inverse: Floats
    response: Floats

    @classmethod
    def empty(cls, vectors: Floats, weight: Floats) -> "_Basis":
        entries = vectors.shape[1]
        scaled = vectors / max(float(np.abs(vectors).max(initial=0)), 1.0)
        return cls(np.ascontiguousarray(scaled), weight, np.full(entries, _EMPTY), np.eye(entries), np.empty(entries))

    def refresh(self) -> None:
        """Invert afresh, so that rounding errors do not pile up."""
        matrix, filled = np.eye(len(self.member)), self.member != _EMPTY
        matrix[:, filled] = self.vectors[self.member[filled]].T
        self.inverse[:] = np.linalg.pinv(matrix, rcond=0.0)


def steinitz_order(vectors: Floats) -> Ints:
    """An order of vectors of d entries and sum zero, in which no prefix sum exceeds d times the longest, in any norm.

    As in Grinberg and Sevastyanov's proof, the unplaced vectors have weights that weight them to zero, and all but
    d of the weights are 1, so their plain sum is that small. The weights are lowered, and a vector whose weight
    reaches 0 takes the last free place.
    """
    count, entries = vectors.shape
    basis = _Basis.empty(vectors, np.ones(count))
    order, cursor = np.arange(count), np.array([count - 1, count, count])
    # Ties could in theory make the pivots go round in circles. The allowance is far above what they ever need.
    for _ in range(1 + count // 2):
        if _lower_weights(basis, order, cursor, 64 * (entries + 1)):
            break
        basis.refresh()
    return order


def even_split(item: Ints, entry: Ints, value: Floats, items: int, entries: int) -> Ints:
    """A side, 0 or 1, for each vector, given by its non-zero values in item order.

    In every entry, each side's sum is within `entries` / 2 of the largest values of half the total. The weights start
    at ½ and are rounded at the end. Neighbours share a weight until it proves fractional and their run is cut in
    two, so the number of moves grows only with the logarithm of the number of vectors.
    """
    first = offsets(np.bincount(item, minlength=items))
    side = np.zeros(items, dtype=np.int64)
    begin, size, weight = np.array([0]), np.array([items]), np.array([0.5])
    while size.max(initial=0) > 1:
        begin = np.column_stack([begin, begin + size // 2]).ravel()
        size, weight = np.column_stack([size // 2, size - size // 2]).ravel(), weight.repeat(2)
        length = first[begin + size] - first[begin]
        held = spans(first[begin], length)
        sums = np.bincount(owners(offsets(length)) * entries + entry[held], value[held], len(begin) * entries)
        basis = _Basis.empty(sums.reshape(len(begin), entries).astype(np.float64), weight)
        for run in range(len(begin)):
            _lower(basis, run)
        side[spans(begin, size)] = (weight > 0.5).repeat(size)
        fractional = (weight > 0) & (weight < 1) & (size > 0)
        begin, size, weight = begin[fractional], size[fractional], weight[fractional]
    return side


@kernel
def _lower_weights(basis: _Basis, order: Ints, cursor: Ints, pivots: int) -> bool:
    """Make so many pivots, each lowering the total weight, and say whether the order is finished.

    `order` begins with the vectors of weight 1, goes on with those in the basis, and ends with those placed. `cursor`
    holds the next to try, and where the second and third parts begin.
    """
    vectors, entries = basis.vectors, len(basis.member)
    place, whole, unplaced = cursor[0], cursor[1], cursor[2]
    price = np.empty(entries)
    for _ in range(pivots):
        price[:] = 0.0
        for row in range(entries):
            if basis.member[row] != _EMPTY:
                for column in range(entries):
                    price[column] += basis.inverse[row, column]
        # Lowering a weight by t lowers the total by t × gain, and the mean gain is at least 1.
        gain = 0.0
        for _ in range(whole):
            place = (place + 1) % whole
            gain = 1.0
            for column in range(entries):
                gain -= price[column] * vectors[order[place], column]
            if gain > 0.5:
                break
        if gain <= 0.5:
            return True
        entering = order[place]
        settled = _lower(basis, entering)
        whole -= 1
        order[place], order[whole] = order[whole], entering
        if settled == _EMPTY:
            continue
        held = whole
        while order[held] != settled:
            held += 1
        if basis.weight[settled] == 0.0:
            unplaced -= 1
            order[held], order[unplaced] = order[unplaced], settled
        else:
            order[held], order[whole] = order[whole], settled
            whole += 1
    cursor[0], cursor[1], cursor[2] = place, whole, unplaced
    return False


@kernel
def _lower(basis: _Basis, entering: int) -> int:
    """Lower a vector's weight, with the basis making up for it, until some weight reaches 0 or 1.

    Returns the vector with that weight. If it was in the basis, or is `_EMPTY`, the lowered one takes its place.
    """
    vectors, weight, member, inverse, response = basis
    entries = len(member)
    step, blocking = weight[entering], -1
    for row in range(entries):
        rate = 0.0
        for column in range(entries):
            rate += inverse[row, column] * vectors[entering, column]
        response[row] = rate
        if abs(rate) > _TOLERANCE:
            room = 0.0 if member[row] == _EMPTY else 1.0 - weight[member[row]] if rate > 0 else weight[member[row]]
            limit = max(room, 0.0) / abs(rate)
            if limit < step or (limit == step and blocking >= 0 and abs(rate) > abs(response[blocking])):
                step, blocking = limit, row
    weight[entering] -= step
    for row in range(entries):
        if member[row] != _EMPTY:
            weight[member[row]] += step * response[row]
    if blocking < 0:
        return entering
    leaving: int = member[blocking]
    member[blocking] = entering
    if leaving != _EMPTY:
        weight[leaving] = 1.0 if response[blocking] > 0 else 0.0
    for column in range(entries):
        inverse[blocking, column] /= response[blocking]
    for row in range(entries):
        if row != blocking and response[row] != 0.0:
            for column in range(entries):
                inverse[row, column] -= response[row] * inverse[blocking, column]
    return leaving
