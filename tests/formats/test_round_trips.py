"""What we write reads back equal, and no bytes give anything but a result or our own error."""

import csv
import io
import warnings

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop.formats import parse_instance, render
from blockshop.formats.detect import parse
from blockshop.formats.rescaling import schedule_for
from tests.formats.workbooks import edited, ods, xlsx
from tests.strategies import instances, splittings

AWKWARD = ["=1+1", "'=1", "-", "-5", "@a", "+", "1.0", "1", "1.5", "007", "NA", "a b", "a", "b", "#REF!", "#", "job"]
AWKWARD += ["Total", "[a", "b]", "{", '"a"', "np.int64(1)", "M 1", " a", "e\u0301", "é", "a\nb", "\\", "ns", "```"]
names = (
    st.sampled_from(AWKWARD) | st.text("a1.0 ,;|'\"[]()=-#\\\t\r\n\0é，", min_size=1, max_size=4) | st.text(min_size=1)
)
ticks = st.sampled_from([None, "1", "0.1", "1 ns", "8 ns", "0.001 ms", "1e3ps", "1.250", "12.5 s"])
endings = st.sampled_from([".json", ".csv", ".tsv"])
pytestmark = pytest.mark.filterwarnings("ignore:.*are read as different")


@st.composite
def named_instances(draw):
    base = draw(instances(hardware=True) | st.just(bs.Instance([], ["M1"])) | st.just(bs.Instance([])))
    ids, machines, sources = (
        dict(zip(old, draw(st.lists(names, min_size=len(old), max_size=len(old), unique=True)), strict=True))
        for old in (base.job_ids, base.machines, base.sources)
    )
    jobs = [
        bs.Job(
            ids[job.id],
            job.duration,
            map(machines.get, job.machines),
            job.release,
            job.deadline,
            sources.get(job.source),
        )
        for job in base.jobs
    ]
    return bs.Instance(
        jobs, machines.values(), tuning=base.tuning, lasers=base.lasers, switching=base.switching, tick=draw(ticks)
    )


@st.composite
def results(draw):
    instance = draw(named_instances())
    count = instance.operation_count
    starts = draw(st.lists(st.sampled_from([0, 1, 1234, 2**59]), min_size=count, max_size=count))
    schedule = draw(st.sampled_from([bs.Schedule.from_starts(instance, np.array(starts, dtype=np.int64)), None]))
    bound = draw(st.sampled_from([0, schedule.makespan if schedule else 5]))
    proved = "optimal" if schedule and bound == schedule.makespan else "feasible"
    return bs.Result(
        status=proved if schedule else draw(st.sampled_from(["infeasible", "unknown"])),
        schedule=schedule,
        lower_bound=bound,
        algorithm=draw(names),
        proof=draw(st.text()),
        seconds=draw(st.floats(0, 1e6)),
        splitting=draw(splittings),
        guarantee=draw(st.none() | names),
        tick=instance.tick,
        instance=instance,
    )


@settings(max_examples=200)
@given(named_instances(), endings)
@example(bs.Instance([bs.Job("{", 1, ["np.int64(1)", "1"], 1, 5, "}")], tick="1 s"), ".csv")
@example(bs.Instance([bs.Job("J", 1, ["Bus", "A"])]), ".csv")
def test_an_instance_reads_back_equal(instance, ending):
    assert parse_instance(render(instance, ending), "file") == instance


@given(results())
def test_a_result_reads_back_equal_from_json(result):
    assert parse(render(result, ".json"), "file", None, None) == result


@given(results().filter(lambda result: result.schedule), st.sampled_from([".csv", ".tsv"]))
def test_a_schedule_reads_back_equal_from_a_table(result, ending):
    assert parse(render(result, ending), "file", None, None).schedule == result.schedule


