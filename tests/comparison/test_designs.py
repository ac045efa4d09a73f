from itertools import pairwise, product

import pytest
from hypothesis import given, settings

import blockshop as bs
from blockshop import Packet, Traffic
from blockshop.comparison import compare_designs
from blockshop.search.budget import Budget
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


def frames(plans):
    return {choice: plan.frame_length / NS for choice, plan in plans.items()}


def test_what_each_laser_buys_and_which_end_should_tune():
    traffic = Traffic([Packet("p", "s", ["a", "b", "c", "d"], 10)])
    comparison = compare_designs(traffic, rate="8Gbps", tuning="3ns", wavelengths=[], equipment=True, **QUICK)
    assert frames(comparison.lasers) == {1: 49, 2: 23, 3: 23, None: 10}
    assert frames(comparison.tunable) == {"senders": 10, "receivers": 10}
    assert "53.1%" in comparison.summary()
    assert [(row["question"], row["lasers"], row["tunable"]) for row in comparison.records()[-3:]] == [
        ("lasers", None, "senders"),
        ("tunable", None, "senders"),
        ("tunable", None, "receivers"),
    ]


def test_every_row_is_planned_on_the_hardware_given():
    traffic = Traffic([Packet("p", "s", ["a", "b"], 10)])
    star = {"overhead": 5, "lasers": 1, "distances": {"s": "100 ns", "a": "0 m", "b": "0 m"}}
    comparison = compare_designs(traffic, rate="8Gbps", **star, equipment=True, **QUICK)
    assert comparison.sending["none"].result.status == "infeasible"
    assert frames(comparison.lasers) == {1: 130, None: 115}
    assert [plan.frame_length / NS for plan, _ in comparison.wavelengths.values()] == [115, 115]


@pytest.mark.parametrize("rate", ["least", "1.6 Gb/s"])
def test_streams_are_compared_by_their_least_rate(rate):
    traffic = Traffic([bs.Stream("v", "s", ["a", "b"], 125, "1 us")])
    comparison = compare_designs(traffic, rate=rate, wavelengths=[1], equipment=True, **QUICK)
    least = {design: rates.found / 10**9 for design, rates in comparison.least_rates.items()}
    assert {design for design, rate in least.items() if rate != 1} == {("sending", "copies"), ("lasers", 1)}
    assert (least["lasers", 1], comparison.gain("copies")) == (2, 0.5)
    copies = comparison.records()[2]
    assert (copies["least_rate_bps"], copies["too_slow_bps"]) == (2e9, 1.999e9)
    assert ("does not fit" in comparison.summary()) == (copies["status"] == "infeasible") == (rate != "least")


def test_a_capture_is_compared_from_its_first_packet():
    traffic = Traffic([Packet("p", "s", ["a", "b"], 10, "1700000000 s")])
    assert compare_designs(traffic, rate="8Gbps", wavelengths=[], **QUICK).gain("copies") == 0.5


def test_rows_for_which_no_time_is_left_are_named(monkeypatch):
    plans = []
    monkeypatch.setattr(Budget, "seconds", property(lambda _: 10.0 * len(plans)))
    traffic = random_traffic(10, 9, 3)
    options = {"wavelengths": range(1, 8), "time_limit": 45, "iterations": 0, "workers": 1}
    comparison = compare_designs(traffic, rate="8Gbps", **options, on_progress=plans.append)
    assert list(comparison.wavelengths) == [1, 2]
    assert comparison.summary().endswith("Not planned, for lack of time: wavelengths 3-7.")
    skipped = [row["wavelengths"] for row in comparison.records() if row["status"] == "skipped"]
    assert sorted(skipped) == [3, 4, 5, 6, 7]
