"""Choosing columns, and what is said of those that are missing or not read."""

import pytest

import blockshop as bs
from blockshop import Packet, Stream

GERMAN = "Netzplan\nQuelle;Ziel;Größe (kB);Zyklus\nA;B;1,5;10\n"
NODES = {"source": "quelle", "dst": "Ziel"}


def test_columns_are_chosen_by_heading_with_a_unit_from_either_side(traffic):
    found = traffic(GERMAN, columns=NODES | {"bytes": "Größe", "period_ms": "Zyklus"})
    assert found.streams == (Stream("P1", "A", "B", 1500, "10 ms"),)


def test_a_chosen_unit_settles_an_unclear_one(traffic):
    assert traffic("src,dst,size_b\nA,B,16", columns={"bytes_bit": "size_b"}).packets[0].bytes == 2


def test_columns_are_chosen_by_number_with_a_header_or_without(traffic):
    numbers = {"release_s": 1, "source": "2", "destinations": 3, "bytes": 4}
    for header in "", "t\tu\tv\tw\n":
        assert traffic(f"{header}0.5\tA\tB\t60\n", columns=numbers).packets == (Packet("P1", "A", "B", 60, "0.5 s"),)


def test_a_choice_overrides_a_known_heading_or_leaves_it_unread(traffic):
    text = "src,dst,size,wire,period\nA,B,1,21,x"
    assert traffic(text, "ignored column 'size'", columns={"bytes": "wire", "period": None}).packets == (
        Packet("P1", "A", "B", 21),
    )


@pytest.mark.parametrize(
    ("text", "columns", "parts"),
    [
        (GERMAN, None, ["'Quelle', 'Ziel', 'Größe (kB)' and 'Zyklus'", "--column bytes="]),
        (GERMAN, NODES, ["needs a 'bytes' column", "--column bytes=HEADING", "'Größe (kB)' and 'Zyklus'"]),
        (GERMAN, NODES | {"bytes": "Laenge"}, ["no column is headed 'Laenge'", "'Größe (kB)'"]),
        (GERMAN, {"colour": "Ziel"}, ["no column can be chosen for 'colour'; the fields are packet, source"]),
        (GERMAN, {"bytes": "Ziel", "size": "Quelle"}, ["two columns were chosen for 'bytes'"]),
        ("source destination Groesse\n1 2 1000", None, ["a traffic table needs a 'bytes' column", "'Groesse'"]),
        ("src,dst,frame_size_b\nA,B,5", None, ["say --column bytes_B=frame_size_b or --column bytes_bit=frame_size_b"]),
        ("source,destination,time\nA,B,5", None, ["a traffic table needs a 'bytes' column"]),
        ("ID,Frame Name,Cycle Time [ms],A,B\n1,x,10,s,r", None, ["a traffic table needs a 'bytes' column"]),
        ("job,duration,machines\nJ,x,M", None, ["this is a jobs table, not a traffic table"]),
        ("sender,packet,start_ns,end_ns,channels,receivers\nA,p,0,8,1,B", None, ["this is a schedule, not a traffic"]),
        (b"\n\r\r\n\x1c\0\0\0", None, ["this is a raw capture"]),
    ],
)
def test_an_error_says_what_a_traffic_table_lacks(refusal, text, columns, parts):
    message = refusal(text, columns=columns)
    assert all(part in message for part in parts), message


@pytest.mark.parametrize(
    ("heading", "cell", "advice"),
    [
        ("Zyklus", "10", "--column period=Zyklus"),
        ("Takt (ms)", "10", r'--column "period=Takt \(ms\)"'),
        ("Abstand", "10 ms", "--column period=Abstand"),
        ("frame.time_delta", "0.5", "--column release=frame.time_delta"),
        ("latency_us", "10", "--column deadline=latency_us"),
        ("jitter_us", "10", "only streams"),
        ("packets", "10", "each row is sent once"),
    ],
)
def test_a_column_that_would_change_the_answer_is_not_merely_ignored(traffic, heading, cell, advice):
    traffic(f"src,dst,size,{heading}\nA,B,1,{cell}", f"NOT used.*{advice}")


@pytest.mark.parametrize("read", [bs.read, bs.read_result, bs.read_traffic, bs.read_receivers, bs.read_plan])
def test_a_plan_s_table_by_stream_is_named_for_what_it_is(saved, read):
    text = "sender,stream,channels,start_ns,period_ns,end_ns,offset_ns,first_packet,receivers\nA,s,1,0,90,8,0,s.0,B"
    with pytest.raises(bs.InputError, match="this is a plan's table by stream"):
        read(saved(text))
