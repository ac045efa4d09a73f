"""The few operations on flat integer arrays that NumPy lacks. All are exact: none goes through floats."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints: TypeAlias = NDArray[np.int64]


def frozen(values: ArrayLike) -> Ints:
    """A read-only copy of `values`."""
    array = np.array(values, dtype=np.int64)
    array.flags.writeable = False
    return array


def offsets(sizes: ArrayLike) -> Ints:
    """Where each of some consecutive runs begins, and last, where they all end."""
    lengths = np.asarray(sizes, dtype=np.int64)
    result = np.zeros(len(lengths) + 1, dtype=np.int64)
    lengths.cumsum(out=result[1:])
    return result


def owners(first: Ints) -> Ints:
    """For each element of the runs that `first` delimits, the number of its run."""
    return np.arange(len(first) - 1).repeat(first[1:] - first[:-1])


def spans(begin: Ints, length: Ints) -> Ints:
    """The ranges `begin[i] : begin[i] + length[i]`, one after another."""
    first = offsets(length)
    indices: Ints = np.arange(first[-1]) + (begin - first[:-1]).repeat(length)
    return indices


def sum_by(group: Ints, values: Ints, groups: int) -> Ints:
    """The total of `values` in each group."""
    totals = np.zeros(groups, dtype=np.int64)
    np.add.at(totals, group, values)
    return totals


def set_labels(members: Ints, first: Ints) -> Ints:
    """A label for the set in each run that `first` delimits. That of a union of disjoint sets is the XOR of theirs.

    Two different sets share a label with a chance of 2^-63.
    """
    codes = np.random.default_rng(0).integers(2**63, size=members.max(initial=0) + 1)
    running = np.concatenate([[0], np.bitwise_xor.accumulate(codes[members])])
    labels: Ints = running[first[1:]] ^ running[first[:-1]]
    return labels


def order_by(major: Ints, minor: Ints) -> Ints:
    """The stable order that sorts by `major`, then by `minor`."""
    count = len(major)
    if count > 64 and min(major.min(), minor.min()) >= 0:
        # Sorting values is many times faster than sorting indices, so pack keys and index into one word if they fit.
        index_bits, minor_bits = count.bit_length(), int(minor.max()).bit_length()
        key_bits = int(major.max()).bit_length() + minor_bits
        if key_bits < 64:
            key = major << minor_bits
            key |= minor
            if key_bits <= 16:
                return key.astype(np.uint16).argsort(kind="stable")  # a radix sort, in linear time
            if key_bits + index_bits >= 64:
                return key.argsort(kind="stable")
            key <<= index_bits
            key |= np.arange(count)
            key.sort()
            key &= (1 << index_bits) - 1
            return key
    return np.lexsort((minor, major))
