import json
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop import Packet, Stream, Traffic
from blockshop.network import PlanInterrupted
from tests.network.traffic import NS, replay

GIGA = 10**9


def least(traffic, **options):
    return bs.plan(traffic, rate="least", **{"time_limit": None, "iterations": 3000, "workers": 1} | options)


def fits_in_some_order(packets, channel_of, rate, tuning):
    """Every order of whole packets, each as early as it can go, in exact seconds."""
    for order in permutations(packets):
        free, last = {}, {}
        for packet in order:
            channels = {channel_of[node] for node in packet.destinations}
            ready = free.get(packet.source, 0) + tuning * (last.get(packet.source, channels) != channels)
            end = max(packet.release, ready, *(free.get(name, 0) for name in channels)) + 8 * packet.bytes / rate
            if end > packet.deadline:
                break
            free |= dict.fromkeys([packet.source, *channels], end)
            last[packet.source] = channels
        else:
            return True
    return False


@st.composite
def due_packets(draw):
    packets = []
    for number in range(draw(st.integers(1, 4))):
        to = draw(st.lists(st.sampled_from("xyz"), min_size=1, max_size=2, unique=True))
        release, window = draw(st.integers(0, 30)) * NS, draw(st.integers(20, 60)) * NS
        source, size = draw(st.sampled_from("ab")), draw(st.integers(1, 9))
        packets.append(Packet(f"p{number}", source, to, size, release, release + window))
    return Traffic(packets)


@settings(max_examples=7)
@given(due_packets(), st.sampled_from([None, 2]), st.sampled_from([0, 5]))
def test_the_rate_found_fits_and_the_one_too_slow_fits_in_no_order_on_no_assignment(traffic, channels, pause):
    plan = least(traffic, channels=channels, tuning=pause * NS, splitting="none")
    found, too_slow, _ = plan.least_rate
    assert replay(traffic, plan.transmissions, plan.receivers, found, pause * NS) == []
    for choice in product(range(2), repeat=3) if channels else [range(3)]:
        assert not fits_in_some_order(traffic.packets, dict(zip("xyz", choice, strict=True)), too_slow, pause * NS)
    assert found <= too_slow * Fraction(1001, 1000)


def test_a_fit_that_rounding_would_spoil_is_found():
    plan = least(Traffic(Packet(name, name, ["r"], 1000, deadline="8 us") for name in "abc"))
    assert plan.least_rate[:2] == (3 * GIGA, 2_999_000_000)
    assert plan.summary().startswith(
        "least rate   3 Gb/s, the least possible, to four figures\ntoo slow     2.999 Gb/s or less: packets a, b and c"
    )


def test_streams_need_room_for_their_periods_as_well_as_their_load(tmp_path):
    streams = [Stream("a", "s", ["r"], 100, "2 us", "free", jitter=0), Stream("b", "t", ["r"], 150, "3 us", jitter=0)]
    plan = least(Traffic(streams))  # their load is 800 Mb/s, but both must fit in 1 us
    assert (plan.least_rate[:2], plan.fits, plan.faults()) == ((2 * GIGA, 1_999_000_000), True, [])
    assert plan.result.algorithm != "initial"
    bs.write(plan, tmp_path / "plan.json")
    again = bs.read_plan(tmp_path / "plan.json")
    assert again.least_rate == plan.least_rate
    assert list(again.facts())[:2] == ["least rate", "too slow"]
    assert json.loads((tmp_path / "plan.json").read_text())["network"]["rate"] == "2 Gb/s"


def test_the_bound_for_chosen_wavelengths_is_for_every_assignment():
    streams = [Stream(node, node.upper(), [node], 125, "1 us") for node in "abc"]
    found, too_slow, proof = least(Traffic(streams), channels=2).least_rate
    assert (found, too_slow) == (2 * GIGA, 1_999_000_000)
    assert proof.startswith("every assignment to 2 channels fails")


def test_kept_streams_stay_where_they_are():
    old = bs.plan(Traffic([Stream("a", "s", ["r"], 125, "4 us", "2 us")]), rate="1 Gb/s")
    plan = least(Traffic([Stream("b", "t", ["r"], 375, "4 us", deadline="3 us")]), keep=old, iterations=100)
    assert plan.least_rate.found == 1_500_000_000
    assert {repeat.stream: repeat.start for repeat in plan.repeats} == {"a": 2000 * NS, "b": 0}


def test_no_rate_is_enough_when_retuning_alone_fills_the_period():
    plan = least(Traffic(Stream(node, "s", [node], 1, "10 us") for node in "ab"), tuning="5 us", lasers=1)
    assert (plan.result.status, plan.least_rate.found) == ("infeasible", None)
    assert plan.facts()["least rate"] == "none: no rate is enough"
    assert "2 retunings" in plan.facts()["too slow"]


def test_a_deadline_that_hardly_binds_has_no_bound():
    plan = least(Traffic([Packet("p", "s", ["r"], 1, deadline="100 s")]))
    assert plan.least_rate[:2] == (1, None)
    assert plan.facts()["least rate"] == "1 b/s, and lower rates are not tried"


def test_with_no_time_there_is_still_a_plan_and_a_bound():
    traffic = Traffic(Packet(name, name, ["r"], 1000, deadline="8 us") for name in "abc")
    plan = least(traffic, time_limit=0, iterations=None)
    assert plan.least_rate.too_slow < 3 * GIGA <= plan.least_rate.found < 100 * GIGA


@pytest.mark.parametrize(
    ("deadline", "options", "cause"),
    [
        (None, {}, "nothing limits the line rate"),
        ("1 us", {"algorithm": "srds"}, "srds takes no account of deadlines"),
        ("1 us", {"initial": bs.Schedule([])}, "an initial plan is for one line rate"),
        ("1 us", {"receivers": {"q": "red"}}, "no wavelength for r"),
    ],
)
def test_what_cannot_be_answered_is_refused_by_name(deadline, options, cause):
    with pytest.raises(bs.InputError, match=cause):
        least(Traffic([Packet("p", "s", ["r"], 1, deadline=deadline)]), **options)


def test_ctrl_c_brings_out_the_lowest_rate_so_far():
    def interrupt(plan):
        raise KeyboardInterrupt

    with pytest.raises(PlanInterrupted) as caught:
        least(Traffic([Packet("p", "s", ["r"], 125, deadline="1 us")]), on_improvement=interrupt)
    found, too_slow, _ = caught.value.plan.least_rate
    assert too_slow < GIGA < found < 2 * GIGA
    assert caught.value.plan.frame_length <= 1000 * NS
