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


@pytest.mark.parametrize(
    ("text", "sizes", "warning"),
    [
        ("src,dst,size (kB)\nA,B,1.2345\nB,A,0.5", [1235, 500], "rounded sizes up"),
        ("src,dst,bits\nA,B,9", [2], "rounded sizes up"),
        ("src,dst,size\nA,B,12.345\nB,A,7.5", [13, 8], "rounded sizes up"),
        ("src,dst,DLC\nA,B,8\nB,A,12\nB,A,15", [8, 24, 64], "the code of CAN FD"),
        ("src,dst,DLC\nA,B,12", [12], "as 12 bytes"),
    ],
)
def test_a_size_that_is_not_taken_as_written_gives_a_warning(traffic, text, sizes, warning):
    assert [packet.bytes for packet in traffic(text, warning).packets] == sizes


@pytest.mark.parametrize(
    "everyone", ["*", "all", "Broadcast", "FF:FF:FF:FF:FF:FF", "192.0.2.255", "239.1.2.3", "ff02::1", "* C"]
)
def test_an_address_of_everyone_is_every_other_node(traffic, everyone):
    packets = traffic(f"src,dst,size\nA,{everyone},1\nB,C,1", "as every other node").packets
    assert [sorted(packet.destinations) for packet in packets] == [["B", "C"], ["C"]]


def test_a_node_that_sends_is_a_node_whatever_its_name(traffic):
    assert traffic("src,dst,size\nall,Dummy,1\nDummy,all,1\nB,all,1").receivers == ("Dummy", "all")


def test_placeholders_are_nobody(traffic, refusal):
    text = "id,src,dst,size\na,A,Vector__XXX,1\nb,XXX,B,1\nc,A,B Vector__XXX,1"
    found = traffic(text, "as nobody", "1 message of 3 with no sender: b", "1 message of 3 with no receiver: a")
    assert found.packets == (bs.Packet("c", "A", ["B"], 1),)
    assert "no receiver for 1, as 'XXX' can only mean nobody" in refusal("src,dst,size\nA,XXX,1")


@pytest.mark.parametrize("cell", ['"A,B"', "A;C", "A B", "A/B", "A and B", "*", "\"['A', 'B']\""])
def test_a_cell_with_several_senders_is_named(refusal, cell):
    assert "row 2, column 'src': '" in refusal(f"src,dst,size\n{cell},D,1\nA,B,1")


def test_an_id_that_repeats_at_another_time_is_another_packet(traffic):
    text = "id,src,dst,size,release_us\nm,A,B,8,0\nm,A,C,8,0\nm.1,B,A,4,5\nm,A,B,6,9"
    assert traffic(text).packets == (
        bs.Packet("m.0", "A", ["B", "C"], 8),
        bs.Packet("m.1", "B", ["A"], 4, "5 us"),
        bs.Packet("m.1'", "A", ["B"], 6, "9 us"),
    )


@pytest.mark.parametrize(
    "text",
    [
        "id src dst size release_us\np A B,C 64 5\nq B A 1500 0",
        "# id src dst size release (us)\np A [B, C] 64 5\nq B A 1.5 kB",
        "Flows\n\nPacket ID  Source  Destination  Size (B)  Release\n"
        "---------  ------  -----------  --------  -------\n"
        "p          A       B C          64        5 us\nq          B       A            1500\n",
        "id  src   dst  release_us  size\n p    A  B  C           5    64\n q    B     A              1500".replace(
            "B  C", " B C"
        ),
        "id src size release_us dst\np A 64 5 B C\nq B 1500 0 A",
        '"id" "src" "dst" "size" "release_us"\n"p" "A" "B C" 64 5\n"q" "B" "A" 1500 0',
    ],
)
def test_a_table_with_spaces(traffic, text):
    assert traffic(text).packets == (bs.Packet("p", "A", ["B", "C"], 64, "5 us"), bs.Packet("q", "B", ["A"], 1500))


def test_a_row_with_too_many_words_is_not_guessed_at(refusal):
    assert "row 3: cannot tell how '1 2 3 500' falls into 3 columns" in refusal("src dst size\n1 2 1000\n1 2 3 500")


RECORD = '{"talker": ["A"], "listeners": ["B"], "size": 64'


@pytest.mark.parametrize(
    "text",
    [
        f'{{"name": "cell", "flows": [{RECORD}, "id": "p"}}]}}',
        f'{{"network": {{"nodes": [{{"name": "A"}}], "flows": [{RECORD}, "id": "p"}}]}}}}',
        f'{{"p": {RECORD}}}}}',
    ],
)
def test_a_json_object_that_holds_records(traffic, text):
    assert traffic(text).packets == (bs.Packet("p", "A", ["B"], 64),)


def test_what_lies_beside_the_records_is_not_dropped_in_silence(traffic):
    text = f'{{"period_ms": 5, "one": [{RECORD}}}], "two": [{RECORD}0}}]}}'
    traffic(text, "read the list 'one' and not 'two'", "no account of 'period_ms'")
    assert traffic(text, "no account", sheet="two").packets[0].bytes == 640


def test_a_sender_with_a_comma_in_its_name(traffic):
    assert traffic("src;dst;size\n['Rack 1, top'];B;1").senders == ("Rack 1, top",)


def test_the_id_of_a_packet_is_not_the_name_of_its_flow(traffic):
    found = traffic("id,flow_name,stream_id,src,dst,size\n1,f,s,A,B,1\n2,f,s,A,B,2")
    assert [packet.id for packet in found.packets] == ["1", "2"]


@pytest.mark.filterwarnings("ignore::blockshop.BlockshopWarning")
@pytest.mark.parametrize("heading", ["Start Bit", "Start Byte", "StartBit", "Offset (bits)", "Start"])
def test_a_place_in_the_message_is_no_time(saved, heading):
    text = f"Msg Name,Cycle Time (ms),DLC,Signal Name,{heading},A,B\nM,10,8,,,S,R\n,,,speed,16,S,R\n"
    assert bs.read_traffic(saved(text)).streams == (bs.Stream("M", "A", ["B"], 8, "10 ms"),)
