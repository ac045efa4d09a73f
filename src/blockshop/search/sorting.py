"""Sorting inside kernels. Numba's own sort takes seconds to compile."""

from blockshop.jit import inner_kernel
from blockshop.model.arrays import Ints


@inner_kernel
def sort_by(items: Ints, first: int, last: int, key: Ints) -> None:
    """Shell-sort `items[first:last]` by `key[item]`."""
    gap = last - first
    while gap > 1:
        gap = 1 if gap < 12 else gap * 4 // 9 | 1
        for position in range(first + gap, last):
            item, hole = items[position], position
            while hole - gap >= first and key[items[hole - gap]] > key[item]:
                items[hole] = items[hole - gap]
                hole -= gap
            items[hole] = item
