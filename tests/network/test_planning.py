import csv
import io
import warnings
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import blockshop as bs
from blockshop import InputError, Packet, Traffic, examples, formats
from blockshop.network import PlanInterrupted
from tests.network.traffic import NS, random_traffic, replay, traffics

QUICK = {"time_limit": None, "iterations": 2000, "workers": 1}
TRIO = Traffic([Packet("p", "A", ["B", "C"], 10), Packet("q", "A", ["D"], 5), Packet("r", "B", ["C", "D"], 3)])


@pytest.fixture(scope="module")
def vehicle():
    traffic = bs.read_traffic(examples.path("vehicle.csv"))
    return traffic, bs.plan(traffic, rate="10Gbps", channels=7, tuning="100ns", guard="8ns", time_limit=60, workers=1)


def csv_transmissions(plan):
    """The rows of the plan's table, with channels known only by their frequencies."""
    rows = list(csv.DictReader(io.StringIO(formats.render(plan, ".csv").decode())))
    unit = next(name for name in rows[0] if name.startswith("start_")).removeprefix("start_")
    second = {"ps": NS / 1000, "ns": NS, "us": NS * 1000}[unit]
    return [
        (
            row["sender"],
            row["packet"],
            *(Fraction(row[f"{edge}_{unit}"]) * second for edge in ("start", "end")),
            [float(text) for text in row["frequencies_thz"].split()],
            row["receivers"].split(),
        )
        for row in rows
    ]


@given(
    traffic=traffics(timed=True),
    data=st.data(),
    rate=st.sampled_from([3 * 10**9, 8 * 10**9, 10**10]),
    tuning=st.sampled_from([0, 7 * NS]),
    guard=st.sampled_from([0, NS / 2]),
    splitting=st.sampled_from(["free", "free", "none", "full"]),
)
def test_plans_replay_cleanly_on_nodes_and_wavelengths(traffic, data, rate, tuning, guard, splitting):
    given_wavelengths = st.fixed_dictionaries(
        dict.fromkeys(traffic.receivers, st.sampled_from(["red", "blue", "green"]))
    )
    design = data.draw(
        st.just({}) | st.builds(dict, channels=st.integers(1, 4)) | st.builds(dict, receivers=given_wavelengths)
    )
    with warnings.catch_warnings(action="ignore", category=bs.BlockshopWarning):
        plan = bs.plan(traffic, rate=rate, tuning=tuning, guard=guard, splitting=splitting, **design, **QUICK)
    assert plan.receivers == design.get("receivers", plan.receivers)
    assert len(plan.channels) <= design.get("channels", len(traffic.receivers))
    if plan.frame_length is None:
        assert any(packet.deadline for packet in traffic.packets)
        return
    assert replay(traffic, plan.transmissions, plan.receivers, rate, tuning, guard) == []
    frequency_of = {node: channel.frequency_thz for channel in plan.channels for node in channel.receivers}
    rows = csv_transmissions(plan)
    assert replay(traffic, rows, frequency_of, rate, tuning, guard) == []
    assert [row[2] for row in rows] == sorted(row[2] for row in rows)
    assert max(row[3] for row in rows) == plan.frame_length
    by_sender = sorted(plan.transmissions, key=lambda sent: (sent.sender, sent.start))
    changes = [one.sender == two.sender and set(one.channels) != set(two.channels) for one, two in pairwise(by_sender)]
    assert (plan.retunings, plan.splits) == (sum(changes), len(rows) - len(traffic.packets))


def test_the_replay_notices_faults(vehicle):
    traffic, plan = vehicle
    sent, link = plan.transmissions, (plan.receivers, 10**10)
    assert replay(traffic, sent, *link, 100 * NS, 8 * NS) == []
    assert replay(traffic, sent[1:], *link) == ["not every destination hears every packet once"]
    assert replay(traffic, sent, *link, tuning=10_000 * NS)
    assert replay(traffic, sent, *link, guard=9 * NS)
    assert replay(traffic, [*sent[:-1], sent[-1]._replace(start=0)], *link)


def test_the_example_is_proved_optimal_with_splits(vehicle):
    _, plan = vehicle
    assert (plan.result.status, plan.frame_length) == ("optimal", 11592 * NS)
    assert plan.splits > 0
    assert (
        plan.facts()["assignment"] == "12 receivers on 7 channels; heaviest load 11592 ns, and no assignment has less"
    )


