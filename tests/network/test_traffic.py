import numpy as np
import pytest

from blockshop import BlockshopWarning, InputError, Packet, Traffic
from tests.network.traffic import NS


def test_a_packet_takes_values_as_people_give_them():
    assert Packet("p", "A", "node", "1.5 kB", "2ns", "1 us") == Packet(
        "p", "A", ["node", "node"], np.int64(1500), 2 * NS, 1000 * NS
    )


def test_a_sender_is_dropped_from_its_own_destinations():
    with pytest.warns(BlockshopWarning, match="dropped from the destinations of packet p"):
        traffic = Traffic([Packet("p", "A", ["A", "B"], 8)])
    assert traffic.packets[0].destinations == traffic.receivers == ("B",)


def test_a_packet_with_nothing_to_do_is_skipped():
    with pytest.warns(BlockshopWarning) as caught:
        traffic = Traffic([Packet("loop", "A", ["A"], 8), Packet("empty", "A", ["B"], 0), Packet("p", "A", ["B"], 1)])
    assert [packet.id for packet in traffic.packets] == ["p"]
    assert [str(warning.message).split()[-1] for warning in caught] == ["loop", "loop", "empty"]


@pytest.mark.parametrize(
    "fields",
    [
        ("A", ["B"], -1),
        ("A", ["B"], 1.5),
        ("A", ["B"], True),
        ("", ["B"], 1),
        ("A", [7], 1),
        ("A", None, 1),
        ("A", ["B"], 1, 5),
    ],
)
def test_a_bad_packet_is_named(fields):
    with pytest.raises(InputError, match="packet 'p': "):
        Packet("p", *fields)


def test_a_repeated_id_is_refused():
    with pytest.raises(InputError, match="'p' is listed twice"):
        Traffic([Packet("p", "A", ["B"], 1), Packet("p", "B", ["A"], 1)])
