from fractions import Fraction

import pytest

from blockshop import Packet, Stream


@pytest.mark.parametrize(
    "header",
    [
        "message,source,destinations,bytes,period_ms",
        "Msg Name,Transmitter,Receivers,Msg Length (Byte),Msg Cycle Time (ms)",
        '"Msg Name\n报文名称",ECU (Tx),Rx Nodes,"DLC\n报文长度","Msg Cycle Time（ms）\n报文周期时间"',
        "VL_ID,Source ES,Destination(s),Lmax,BAG (ms)",
        "Virtual Link ID,SourceES,DestES,Max Frame (bytes),bagMs",
        "Name,Tx ECU,Rx ECUs,DLC [Byte],Transmission Rate (ms)",
        "flow,talker,listeners,frame_bytes,interval [ms]",
    ],
)
def test_a_period_makes_streams_under_any_usual_headings(traffic, header):
    assert traffic(f"{header}\ns,A,B C,8,10").streams == (Stream("s", "A", ["B", "C"], 8, "10 ms"),)


@pytest.mark.parametrize("heading", ["offset_us", "release_us", "Phase (us)"])
def test_offsets_deadlines_and_jitter(traffic, heading):
    text = f"stream,src,dst,size,period_us,{heading},deadline_us,jitter_ns\n"
    text += "a,A,B,1,10,5,30,0\nb,A,B,1,10,Free,,\nc,A,B,1,10,,,7"
    assert traffic(text).streams == (
        Stream("a", "A", "B", 1, "10 us", "5 us", "30 us", 0),
        Stream("b", "A", "B", 1, "10 us", "free"),
        Stream("c", "A", "B", 1, "10 us", jitter="7 ns"),
    )


def test_a_tsnkit_table_is_in_nanoseconds_with_free_offsets(traffic):
    found = traffic("stream,src,dst,size,period,deadline,jitter\n0,1,[7],1500,2000000,30000,0")
    assert found.streams == (Stream("0", "1", "7", 1500, "2 ms", "free", "30 us", 0),)


@pytest.mark.parametrize(("heading", "unit"), [("period", "ns"), ("Cycle Time", "ms"), ("BAG", "ms")])
def test_a_period_without_a_unit_gives_a_warning(traffic, heading, unit):
    found = traffic(
        f"stream,source,destinations,bytes,{heading}\ns,A,B,1,20", f"read in {unit}; for another, say --column"
    )
    assert found.streams == (Stream("s", "A", "B", 1, f"20 {unit}"),)


def test_a_frequency_is_a_period(traffic):
    assert traffic("src,dst,size,Rate (Hz)\nA,B,1,30").cycle == Fraction(1, 30)
    assert traffic("src,dst,size,Rate\nA,B,1,2 kHz", columns={"period": "Rate"}).cycle == Fraction(1, 2000)


def test_a_row_without_a_period_is_sent_once_a_cycle(traffic):
    text = "id,src,dst,size,period_ms\na,A,B,1,10\nb,A,B,1,0\nc,A,B,1,\nd,A,B,1,Event"
    assert len(traffic(text, "3 messages with no period will be sent once a cycle: b, c and d").packets) == 4
    assert traffic("id,src,dst,size,period_ms\nb,A,B,1,0", "no message has a period").packets == (
        Packet("b", "A", "B", 1),
    )


def test_the_rows_of_one_stream_must_agree(refusal):
    assert "stream 's' has '20' here, but '10' in row 2" in refusal("id,src,dst,size,period_ms\ns,A,B,1,10\ns,A,C,1,20")
