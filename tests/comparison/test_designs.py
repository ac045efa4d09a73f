from itertools import pairwise, product

import pytest
from hypothesis import given, settings

import blockshop as bs
from blockshop import Packet, Traffic
from blockshop.comparison import compare_designs
from tests.brute_force import optimum
from tests.network.traffic import NS, random_traffic, replay, traffics

QUICK = {"time_limit": None, "iterations": 2000, "workers": 1}


def test_the_gains_on_a_triangle():
    """Any two of the packets meet on a channel, so unsplit they go one after another."""
    packets = [
        Packet("x", "X", ["a", "b", "b2"], 10),
        Packet("y", "Y", ["b", "c"], 10),
        Packet("z", "Z", ["a", "c"], 10),
    ]
    receivers = {"a": "1", "b": "2", "b2": "2", "c": "3"}
    comparison = compare_designs(Traffic(packets), rate="8Gbps", receivers=receivers, **QUICK)
    frames = [(row["sending"], row["wavelengths"], row["frame_ns"]) for row in comparison.records()]
    assert frames[:3] == [("free", 3, 20), ("none", 3, 30), ("copies", 3, 30)]
    assert frames[3:] == [("free", 1, 30), ("free", 2, 30), ("free", 3, 20), ("free", 4, 20)]
    assert comparison.gain("none") == pytest.approx(1 / 3)
    assert "33.3%" in comparison.summary()


@settings(max_examples=12)
@given(traffics(packets=3, nodes=4))
def test_no_assignment_has_a_frame_under_the_floor(traffic):
    link = {"rate": "8Gbps", "tuning": "3ns"}
    plan, floor = compare_designs(traffic, **link, wavelengths=[2], **QUICK).wavelengths[2]
    for channels in product("xy", repeat=len(traffic.receivers)):
        receivers = dict(zip(traffic.receivers, channels, strict=True))
        other = bs.plan(traffic, **link, receivers=receivers, algorithm="dispatch", time_limit=0)
        assert floor <= optimum(other.instance) * other.tick
    assert floor <= plan.frame_length


@pytest.mark.parametrize("tuning", [0, 3000 * NS])
def test_a_short_search_never_makes_more_freedom_look_worse(tuning):
    traffic = random_traffic(40, 9, 3)
    comparison = compare_designs(traffic, rate="8Gbps", tuning=tuning, time_limit=None, iterations=0, workers=1)
    assert min(comparison.gain("none"), comparison.gain("copies")) >= 0
    free = comparison.sending["free"]
    assert replay(traffic, free.transmissions, free.receivers, 8 * 10**9, tuning) == []
    assert list(comparison.wavelengths) == list(range(1, 10))
    frames = [provision.plan.frame_length for provision in comparison.wavelengths.values()]
    assert all(fewer >= more for fewer, more in pairwise(frames))
