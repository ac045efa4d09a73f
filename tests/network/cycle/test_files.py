import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings

import blockshop as bs
from blockshop import Stream, Traffic
from blockshop.formats.writer import render
from tests.cli.conftest import blockshop  # noqa: F401
from tests.network.cycle.oracle import Row, Star, stars

TABLE = """stream,source,destinations,bytes,period_us,deadline_us,jitter_us
a,pump,panel logger,375,10,12,2
b,valve,panel,250,20,40,
"""


@pytest.fixture
def run(blockshop):  # noqa: F811
    Path("streams.csv").write_text(TABLE)
    assert blockshop("plan", "streams.csv", "--rate", "1Gbps", "-o", "plan.json").status == 0
    return blockshop


def edit(change):
    document = json.loads(Path("plan.json").read_text())
    change(document)
    Path("plan.json").write_text(json.dumps(document))


def moved(job, start):
    def change(document):
        block = next(block for block in document["schedule"]["blocks"] if block["job"] == job)
        block |= {"start": start, "end": start + block["end"] - block["start"]}
        document["schedule"] |= {"status": "feasible", "makespan": None, "lower_bound": 0}

    return change


@settings(max_examples=25)
@given(star=stars())
def test_a_plan_is_read_back_whole(star, tmp_path_factory):
    plan, path = star.plan(algorithm="dispatch"), tmp_path_factory.getbasetemp() / "cycle.json"
    bs.write(plan, path)
    read = bs.read_plan(path)
    assert (read.streams, read.repeats, read.timings, read.faults()) == (plan.streams, plan.repeats, plan.timings, [])
    assert (read.summary(), render(read, "json")) == (plan.summary(), path.read_bytes())


def test_times_that_no_decimal_holds_are_read_back_exactly(tmp_path):
    traffic = Traffic(Stream(name, name, "x", 1, Fraction(24, 7)) for name in "abc")
    bs.write(bs.plan(traffic, rate=Fraction(28, 3), guard=Fraction(2, 7)), tmp_path / "plan.json")
    read = bs.read_plan(tmp_path / "plan.json")
    assert (read.streams, read.loads[0].share, read.faults()) == (traffic.streams, 1, [])


def test_verify_speaks_of_the_cycle(run):
    status, out, _ = run("verify", "plan.json")
    assert (status, out.splitlines()[:2]) == (0, ["valid", "cycle      20 us, with 3 packets of 2 streams"])
    assert "splitting: a.0" in run("verify", "plan.json", "--splitting", "full").out


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (moved("b.0", 21), "machine-overlap: a.0 at 0 ns and b.0 at 21 us, as they repeat, overlap on channel panel"),
        (moved("a.1", 13), "jitter: a has a jitter of 3 us on panel, above its limit of 2 us"),
        (moved("b.0", 44), "deadline: b.0 at 44 us ends at 46 us, after its deadline at 40 us"),
        (lambda plan: plan["schedule"]["blocks"].pop(), "missing-operation: a.1 is never sent on panel"),
        (lambda plan: plan["streams"][1].update(bytes=251), "duration: b.0 at 3 us lasts 2 us, not 2.008 us"),
    ],
)
def test_verify_rejects_what_only_shows_as_the_plan_repeats_or_against_its_streams(run, change, fault):
    edit(change)
    status, out, _ = run("verify", "plan.json")
    assert status == 1
    assert fault in out


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda plan: plan.update(cycle=40), "not the least common multiple"),
        (lambda plan: plan.pop("cycle"), "missing required field `cycle`"),
        (lambda plan: plan["streams"][0].update(period="soon"), "stream 'a': period: 'soon' is not a time"),
        (lambda plan: plan["streams"][0].update(period="5 us"), "not one for each packet of a cycle"),
        (lambda plan: plan["streams"][0].update(offset="free"), "no chosen_offset"),
        (lambda plan: plan["streams"][0].update(jitter="1/0 s"), "stream 'a': jitter: '1/0 s' is not a time"),
        (lambda plan: plan["receivers"].pop("logger"), "no wavelength for logger"),
    ],
)
def test_a_file_at_odds_with_itself_gets_one_clear_error(run, change, cause):
    edit(change)
    status, _, err = run("verify", "plan.json")
    assert (status, err.startswith("error: plan.json: "), cause in err) == (2, True, True)


def test_by_stream_has_a_row_for_each_repeating_transmission(run):
    assert run("plan", "streams.csv", "--rate", "1Gbps", "--by-stream", "-o", "rows.csv", "-o", "all.json").status == 0
    assert Path("rows.csv").read_text().splitlines() == [
        "sender,stream,channels,start_us,period_us,end_us,offset_us,first_packet,frequencies_thz,receivers",
        "pump,a,logger panel,0,10,3,0,0,193.1 193.2,panel logger",
        "valve,b,panel,3,20,5,0,0,193.2,panel",
    ]
    assert "needs an --output" in run("plan", "streams.csv", "--rate", "1Gbps", "--by-stream").err


def test_by_stream_tells_senders_when_to_launch_and_receivers_when_to_be_tuned():
    plan = Star((Row("=a", "p", ("x", "y"), 2, 10),), tunable="receivers", fibres={"p": 1, "y": 3}).plan()
    header, row = (line.split("\t") for line in render(plan, "tsv", by_stream=True).decode().splitlines())
    cells = dict(zip(header, row, strict=True))
    assert [cells[name] for name in ("channels", "start_us", "launch_us", "tuned_by_us")] == ["p", "1", "0", "1 4"]
    assert not cells["stream"].startswith("=")


def test_a_released_plan_of_streams_is_checked_as_one_frame(run):
    status, out, _ = run("verify", Path(__file__).parents[2] / "released/files/plan-streams.json")
    assert (status, out.splitlines()[1].split()[0]) == (0, "makespan")
