from fractions import Fraction

import pytest

import blockshop as bs


def test_a_receivers_table(saved):
    assert bs.read_receivers(saved("Channel;Node\n1.0;Node A\n2;007\n1;Node A\n")) == {"Node A": "1", "007": "2"}
    with pytest.raises(bs.InputError, match="node 'A' has '2' here, but '1' in row 2"):
        bs.read_receivers(saved("node,channel\nA,1\nA,2\n"))


def test_a_senders_table(saved):
    assert bs.read_senders(saved("Transmitter,Wavelength (nm)\nA,1550.12\n")) == {"A": "1550.12"}


@pytest.mark.parametrize(
    "text", ["node,length_m\nA,100", "Node;Fibre length (km)\nA;0,1", "node,delay\nA,0.49 us", "node metres\nA 100"]
)
def test_a_distance_is_a_length_or_a_delay(saved, text):
    assert bs.read_distances(saved(text)) == {"A": Fraction(490, 10**9)}


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (bs.read_distances, "node,length\nA,100", "row 2, column 'length': '100' has no unit"),
        (bs.read_distances, "node,length\nA,-1 m", "is negative"),
        (bs.read_distances, "node,length\nA,3 kg", "'kg' is not a unit of length or time"),
        (bs.read_distances, "node,Weg,Raum\nA,1,2", "a distances table needs a 'fibre' column, for length or delay"),
        (bs.read_senders, "sender,packet,start_ns,end_ns,channels\nA,p,0,8,1", "this is a schedule, not a senders"),
    ],
)
def test_a_fault_is_named(saved, read, text, message):
    with pytest.raises(bs.InputError, match=message):
        read(saved(text))
