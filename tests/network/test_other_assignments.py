import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop import Packet, Traffic
from tests.network.traffic import NS, replay, traffics

QUICK = {"rate": "8Gbps", "time_limit": None, "iterations": 3000, "workers": 1}


@settings(max_examples=40)
@given(
    traffics(packets=4, nodes=5, timed=True), st.sampled_from([0, 40 * NS]), st.sampled_from(["senders", "receivers"])
)
def test_a_small_result_is_that_of_the_best_of_all_assignments(traffic, tuning, tunable):
    side, nodes = ("receivers", traffic.receivers) if tunable == "senders" else ("senders", traffic.senders)
    given = ({side: dict(zip(nodes, ("a", *rest), strict=True))} for rest in product("ab", repeat=len(nodes) - 1))
    frames = [
        bs.plan(traffic, tuning=tuning, tunable=tunable, **one, **QUICK).frame_length or math.inf for one in given
    ]
    plan = bs.plan(traffic, tuning=tuning, tunable=tunable, channels=2, **QUICK)
    assert (plan.frame_length or math.inf) == min(frames)
    assert plan.facts()["status"].endswith(" every assignment to 2 channels")


def test_a_deadline_is_met_by_a_heavier_assignment():
    urgent = [Packet("a", "pump", ["ash"], 1000, deadline="1us"), Packet("b", "valve", ["birch"], 1000, deadline="1us")]
    plan = bs.plan(Traffic([*urgent, Packet("c", "fan", ["cedar"], 2000)]), channels=2, **QUICK)
    assert (plan.frame_length, plan.facts()["status"]) == (3000 * NS, "optimal for every assignment to 2 channels")
    assert plan.receivers["ash"] != plan.receivers["birch"]


def test_among_many_receivers_each_senders_own_are_put_together():
    traffic = Traffic(Packet(f"p{n}", f"s{n // 6}", [f"r{n}"], 100) for n in range(18))
    plan = bs.plan(traffic, channels=3, tuning="5us", **QUICK)
    assert (plan.frame_length, plan.retunings) == (600 * NS, 0)
    assert plan.facts()["status"] == "optimal for every assignment to 3 channels"
    assert replay(traffic, plan.transmissions, plan.receivers, 8 * 10**9, 5000 * NS) == []


def test_among_many_receivers_the_urgent_are_kept_apart():
    urgent = [Packet(f"u{n}", f"s{n}", [f"a{n}"], 10, deadline="10ns") for n in range(8)]
    traffic = Traffic([*urgent, *(Packet(f"p{n}", f"t{n}", [f"b{n}"], 100 + 31 * n) for n in range(12))])
    plan = bs.plan(traffic, channels=8, **QUICK)
    assert len({plan.receivers[f"a{n}"] for n in range(8)}) == 8
    assert replay(traffic, plan.transmissions, plan.receivers, 8 * 10**9) == []


def test_what_is_not_proved_of_every_assignment_is_not_said():
    traffic = Traffic(Packet(f"p{n}", f"s{n}", [f"r{n}"], 10, deadline="25ns") for n in range(17))
    plan = bs.plan(traffic, channels=8, **QUICK)
    assert plan.facts()["status"] == "infeasible with every assignment to 8 channels"
    late = [Packet(f"q{n}", f"t{n}", [f"r{n}"], 1, release="1us") for n in range(17)]
    plan = bs.plan(Traffic([*traffic.packets, *late]), channels=8, **QUICK | {"time_limit": 0.3})
    assert plan.facts()["status"] == "infeasible with this wavelength assignment"


@pytest.mark.parametrize("channels", [None, 3])
def test_kept_streams_keep_their_wavelengths_and_frequencies(channels):
    old = [bs.Stream("s", "A", ["m"], 10, "1us"), bs.Stream("t", "A", ["z"], 10, "1us")]
    kept = bs.plan(Traffic(old), channels=channels, **QUICK)
    plan = bs.plan(Traffic([*old, bs.Stream("u", "B", ["b"], 10, "1us")]), channels=channels, keep=kept, **QUICK)
    assert set(kept.channels) < set(plan.channels)
    assert len({channel.frequency_thz for channel in plan.channels}) == 3
    assert bs.plan(Traffic(old), keep=plan, **QUICK).receivers == plan.receivers