def test_a_plan_file_keeps_everything(vehicle, tmp_path):
    bs.write(vehicle[1], tmp_path / "plan.json")
    back = bs.read_plan(tmp_path / "plan.json")
    assert (back.transmissions, back.channels) == (vehicle[1].transmissions, vehicle[1].channels)
    assert back.facts() | {"algorithm": ""} == vehicle[1].facts() | {"algorithm": ""}


def test_receivers_on_one_wavelength_share_a_transmission():
    plan = bs.plan(TRIO, rate="8Gbps", receivers={"B": 1, "C": 1, "D": 2, "idle": 2}, tuning="2ns", **QUICK)
    assert plan.instance.jobs[0] == bs.Job("p", 10, ["1"], source="A")
    assert plan.reached("r", ("1",)) == ("C",)
    facts = plan.facts()
    assert facts["status"] == "optimal for this wavelength assignment"
    assert (facts["frame"], facts["retunings"], facts["utilisation"]) == (
        "17 ns",
        str(plan.retunings),
        "61.8% over 2 channels",
    )
    assert facts["bottleneck"] == "transmitter A, busy for 88.2% of the frame"


def test_a_plan_without_details_names_all_who_hear():
    plan = bs.plan(TRIO, rate="8Gbps", receivers={"B": "x", "C": "x", "D": "x"}, **QUICK)
    bare = bs.Plan(receivers=plan.receivers, result=plan.result)
    assert (bare.reached("r", ("x",)), bare.channels) == (("C", "D"), plan.channels)
    with pytest.raises(InputError, match="malformed"):
        bs.Plan(receivers=plan.receivers, result=plan.result, details={"destinations": 3})


def test_a_missed_deadline_is_infeasible_for_every_assignment():
    traffic = Traffic([Packet(name, name, [name.lower()], 10, deadline="15ns") for name in "AB"])
    assert bs.plan(traffic, rate="8Gbps", channels=2, **QUICK).frame_length == 10 * NS
    plan = bs.plan(traffic, rate="8Gbps", channels=1, **QUICK)
    assert (plan.facts()["status"], plan.transmissions) == ("infeasible with every assignment to 1 channel", ())
    assert plan.facts()["proof"].startswith("packets A and B need 20 ns on channel ch1")


def test_no_traffic_is_an_empty_frame():
    plan = bs.plan(Traffic([]), rate="1Gbps", channels=3, tuning="5ns")
    assert (plan.result.status, plan.frame_length, plan.facts()["frame"]) == ("optimal", 0, "0 ns")


def test_an_earlier_plan_supplies_its_assignment():
    first = bs.plan(TRIO, rate="8Gbps", receivers={"B": "x", "C": "y", "D": "x"}, **QUICK)
    assert bs.plan(TRIO, rate="8Gbps", channels=2, initial=first, **QUICK).receivers == first.receivers
    with pytest.raises(InputError, match="uses 2 channels"):
        bs.plan(TRIO, rate="8Gbps", channels=1, initial=first)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"receivers": {"B": "x", "C": "x", "d": "x"}},
            "no wavelength for D, though packet 'q' goes to 'D'; they do list 'd'",
        ),
        ({"receivers": {"B": None}}, "a channel's name"),
        ({"receivers": "receivers.csv"}, "read_receivers"),
        ({"receivers": {}, "channels": 2}, "not both"),
        ({"channels": 0}, "1 or more"),
        ({"tuning": "50"}, "tuning: .* write it as 50ns"),
        ({"spacing": "7GHz"}, "spacing"),
        ({"time_limit": "soon"}, "time limit"),
        ({"initial": "plan.json"}, "Schedule"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        bs.plan(TRIO, rate="1Gbps", **options)


@pytest.mark.parametrize("channels", [None, 5], ids=["while scheduling", "while assigning"])
def test_ctrl_c_carries_a_valid_plan(channels):
    def interrupt(plan):
        if plan.frame_length:
            raise KeyboardInterrupt

    traffic = random_traffic(200, 50, 4)
    with pytest.raises(PlanInterrupted) as caught:
        bs.plan(traffic, rate="8Gbps", channels=channels, time_limit=None, workers=1, on_improvement=interrupt)
    plan = caught.value.plan
    assert caught.value.result is plan.result
    assert replay(traffic, plan.transmissions, plan.receivers, 8 * 10**9) == []
