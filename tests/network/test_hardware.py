"""Plans for real hardware, played out from their CSV alone on a star of fibres and lasers."""

import csv
import io
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import blockshop as bs
from blockshop import InputError, Packet, Traffic, formats
from blockshop.model.ticks import SECONDS_IN
from tests.network.traffic import NS, traffics

QUICK = {"rate": "8Gbps", "time_limit": None, "iterations": 300, "workers": 1}
FAN = Traffic([Packet("p", "A", ["B", "C", "D"], 10), Packet("q", "E", ["B"], 5)])


def rows_of(plan):
    """Each row as a dictionary, with times in seconds and lists split."""
    rows = []
    for written in csv.DictReader(io.StringIO(formats.render(plan, ".csv").decode())):
        rows.append(row := {})
        for heading, text in written.items():
            name, _, unit = heading.rpartition("_")
            if unit in SECONDS_IN:
                row[name] = [Fraction(time) * SECONDS_IN[unit] for time in text.split()]
            else:
                row[heading] = text.split()
    return rows


def play(traffic, rows, delay, overhead):
    """Check what holds on any star, and return each sender's and each receiver's use, by its own clock."""
    packets, got = {packet.id: packet for packet in traffic.packets}, Counter()
    sent, heard, carried = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in rows:
        packet, (launch,) = packets[row["packet"][0]], row.get("launch", row["start"])
        length, lit = (packet.bytes + overhead) * NS, set(row["channels"])
        at_coupler = launch + delay[packet.source]
        assert (row["start"], row["end"], row["sender"]) == ([at_coupler], [at_coupler + length], [packet.source])
        assert launch >= packet.release
        sent[packet.source].append((launch, launch + length, lit))
        for channel in lit:
            carried[channel].append((at_coupler, at_coupler + length, None))
        for node in row["receivers"]:
            got[packet.id, node] += 1
            heard[node].append((at_coupler + delay[node], at_coupler + delay[node] + length, lit))
            assert packet.deadline is None or heard[node][-1][1] <= packet.deadline
    assert got == Counter((packet.id, node) for packet in packets.values() for node in packet.destinations)
    assert_apart(carried, 0)
    return sent, heard


def assert_apart(uses, tuning):
    for used in uses.values():
        for one, other in combinations(used, 2):
            assert max(one[0] - other[1], other[0] - one[1]) >= (tuning if one[2] != other[2] else 0)


def delays_of(data, traffic):
    lengths = data.draw(st.none() | st.fixed_dictionaries(dict.fromkeys(traffic.messages.nodes, st.integers(0, 4))))
    distances = lengths and {node: f"{metres} m" for node, metres in lengths.items()}
    return distances, defaultdict(
        int, {node: metres * Fraction("4.9") * NS for node, metres in (lengths or {}).items()}
    )


@given(traffics(timed=True), st.data(), st.integers(1, 3), st.sampled_from([0, 7 * NS]), st.sampled_from([0, 20]))
def test_senders_with_few_lasers_at_a_distance(traffic, data, lasers, tuning, overhead):
    distances, delay = delays_of(data, traffic)
    plan = bs.plan(traffic, lasers=lasers, tuning=tuning, overhead=overhead, distances=distances, **QUICK)
    if plan.frame_length is None:
        assert any(packet.deadline for packet in traffic.packets)
        return
    sent, _ = play(traffic, rows_of(plan), delay, overhead)
    assert_apart(sent, tuning)
    assert max(len(lit) for uses in sent.values() for *_, lit in uses) <= lasers
    assert sorted(map(plan.launch, plan.transmissions)) == sorted(use[0] for uses in sent.values() for use in uses)


@given(traffics(timed=True, nodes=5), st.data(), st.sampled_from([None, 1, 2]), st.sampled_from([0, 7 * NS]))
def test_receivers_that_tune_as_they_are_told_hear_all(traffic, data, channels, tuning):
    distances, delay = delays_of(data, traffic)
    plan = bs.plan(traffic, tunable="receivers", channels=channels, tuning=tuning, distances=distances, **QUICK)
    if plan.frame_length is None:
        assert any(packet.deadline for packet in traffic.packets)
        return
    rows = rows_of(plan)
    _, heard = play(traffic, rows, delay, 0)
    assert_apart(heard, 0)
    assert all(row["channels"] == [plan.senders[row["sender"][0]]] for row in rows)
    assert len(set(plan.senders.values())) <= (channels or len(traffic.senders))
    orders = defaultdict(list)
    for row in rows:
        for node, time in zip(row["tuning_receivers"], row["tune_at"], strict=True):
            orders[node].append((time, set(row["channels"])))
    for node, uses in heard.items():
        for start, end, lit in uses:
            number, (since, channel) = max(order for order in enumerate(orders[node]) if order[1][0] < end)
            assert channel == lit
            assert since + tuning <= start or number == 0
    assert plan.retunings == sum(map(len, orders.values())) - len(orders)
    assert sorted((one.receiver, max(one.start, 0)) for one in plan.tunings) == sorted(
        (node, time) for node in orders for time, _ in orders[node]
    )


