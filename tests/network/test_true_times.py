"""Neither a tick nor a clock's origin may change an answer."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop import BlockshopWarning, Packet, Traffic, formats
from tests.network.traffic import NS, replay, traffics

QUICK = {"time_limit": None, "iterations": 2000, "workers": 1}


def three_due_at(deadline):
    return Traffic(Packet(name, name, ["r"], 1000, deadline=deadline) for name in "abc")


def test_packets_that_fit_only_exactly_get_exact_ticks(tmp_path):
    traffic = three_due_at("8000 ns")
    plan = bs.plan(traffic, rate="3Gbps", **QUICK)
    assert (plan.result.status, plan.frame_length, plan.instance.tick) == ("optimal", 8000 * NS, "8000/3 ns")
    assert replay(traffic, plan.transmissions, plan.receivers, 3 * 10**9) == []
    bs.write(plan, tmp_path / "plan.json")
    back = bs.read_plan(tmp_path / "plan.json")
    assert back.transmissions == bs.plan(traffic, rate="3Gbps", initial=back, **QUICK).transmissions
    with pytest.warns(BlockshopWarning, match="cut at 6 places"):
        assert b",2666.666666,5333.333333," in formats.render(plan, ".csv")


def test_rounding_is_announced_when_it_is_used():
    with pytest.warns(BlockshopWarning, match="rounded to whole picoseconds"):
        plan = bs.plan(three_due_at("8001 ns"), rate="3Gbps", **QUICK)
    assert plan.frame_length == Fraction("8000.001") * NS


@pytest.mark.filterwarnings("ignore::blockshop.BlockshopWarning")
@given(st.lists(st.integers(1, 1500), min_size=1, max_size=5), st.sampled_from([3, 7, 9, 622]), st.integers(-1, 1))
def test_one_channel_is_infeasible_just_when_its_true_load_is_too_much(sizes, gigabits, spare):
    deadline = Fraction(8 * sum(sizes), gigabits) * NS + spare * NS / 10**5
    traffic = Traffic(Packet(f"p{n}", f"s{n}", ["r"], size, deadline=deadline) for n, size in enumerate(sizes))
    assert (bs.plan(traffic, rate=gigabits * 10**9, **QUICK).result.status == "infeasible") == (spare < 0)


@settings(max_examples=30)
@given(traffics(timed=True), st.sampled_from([1, 1_700_000_000]))
def test_a_shift_of_the_clock_shifts_the_frame(traffic, shift):
    later = Traffic(
        Packet(p.id, p.source, p.destinations, p.bytes, p.release + shift, p.deadline and p.deadline + shift)
        for p in traffic.packets
    )
    plain, shifted = (bs.plan(one, rate="10Gbps", **QUICK) for one in (traffic, later))
    assert (shifted.result.status, shifted.utilisation) == (plain.result.status, plain.utilisation)
    assert shifted.frame_length == (plain.frame_length and plain.frame_length + shift)
    if plain.frame_length:
        assert replay(later, shifted.transmissions, shifted.receivers, 10**10) == []
        start = formats.render(shifted, ".csv").split(b"\n")[1].split(b",")[2].decode()
        assert Fraction(start) / shifted.transmissions[0].start in (10**6, 10**9, 10**12)
