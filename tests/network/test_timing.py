import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import InputError, Packet, Traffic
from blockshop.model.validation import NO_DEADLINE
from blockshop.network.hardware import Hardware
from blockshop.network.timing import in_ticks
from blockshop.network.units import parse_time
from tests.network.traffic import NS, traffics


def listed(timing):
    return timing._replace(**{name: getattr(timing, name).tolist() for name in ("duration", "release", "deadline")})


def timing_of(sizes, rate, tuning="0", guard="0", **times):
    traffic = Traffic(Packet(f"p{number}", "A", ["B"], size, **times) for number, size in enumerate(sizes))
    return listed(in_ticks(traffic, Hardware.of(rate=rate, tuning=tuning, guard=guard)))


@pytest.mark.parametrize(
    ("sizes", "rate", "tuning", "guard", "tick", "durations"),
    [
        ([8, 64], "8Gbps", "0", "0", "8 ns", [1, 8]),
        ([64, 1500], "10Gbps", "50ns", "5ns", "0.2 ns", [281, 6025]),
        ([1, 2], "25.6Gbps", "0", "0", "312.5 ps", [1, 2]),
        ([3, 9], "3Gbps", "0", "0", "8 ns", [1, 3]),
        ([125], "1Mbps", "3ms", "0", "1 ms", [1]),
    ],
)
def test_known_ticks(sizes, rate, tuning, guard, tick, durations):
    timing = timing_of(sizes, rate, tuning, guard)
    assert (timing.tick, timing.duration, timing.rounded) == (tick, durations, False)


@given(traffics(timed=True), st.sampled_from([10**9, 10**10, 25 * 10**9]), st.integers(0, 99), st.integers(0, 9))
def test_the_tick_is_exact_and_none_coarser_is(traffic, rate, tuning, guard):
    timing = listed(in_ticks(traffic, Hardware.of(rate=rate, tuning=tuning * NS, guard=guard * NS)))
    tick, packets = parse_time(timing.tick), traffic.packets
    assert [ticks * tick for ticks in timing.duration] == [Fraction(8 * p.bytes, rate) + guard * NS for p in packets]
    assert [ticks * tick for ticks in timing.release] == [packet.release for packet in packets]
    assert [None if ticks == NO_DEADLINE else ticks * tick for ticks in timing.deadline] == [
        p.deadline for p in packets
    ]
    assert timing.tuning * tick == tuning * NS
    assert math.gcd(timing.tuning, *timing.duration, *timing.release, *set(timing.deadline) - {NO_DEADLINE}) == 1


def test_rounding_is_to_the_safe_side_and_is_announced():
    timing = timing_of([1], "3Gbps", tuning="0.1ps", release="1.5ps", deadline="9999.9ps")
    assert timing == ("0.001 ns", [2667], [2], [9999], 1, True, 0)


def test_a_huge_deadline_is_none_and_leaves_the_tick_alone():
    timing = timing_of([8], "8Gbps", deadline="9999999999999999999ns")
    assert (timing.tick, timing.deadline) == ("8 ns", [NO_DEADLINE])


def test_a_capture_too_late_for_its_tick_counts_from_its_first_second():
    timing = timing_of([1], "10Gbps", release="1700000000.000000003s", deadline="1700000001s")
    assert timing == ("200 ps", [4], [15], [5 * 10**9], 0, False, 1_700_000_000)


def test_a_frame_too_long_for_its_tick_is_refused():
    with pytest.raises(InputError, match="check the sizes"):
        timing_of([1, 10**30], "10Gbps")