def test_one_laser_is_full_splitting():
    assert (
        bs.plan(FAN, lasers=1, **QUICK).frame_length == bs.plan(FAN, splitting="full", **QUICK).frame_length == 30 * NS
    )
    assert bs.plan(FAN, lasers=2, **QUICK).frame_length == 20 * NS


def test_a_whole_packet_wider_than_the_lasers_is_infeasible():
    facts = bs.plan(FAN, lasers=2, splitting="none", **QUICK).facts()
    assert facts["status"].startswith("infeasible")
    assert facts["proof"].startswith("packet p ")
    assert "2 lasers" in facts["proof"]


def test_another_assignment_brings_a_whole_packet_within_the_lasers():
    assert bs.plan(FAN, lasers=1, splitting="none", channels=3, **QUICK).frame_length == 15 * NS


def test_a_deadline_counts_at_the_farthest_destination():
    fibres = {"A": "10 m", "B": "0 m", "C": "100 ns"}
    for deadline, status in ("159 ns", "optimal"), ("158.9 ns", "infeasible"):
        traffic = Traffic([Packet("p", "A", ["B", "C"], 10, deadline=deadline)])
        assert bs.plan(traffic, distances=fibres, **QUICK).result.status == status


def test_a_plan_file_keeps_the_hardware_and_its_checks_can_fail(tmp_path):
    fibres = dict.fromkeys("ABCDE", "2 m")
    plan = bs.plan(FAN, tunable="receivers", senders={"A": "red", "E": "blue"}, tuning="3ns", distances=fibres, **QUICK)
    bs.write(plan, tmp_path / "plan.json")
    back = bs.read_plan(tmp_path / "plan.json")
    assert (back, back.transmissions, back.tunings, back.faults()) == (plan, plan.transmissions, plan.tunings, [])
    assert back.facts()["bound"].startswith("27.8 ns: receiver B has ")
    assert [(channel.name, channel.receivers) for channel in back.channels] == [("blue", ("B",)), ("red", tuple("BCD"))]
    for change, kind in [
        ({"senders": {"A": "blue", "E": "blue"}}, "wavelength"),
        ({"delays": {"A": "1 us"}}, "early"),
        ({"destinations": {"q": ["C"]}}, "unreached"),
    ]:
        assert [found for found, _ in back.with_details(**change).faults()] == [kind]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lasers": 0}, "number of lasers"),
        ({"tunable": "both"}, "senders or receivers"),
        ({"tunable": "receivers", "lasers": 2}, "lasers cannot be combined with tunable receivers"),
        ({"tunable": "receivers", "receivers": {}}, "given for the receivers, but they are tunable"),
        ({"senders": {}}, "given for the senders, but they are tunable"),
        ({"tunable": "receivers", "senders": {"A": "x"}}, "no wavelength for E, though packet 'q' comes from 'E'"),
        ({"distances": {"A": "1 m"}}, "no fibre length for E, B, C and D"),
        ({"distances": dict.fromkeys("ABCDE", "5")}, "distance of 'A'"),
        ({"overhead": "1.5"}, "overhead: .* whole number of bytes"),
        ({"offsets": "free"}, "only streams"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        bs.plan(FAN, **options, **QUICK)


@pytest.mark.parametrize(("name", "ending"), [("B", "between 2 channels"), ("job", "between 2 transmitters")])
def test_a_proof_speaks_of_the_network_but_leaves_names_alone(name, ending):
    traffic = Traffic([Packet("p", "A", [name], 10), Packet("q", "E", [name], 5)])
    proof = bs.plan(traffic, tunable="receivers", tuning="3ns", **QUICK).facts()["bound"]
    assert proof.startswith(f"18 ns: receiver {name} has ")
    assert proof.endswith(ending)
