from fractions import Fraction

import pytest

import blockshop as bs

STREAMS = "stream,src,dst,size,period,deadline,jitter\n"


def test_a_traffic_table(saved):
    text = "packet,src,dst,size,release_ns,deadline\np1,Node A,B C,1.5 kB,2.5,1 us\np2,B,Node A,4 KiB,,\n"
    assert bs.read_traffic(saved(text)).packets == (
        bs.Packet("p1", "Node A", ["B", "C"], 1500, "2.5 ns", "1 us"),
        bs.Packet("p2", "B", ["Node A"], 4096),
    )


def test_one_row_for_each_destination(saved):
    traffic = bs.read_traffic(saved("packet,source,destination,bytes\np,A,B,1000\np,A,C,1 kB\n"))
    assert traffic.packets == (bs.Packet("p", "A", ["B", "C"], 1000),)


@pytest.mark.parametrize(
    ("delimiter", "heading", "cell", "size"),
    [
        (",", "bytes", "1,000", 1000),
        (";", "bytes", "1.500", 1500),
        (";", "bytes", "1,5 kB", 1500),
        (",", "bytes", "64.000", 64),
        (",", "size_kB", "1.500", 1500),
        (",", "Size (bits)", "512", 64),
        (",", "bits", "512", 64),
    ],
)
def test_sizes(saved, delimiter, heading, cell, size):
    text = f'src,dst,{heading}\nA,B,"'.replace(",", delimiter) + f'{cell}"'
    assert bs.read_traffic(saved(text)).packets[0].bytes == size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("src,dst,size,release\nA,B,1,0\nA,B,1,5", "row 3, column 'release': '5' has no unit"),
        ("src,dst,size\nA,B,2 kb", "bits or bytes"),
        ("src;dst;size\nA;B;64,000", "ambiguous"),
        ("src,dst,size (words)\nA,B,2", "'words' .* is not a unit of size"),
        ("src,dst,size\n,B,1", "row 2, column 'src': the cell is empty"),
        ("src,dst,size\nA,,1", "row 2, column 'dst': the cell is empty"),
        ("id,src,dst,size\np,A,B,1\np,A,C,2", "packet 'p' has '2' here, but '1' in row 2"),
        (STREAMS + "0,1,[2],100,-1,5,0", "'-1' is negative"),
        ("id,src,dst,size,period\np,A,B,1,10", "column 'period': '10' has no unit"),
        ("node,channel\nA,1", "this is a receivers table"),
    ],
)
def test_a_fault_is_named(saved, text, message):
    with pytest.raises(bs.InputError, match=message):
        bs.read_traffic(saved(text))


def test_streams_are_unrolled_over_the_hyperperiod(saved):
    traffic = bs.read_traffic(saved(STREAMS + '0,1,"[7,8,9]",100,2000,500,10\n1,2,[7],50,3000,3000,0\n'))
    nanosecond = Fraction(1, 10**9)
    assert [(packet.id, packet.release / nanosecond, packet.deadline / nanosecond) for packet in traffic.packets] == [
        ("0.0", 0, 500),
        ("0.1", 2000, 2500),
        ("0.2", 4000, 4500),
        ("1.0", 0, 3000),
        ("1.1", 3000, 6000),
    ]
    assert (traffic.packets[2].source, traffic.packets[2].destinations) == ("1", ("7", "8", "9"))


def test_a_receivers_table(saved):
    assert bs.read_receivers(saved("Channel;Node\n1.0;Node A\n2;007\n1;Node A\n")) == {"Node A": "1", "007": "2"}
    with pytest.raises(bs.InputError, match="node 'A' has '2' here, but '1' in row 2"):
        bs.read_receivers(saved("node,channel\nA,1\nA,2\n"))
