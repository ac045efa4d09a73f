import re
from fractions import Fraction

import pytest
from rich.console import Console

import blockshop as bs
from blockshop import Instance, Job, Packet, Stream, Traffic
from blockshop.report import render
from blockshop.report.clock import exact_text
from blockshop.report.subject import Subject
from blockshop.report.summary import headline
from blockshop.report.tables import sortable_tables
from blockshop.report.terminal import terminal_chart
from tests.network.traffic import random_traffic
from tests.report.samples import result_of, small_cycle

US = Fraction(1, 10**6)


def drawn(item, width=46):
    console = Console(width=width, color_system=None)
    with console.capture() as capture:
        console.print(terminal_chart(item, width))
    return capture.get().splitlines()


def words_in(item, ending=".html"):
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", render(item, ending).decode(), flags=re.DOTALL)
    return " ".join(re.sub(r"<[^>]*>", " ", markup).split())


def test_a_block_that_crosses_the_join_is_drawn_at_both_ends():
    lines = drawn(small_cycle())
    assert lines[0] == "panel »late.0_········▏beat.0_········▏late.0»"
    assert lines[2].split() == ["0", "the", "cycle,", "which", "repeats", "10", "µs"]
    assert all(phrase in words_in(small_cycle(), ".svg") for phrase in ("Cycle of 10 µs, fits", "Runs on", "Join"))


def test_a_pause_before_the_first_block_of_a_cycle_begins_at_its_end():
    streams = [Stream(name, name, ["r"], 250, "10 us", at, "2 us") for name, at in (("a", "1 us"), ("b", "5 us"))]
    plan = bs.plan(Traffic(streams), rate="1 Gb/s", tunable="receivers", tuning="2 us")
    assert drawn(plan, 42)[0] == "r ╱╱╱╱▏a.0____╱╱╱╱╱╱╱╱▏b.0____········╱╱╱╱"


def test_the_streams_closest_to_a_limit_come_first():
    (table,) = sortable_tables(Subject.of(small_cycle()))
    assert [[cell.text for cell in row] for row in table.rows] == [
        ["late", "pump", "10 µs", "8 µs", "4 µs", "4 µs", "100%", "0", "1 µs", "0%", "no"],
        ["beat", "valve", "10 µs", "4 µs", "2 µs", "2.5 µs", "80.0%", "0", "–", "–", "no"],
    ]


def test_a_cycle_too_long_to_list_shows_its_opening():
    periods = [1009, 1013, 1019, 1021]
    plan = bs.plan(Traffic(Stream(f"s{n}", f"a{n}", [f"b{n}"], 125, n * US) for n in periods), rate="1 Gb/s")
    timeline = Subject.of(plan).timeline
    assert not plan.is_listable
    for lane, period in enumerate(periods):
        bars = timeline.by_machine.block[timeline.by_machine.lane == lane]
        assert [start * plan.tick / US for start in timeline.start[bars].tolist()] == list(range(0, 500_000, period))
    assert "in the first 500 ms of a cycle of 1,063,409.504683 s" in words_in(plan)
    assert terminal_chart(plan, 100) is None


def test_streams_that_do_not_fit_get_their_proof_and_loads():
    plan = bs.plan(Traffic(Stream(name, name, ["r"], 1000, "10 us") for name in "ab"), rate="1 Gb/s")
    assert all(phrase in words_in(plan) for phrase in ("The streams do not fit", "needs 16 µs in every", "r 160.0%"))


def test_the_least_rate_is_the_verdict():
    plan = bs.plan(Traffic([Packet("p", "s", ["r"], 125, deadline="1 us")]), rate="least")
    assert "Least rate 1 Gb/s The least possible Nothing fits at 999.9 Mb/s or less: packet p" in words_in(plan)


def test_the_table_of_tunings_is_the_plans():
    traffic = random_traffic(12, 4, 3)
    distances = {node: f"{10 + 7 * n} m" for n, node in enumerate(traffic.senders + traffic.receivers)}
    hardware = {"tunable": "receivers", "tuning": "50 ns", "channels": 2, "distances": distances}
    plan = bs.plan(traffic, rate="10 Gb/s", **hardware, time_limit=0)
    (table,) = sortable_tables(Subject.of(plan))
    assert sorted((row[0].text, row[1].text, row[3].text, row[4].text) for row in table.rows) == sorted(
        (one.receiver, one.channel, exact_text(one.start), exact_text(one.end)) for one in plan.tunings
    )
    text = words_in(plan)
    assert all(phrase in text for phrase in ("By receiver", "By wavelength", f"Retunings {plan.retunings} 50 ns each"))
    assert "ransmitter" not in text


def test_switching_and_lasers_show_in_a_plain_result():
    jobs = [Job("a", 4, ["M"], source="s"), Job("b", 4, ["M"], source="t")]
    result = result_of(Instance(jobs, switching=2, lasers=2), [0, 6])
    assert drawn(result, 22)[0] == "M ▏a______╱╱╱╱▏b______"
    assert all(phrase in words_in(result) for phrase in ("Switches 1 2 each", "at most 2 machines", "and switching"))


@pytest.mark.parametrize("rate", ["1 Gb/s", "3 Gb/s"])  # at the second, the ticks are too fine to count from 1970
@pytest.mark.filterwarnings("ignore:No decimal tick")
def test_a_capture_is_drawn_from_its_first_packet(rate):
    date = 1_700_000_000 + 123 * US
    packets = [Packet("a", "s", ["r"], 125, date), Packet("b", "s", ["r"], 375, date + 7 * US)]
    subject = Subject.of(plan := bs.plan(Traffic(packets), rate=rate))
    assert bool(plan.origin) == (rate == "3 Gb/s")
    assert [start * plan.tick for start in subject.timeline.start.tolist()] == [0, 7 * US]
    assert headline(subject).figure == f"{8 if plan.origin else 10} µs after the first release"
    assert "Time from 1,700,000,000.000123 s (µs)" in words_in(plan, ".svg")


def test_a_page_makes_no_object_for_each_packet():
    plan = bs.plan(random_traffic(20, 4, 3), rate="10 Gb/s", tunable="receivers", time_limit=0)
    render(plan, ".html")
    assert not {"transmissions", "tunings", "jobs", "blocks"} & {
        name for held in (plan, plan.instance, plan.result.schedule) for name in vars(held)
    }
    assert "destinations" not in plan.notes.stated