@given(results())
def test_no_cell_is_a_formula(result):
    for item in result, result.instance:
        rows = csv.reader(io.StringIO(render(item, ".csv").decode("utf-8-sig"), newline=""))
        assert not [cell for row in rows for cell in row if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_a_plan_reads_back(tmp_path):
    traffic = bs.Traffic([bs.Packet("=1", "A", ["Node B", "C"], 64), bs.Packet("3.0", "C", ["Node B"], 100, "1.5 ns")])
    plan = bs.plan(traffic, rate="10Gbps", tuning="5ns")
    bs.write(plan, path := tmp_path / "plan.json")
    read = bs.read_plan(path)
    assert (read.receivers, read.instance, read.result) == (plan.receivers, plan.instance, plan.result)
    assert render(read, ".json") == path.read_bytes()
    assert (bs.read(path), bs.read_result(path)) == (plan.instance, plan.result)
    bs.write(plan, path := tmp_path / "plan.csv")
    assert schedule_for(bs.read_result(path), plan.instance) == plan.result.schedule


def test_a_typed_schedule_is_brought_to_the_ticks_of_its_instance(saved):
    result = bs.read_result(saved("job,start (us),end (us),machine\nJ,0.5,2,A\nJ,0.5,2,B\n"))
    jobs = [bs.Job("J", 6, ["A", "B"])]
    assert schedule_for(result, bs.Instance(jobs, tick="250 ns")).blocks == (bs.Block("J", 2, 8, ("A", "B")),)
    with pytest.raises(bs.InputError, match="do not fit"):
        schedule_for(result, bs.Instance(jobs, tick="1 us"))


SAMPLES = [
    b'{"format": "blockshop-instance/1", "machines": ["A"], "tick": "1 ns", "tuning": 1,'
    b' "jobs": [{"id": "J", "duration": 3, "machines": ["A"], "release": 1, "deadline": 9, "source": "S"}]}',
    b'{"format": "blockshop-schedule/1", "status": "optimal", "makespan": 3, "lower_bound": 3, "seconds": 0.1,'
    b' "blocks": [{"job": "J", "start": 0, "end": 3, "machines": ["A"]}]}',
    b'{"format": "blockshop-plan/1", "receivers": {"N": "A"}, "network": {}, "instance": {"machines": ["A"],'
    b' "tick": "1 ns", "jobs": [{"id": "J", "duration": 3, "machines": ["A"], "source": "S"}]},'
    b' "schedule": {"blocks": [{"job": "J", "start": 0, "end": 3, "machines": ["A"]}]}}',
    b'[{"job": 1, "duration": 1.5, "machines": ["A", 2], "deadline": 4}]',
    b'job,duration,machines,release,deadline,tuning,resolution\nJ,1.5,"[A, B]",0,9,1,0.5\nK,2,A,1,,,\n',
    b"job;duration_ms;A;B\nJ;1,5;1;0\nK;2 s;1;1\n",
    b"packet,src,dst,size,release_ns,deadline\np,A,B C,1.5 kB,0,9 us\np,A,D,1500,0,9 us\n",
    b'stream,src,dst,size,period,deadline,jitter\n0,1,"[7,8]",100,20,10,0\n1,2,[7],50,20,20,0\n',
    b"node,channel\nA,1\nB,2\n",
    b"job,start,end,machines\nJ,0,1.5,A B\nK,2,3,A\n",
    b"2 2\n1 2\n3 0.5\n",
    b"jobs\n2 2 1 1 9 9\nTimes\n1 2\n3 4\nMachines\n2 1\n1 2\n9\n",
    b"n_jobs = 2; n_machines = 1; d = array2d(a, b, [1, 2]);",
]
PIECES = [
    b"",
    b"-",
    b"0",
    b"9" * 30,
    b"9" * 5000,
    b"e999999",
    b"e-99",
    b"null",
    b"true",
    b"[]",
    b"{}",
    b'""',
    b"\\ud800",
]
PIECES += [b"Infinity", "²".encode(), "٣".encode(), b"\xff", *(bytes([byte]) for byte in b"\"',;.:|\n\r\t []{}#\0")]


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        begin = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(PIECES) | st.binary(max_size=3))
        data = data[:begin] + piece + data[begin + draw(st.integers(0, 6)) :]
    return data


def assert_result_or_error(data, wanted):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bs.BlockshopWarning)
        try:
            outcome = parse(data, "file", wanted, None)
        except bs.InputError as error:
            outcome = str(error)
    if isinstance(outcome, str):
        assert all(line.startswith("file") and line.isprintable() for line in outcome.split("\n"))
    else:
        assert isinstance(outcome, bs.Instance | bs.Result | bs.Plan | bs.Traffic | dict)


@settings(max_examples=600)
@given(damaged_files() | st.binary(), st.sampled_from([None, "jobs", "traffic", "schedule", "receivers"]))
def test_any_bytes_give_a_result_or_our_own_error(data, wanted):
    assert_result_or_error(data, wanted)


ROWS = [["duration", "machines"], [7, "A"]]


@settings(max_examples=15)
@given(st.sampled_from([(xlsx(S=ROWS), b"7</v>"), (ods(S=ROWS), b'7">')]), st.sampled_from(PIECES))
def test_a_damaged_workbook_gives_a_result_or_our_own_error(sample, piece):
    workbook, place = sample
    assert_result_or_error(edited(workbook, place, piece + place), "jobs")


def test_a_tick_without_exact_decimals_is_refused_as_a_table_and_kept_as_json():
    instance = bs.Instance([bs.Job("J", 1, ["X"])], tick="8/3 ns")
    with pytest.raises(bs.InputError, match="write it as JSON"):
        render(instance, ".csv")
    assert parse_instance(render(instance, ".json"), "it.json") == instance
