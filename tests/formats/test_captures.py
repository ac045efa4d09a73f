"""The packet lists of Wireshark and tshark."""

import json

import pytest

import blockshop as bs
from blockshop import Packet

A, B = "192.0.2.1", "192.0.2.9"
CSV = (
    '"No.","Time","Source","Destination","Protocol","Length","Info"\n'
    '"1","{}","A","B","UDP","60","5 > 7"\n"2","{}","B","A","TCP","1514","[ACK]"\n'
)
LAYERS = [
    {
        "frame": {"frame.number": number, "frame.time_relative": time, "frame.len": size},
        "ip": {"ip.src": one, "ip.dst": other},
    }
    for number, time, size, one, other in [("1", "0.000000000", "60", A, B), ("2", "0.001000000", "1514", B, A)]
]


@pytest.mark.parametrize(
    "text",
    [
        CSV.format("0.000000", "0.001000").replace('"A"', f'"{A}"').replace('"B"', f'"{B}"'),
        f"Running as root.\n    1   0.000000 {A} → {B} UDP 60 5 → 7 Len=18\n"
        f"    2   0.001000 {B} → {A}   802.11 1514 Data\n",
        "No.     Time           Source                Destination           Protocol Length Info\n"
        f"      1 0.000000       {A}             {B}             UDP      60     5 → 7  Len=18\n"
        f"      2 0.001000       {B}             {A}             TCP      1514   [ACK] Seq=1\n",
        "frame.number\tframe.time_epoch\tframe.time_relative\tip.src\tip.dst\teth.src\teth.dst\tframe.len\n"
        f"1\t1700000000.0\t0.0\t{A},10.0.0.1\t{B},10.0.0.2\tx\ty\t60\n2\t1700000000.001\t0.001\t\t\t{B}\t{A}\t1514\n",
        json.dumps([{"_index": "x", "_source": {"layers": layers}} for layers in LAYERS]),
        json.dumps(
            [{"_source": {"layers": {k: [v] for k, v in (one["frame"] | one["ip"]).items()}}} for one in LAYERS]
        ),
    ],
    ids=["csv", "listing", "text", "fields", "json", "json fields"],
)
def test_each_kind_of_export(traffic, text):
    assert traffic(text).packets == (Packet("1", A, B, 60), Packet("2", B, A, 1514, "1 ms"))


@pytest.mark.parametrize(
    ("first", "second", "seconds"),
    [
        ("1700000000.000001", "1700000000.000000004", ("1700000000.000001", "1700000000.000000004")),
        ("2023-11-14 22:13:20.000001", "2023-11-14T23:43:20.250+01:30", ("1700000000.000001", "1700000000.25")),
        ("Nov 14, 2023 22:13:20.000000004 UTC", "Dec  4, 2023 22:13:20.0 UTC", ("1700000000.000000004", "1701728000")),
        ("23:59:59,5", "00:00:01,5", ("86399.5", "86401.5")),
    ],
)
def test_times_keep_every_digit(traffic, first, second, seconds):
    releases = [packet.release for packet in traffic(CSV.format(first, second)).packets]
    assert releases == [Packet("p", "A", "B", 1, f"{time} s").release for time in seconds]


def test_a_float_since_1970_keeps_its_microseconds():
    found = bs.read_traffic([{"src": "A", "dst": "B", "size": 1, "release_s": 1700000000.000001}])
    assert found.packets == (Packet("P1", "A", "B", 1, "1700000000.000001 s"),)


@pytest.mark.parametrize(("cell", "unit"), [("0.25", "s"), ("1700000000", "s"), ("1700000000000", "ms")])
def test_a_time_outside_a_capture_shows_its_unit_by_its_form(traffic, cell, unit):
    found = traffic(f"timestamp,src,dst,size\n{cell},A,B,1", f"read in {unit}")
    assert found.packets == (Packet("P1", "A", "B", 1, f"{cell} {unit}"),)


def test_a_time_that_shows_no_unit_is_refused(refusal):
    assert "--column release_ns=time" in refusal("No.,time,src,dst,size\n1,500,A,B,1")


def test_a_frame_without_addresses_is_skipped_with_a_warning(traffic):
    text = "frame.time_relative,ip.src,ip.dst,frame.len\n0.0,,,42\n0.5,A,B,60"
    assert traffic(text, "skipped 1 message of 2 with no sender").packets == (Packet("P2", "A", "B", 60, "0.5 s"),)
