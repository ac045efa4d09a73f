"""The quick reader of large tables gives what the careful one gives: the same result, warnings and errors."""

import warnings
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop.formats.detect import parse
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.text import delimited

NAMES = ["a", "b", "n1", "n2", "node_with_a_long_name", "node_with_a_long_name2", "7", "10.0.0.1", "Ω", "x" * 70]
ODD_NAMES = [
    "",
    "-",
    "1.0",
    "Node",
    "Node 7",
    "'a",
    "#REF!",
    "*",
    "[a",
    "a]",
    'a"b',
    "\xa0a",
    "a\tb",
    "e\u0301",
    "Total",
]
NUMBERS = ["0", "7", "007", "1200", "0.5", "1.250", "1700000000.000000001", "", "123456789.25"]
ODD_NUMBERS = [
    "1,5",
    "1,500",
    ".5",
    "1.",
    "1.2.3",
    "-1",
    "2 us",
    "0.30000000000000004",
    "9" * 19,
    "9" * 30,
    "us",
    "1e3",
]
HEADER = ["packet", "source", "destinations", "bytes", "release_s", "deadline_ns"]


def mostly(usual, odd):
    return st.sampled_from(usual * (150 // len(usual)) + odd)


@st.composite
def tables(draw):
    delimiter, separator = draw(st.sampled_from(",;\t")), draw(st.sampled_from([" ", " ", "  ", ";", ", ", "|"]))
    form = draw(st.sampled_from(["{}", "{}", "[{}]"]))
    padding = draw(st.sampled_from(["{}", "{}", " {} ", '"{}"', ' " {}" ']))
    name, number = mostly(NAMES, ODD_NAMES), mostly(NUMBERS, ODD_NUMBERS)
    rows = [HEADER]
    for row in range(draw(st.integers(1, 5))):
        nodes = form.format(separator.join(draw(st.lists(name, min_size=1, max_size=3, unique=True))))
        size = draw(mostly(["64", "1500"], ODD_NUMBERS))
        cells = [draw(mostly([f"p{row}"], ["p0", "1.0", ""])), draw(name), nodes, size, draw(number), draw(number)]
        rows.append(
            draw(
                mostly(
                    [cells],
                    [HEADER, [""], ["# note"], [""] * 6, ["# note"] + [""] * 5, cells[:4], ["Total", *[""] * 5]],
                )
            )
        )
    lines = [delimiter.join(f'"{cell}"' if delimiter in cell else padding.format(cell) for cell in row) for row in rows]
    return draw(st.sampled_from(["", "A title\n\n"])) + draw(st.sampled_from(["\n", "\r\n"])).join(lines)


def outcome(text, bulk_from, wanted="traffic"):
    with patch.object(delimited, "BULK_FROM", bulk_from), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return parse(text.encode(), "in.csv", wanted, None), [str(warning.message) for warning in caught]
        except bs.InputError as error:
            return str(error)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(tables())
def test_both_readers_agree_on_traffic(text):
    assert outcome(text, 0) == outcome(text, 10**9)


def test_both_readers_agree_on_jobs():
    text = 'job,duration,machines,source,machine_order\nJ1,2.5,M2 M1,A,M1 M2 M3\nJ2,3,"[M1]",,\nJ1,2.5,M3,A,\n'
    assert outcome(text, 0, "jobs") == outcome(text, 10**9, "jobs")
    assert outcome(text, 0, "jobs")[0].jobs[0].machines == ("M2", "M1", "M3")


@pytest.mark.parametrize("destinations", ["n{} m{}", '"n{}, m{}"', '"[n{},m{}]"', "n{};m{}"])
def test_a_large_clean_table_makes_no_text_of_its_lists_and_times(saved, destinations):
    rows = [f"p{row},s{row % 7},{destinations.format(row % 61, row % 59)},64,{row / 8}" for row in range(3000)]
    path = saved("\r\n".join(["packet,source,destinations,bytes,release_us", "# sent", *rows[:9], "", *rows[9:], ""]))
    with patch.object(Table, "cells_at", autospec=True, side_effect=Table.cells_at) as cells_at:
        traffic = bs.read_traffic(path)
    assert {call.args[1] for call in cells_at.call_args_list} == {0, 1, 3}
    assert traffic.packets[2999] == bs.Packet("p2999", "s3", ["n10", "m49"], 64, "374.875 us")


def test_rows_keep_their_numbers_past_blank_lines_and_comments():
    text = "src,dst,size\n\nA,B,1\n# note\n\nA,B,x\nA,B,1\n \nA,B,y\n"
    assert outcome(text, 0) == outcome(text, 10**9)
    assert "row 6," in outcome(text, 0)
