"""A few packets among three senders and three channels."""

import numpy as np
from hypothesis import strategies as st

from blockshop.model.arrays import offsets, owners
from blockshop.network.simulation.packets import NEVER, unsent_packets

LASERS = st.sampled_from([NEVER, 2, 1])

# The time since the last arrival, the duration, the sender and the channels.
ROWS = st.lists(
    st.tuples(st.integers(0, 5), st.integers(1, 4), st.integers(0, 2), st.sets(st.integers(0, 2), min_size=1)),
    min_size=1,
    max_size=12,
)


def packets_of(rows):
    gaps, durations, senders, channels = zip(*rows, strict=True)
    packet, channel = owners(offsets(list(map(len, channels)))), [each for some in channels for each in some]
    return unsent_packets(np.cumsum(gaps), np.array(durations), np.array(senders), packet, np.array(channel))
