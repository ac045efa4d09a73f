from datetime import timedelta
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import InputError
from blockshop.network.units import as_rate, as_seconds, format_rate, format_seconds, parse_rate, parse_size, parse_time


@pytest.mark.parametrize("text", ["50ns", " 50 ns ", "50NS", "0.05us", "0.05 µs", ".05μs", "5e4ps", "50 nanoseconds"])
def test_spellings_of_a_time(text):
    assert parse_time(text) == Fraction(50, 10**9)


def test_a_cell_s_unit_beats_its_header_s():
    assert parse_time("2", "ms") == parse_time("2 ms", "ns") == Fraction(1, 500)


@pytest.mark.parametrize(
    "text", ["10Gbps", "10 Gb/s", "10gbps", "10 GBit/s", "10G", "1.25 GB/s", "1.25GBps", "10000Mbps", "1e10 bps"]
)
def test_spellings_of_a_rate(text):
    assert parse_rate(text) == 10**10


@pytest.mark.parametrize(
    ("text", "size"), [("1500", 1500), ("30.0", 30), ("1.5 kB", 1500), ("4 KiB", 4096), ("512 bit", 64), ("2bytes", 2)]
)
def test_spellings_of_a_size(text, size):
    assert parse_size(text) == size


@pytest.mark.parametrize(
    ("parse", "text", "advice"),
    [
        (parse_time, "50", "write it as 50ns"),
        (parse_time, "-5ns", "negative"),
        (parse_time, "5 m", "not a unit of time"),
        (parse_time, "1,5 ns", "not a time"),
        (parse_time, "1e999 s", "not a time"),
        (parse_rate, "10", "no unit"),
        (parse_rate, "0Gbps", "more than 0"),
        (parse_rate, "10GBPS", "bits or bytes"),
        (parse_rate, "10 GHz", "not a unit of line rate"),
        (parse_size, "4 kb", "bits or bytes"),
        (parse_size, "1.5", "whole number"),
        (parse_size, "12 bit", "whole number"),
    ],
)
def test_refusals_say_what_to_do(parse, text, advice):
    with pytest.raises(InputError, match=advice):
        parse(text)


def test_times_and_rates_from_python():
    assert as_seconds(timedelta(microseconds=3), "guard") == as_seconds("3us", "guard") == Fraction(3, 10**6)
    assert as_seconds(0, "guard") == as_seconds("0", "guard") == 0
    assert as_rate(2.5e9) == as_rate(2_500_000_000) == 25 * 10**8
    for bare in (50, 5e-8):
        with pytest.raises(InputError, match=r"tuning: .* has no unit"):
            as_seconds(bare, "tuning")


@given(st.integers(1, 10**15), st.integers(0, 16))
def test_what_is_written_reads_back(digits, places):
    value = Fraction(digits, 10**places)
    assert parse_time(format_seconds(value)) == parse_rate(format_rate(value)) == value


@given(
    st.text("0123456789.e-+ ,/kKGbBipsnµ", max_size=9),
    st.sampled_from([parse_time, parse_rate, parse_size]),
)
def test_any_text_gives_a_quantity_or_our_error(text, parse):
    try:
        quantity = parse(text)
    except InputError:
        return
    assert quantity >= 0
