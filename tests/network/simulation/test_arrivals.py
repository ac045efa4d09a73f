from collections import Counter
from functools import reduce
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop.network.simulation.arrivals import RandomArrivals
from blockshop.network.simulation.packets import Packets
from blockshop.network.simulation.sizes import size_shares
from blockshop.network.simulation.star import Star


def arrivals(nodes, channels, fanouts, burst=1):
    return RandomArrivals(Star(nodes, channels, 0, 0), 60_000, fanouts, (10, 30), (0.75, 0.25), burst, 0)


def drawn(source, gap=1000):
    return reduce(Packets.followed_by, source.slices(gap, source.packets))


@given(st.data())
def test_the_work_of_a_packet_is_the_mean_over_every_sender_and_set_of_destinations(data):
    nodes = data.draw(st.integers(2, 7))
    channels, least = data.draw(st.integers(1, nodes)), data.draw(st.integers(1, nodes - 1))
    fanouts = range(least, data.draw(st.integers(least + 1, nodes)))
    chances = np.zeros(channels)
    for sender in range(nodes):
        for fanout in fanouts:
            choices = list(combinations(set(range(nodes)) - {sender}, fanout))
            for destinations in choices:
                chances[list({node % channels for node in destinations})] += 1 / (nodes * len(fanouts) * len(choices))
    source = arrivals(nodes, channels, fanouts)
    assert source.work == pytest.approx(15 * chances.sum())
    assert source.imbalance == pytest.approx(chances.max() / chances.mean())


@pytest.mark.parametrize("burst", [1, 3.5])
def test_the_packets_bring_the_promised_work_at_the_promised_pace(burst):
    source = arrivals(10, 4, range(1, 7), burst)
    packets = drawn(source)
    assert packets.number.tolist() == list(range(60_000))
    assert (np.diff(packets.arrival) >= 0).all()
    assert packets.arrival[-1] / packets.size == pytest.approx(1000, rel=0.02)
    assert (packets.duration * packets.copies).mean() == pytest.approx(source.work, rel=0.02)
    assert packets.size / len(set(packets.arrival.tolist())) == pytest.approx(burst, rel=0.02)


def test_every_set_of_other_nodes_is_as_likely():
    packets = drawn(arrivals(5, 5, range(2, 3)))
    counts = Counter(zip(packets.source.tolist(), *packets.channel.reshape(-1, 2).T.tolist(), strict=True))
    assert all(len(set(nodes)) == 3 for nodes in counts)
    assert list(counts.values()) == pytest.approx([2000] * 30, rel=0.1)


def test_another_load_has_the_same_packets_at_another_pace():
    slow, fast = (drawn(arrivals(10, 4, range(1, 7)), gap) for gap in (3000, 1000))
    assert all(np.array_equal(*pair) for pair in zip(slow[2:], fast[2:], strict=True))
    assert np.abs(slow.arrival - 3 * fast.arrival).max() < 50  # each slice rounds to a picosecond


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        (1500, {1500: 1}),
        ("4 KiB", {4096: 1}),
        ("64:1e308,128:1e308,64:1e308", {64: 2 / 3, 128: 1 / 3}),
        ("64:5e-324,128:5e-324", {64: 0.5, 128: 0.5}),
        ("64:1e308,128:1e-308", {64: 1, 128: 0}),
        ("IMIX", {64: 7 / 12, 594: 4 / 12, 1518: 1 / 12}),
        ("64:1, 1.5kB:2, 64:1", {64: 0.5, 1500: 0.5}),
    ],
)
def test_sizes(text, shares):
    assert size_shares(text) == pytest.approx(shares)
