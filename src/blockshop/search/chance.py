"""Random numbers for kernels. The state is one word in an array, and no step overflows, compiled or not."""

import hashlib

import numpy as np

from blockshop.jit import inline_kernel
from blockshop.model.arrays import Ints


def generator(seed: int, stream: str) -> Ints:
    """A generator state. Each stream of a seed is unrelated to the others."""
    digest = hashlib.blake2s(f"{seed}/{stream}".encode(), digest_size=4).digest()
    return np.array([int.from_bytes(digest) or 1], dtype=np.int64)


@inline_kernel
def below(state: Ints, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`, which is at most 2^31. This is xorshift32."""
    word: int = state[0]
    word ^= (word << 13) & 0xFFFFFFFF
    word ^= word >> 17
    word ^= (word << 5) & 0xFFFFFFFF
    state[0] = word
    return (word * limit) >> 32
