import json
import subprocess
import sys

import pytest

import blockshop as bs
from blockshop.formats import parse_instance, render
from blockshop.formats.json.result import FalseClaimWarning

JOB = {"id": "J1", "duration": 3, "machines": ["M1", "M2"]}
BLOCK = {"job": "J1", "start": 0, "end": 3, "machines": ["M1", "M2"]}
INSTANCE = bs.Instance([bs.Job("J1", 3, ["M1", "M2"])])


def document(*jobs, **keys):
    return json.dumps({"format": "blockshop-instance/1", "machines": ["M1", "M2"], "jobs": jobs, **keys})


def schedule(**keys):
    claims = {"status": "optimal", "makespan": 3, "lower_bound": 3}
    return json.dumps({"format": "blockshop-schedule/1", **claims, "blocks": [BLOCK], **keys})


def parse(text):
    return parse_instance(text.encode(), "in.json")


def test_every_key_is_read():
    text = document({**JOB, "release": 1, "deadline": 9, "source": "A"}, tuning=2, tick="1 ns")
    assert parse(text) == bs.Instance([bs.Job("J1", 3, ["M1", "M2"], 1, 9, "A")], tuning=2, tick="1 ns")


def test_whole_floats_nulls_and_numeric_names_are_what_they_seem():
    job = {"id": 1.0, "duration": 3.0, "machines": [1, "2"], "release": None, "deadline": None, "source": None}
    assert parse(document(job, machines=["1", 2], tick=0.1)) == bs.Instance([bs.Job("1", 3, ["1", "2"])], tick="0.1")


@pytest.mark.parametrize("deadline", [2**63 - 1, 10**30, 1e300, float("inf")])
def test_a_huge_deadline_is_none(deadline):
    assert parse(document({**JOB, "deadline": deadline})) == INSTANCE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document({**JOB, "dedline": 4}), r"jobs\[0\] \(job 'J1'\): unknown key 'dedline'; did you mean 'deadline'"),
        (document(JOB, tunning=4), "unknown key 'tunning'; did you mean 'tuning'"),
        (document({**JOB, "duration": 0.5}), 'whole number of ticks, not 0.5; for tenths, set "tick"'),
        (document({**JOB, "duration": True}), "not true"),
        (document({**JOB, "duration": 0}), "duration must be 1 or more"),
        (document({**JOB, "release": -1}), "release must be 0 or more"),
        (document({**JOB, "machines": "M1"}), "must be a list of names"),
        (document({**JOB, "machines": ["M3"]}), "machine 'M3' is not among"),
        (document({**JOB, "machines": []}), "has no machines"),
        (document(JOB, JOB), r"jobs\[1\]: job 'J1' is listed twice"),
        (document(JOB, tick="1 fortnight"), "tick must be"),
        (document(JOB, format="blockshop-instance/2"), "unknown format"),
        (document(JOB).replace('"duration": 3', '"duration": 3, "duration": 4'), "'duration' is given twice"),
        (document(JOB)[:-1] + ', "jobs": []}', "'jobs' is given twice"),
        (document(JOB)[:-9], "it ends too soon"),
        ('{"format": 1,\n  oops}', "line 2, column 3: not valid JSON"),
        ('{"jobs": []}', "'format' is missing"),
        (schedule(), "this is a schedule, not an instance"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(bs.InputError, match=f"^in.json.*{message}"):
        parse(text)


def test_faults_come_together_and_under_the_right_index():
    jobs = [{**JOB, "id": f"J{number}"} for number in range(6000)]
    jobs[7], jobs[5000]["duration"], jobs[5999]["machines"] = 4, "x", ["M9"]
    with pytest.raises(bs.InputError) as error:
        parse(document(*jobs))
    assert [line.split("]")[0][14:] for line in str(error.value).splitlines()] == ["7", "5000", "5999"]


def test_a_long_list_is_not_cut_inside_a_name():
    instance = bs.Instance(bs.Job(f"{number}:" + "},{" * 30, 1, ["M1"]) for number in range(5000))
    assert parse_instance(render(instance, ".json"), "in.json") == instance


def test_a_list_of_records_is_a_table():
    assert parse(json.dumps([JOB])) == INSTANCE


def test_a_result_may_have_keys_from_a_later_release(saved):
    result = bs.read_result(saved(schedule(energy={"a": [1]}, blocks=[{**BLOCK, "colour": "red"}])))
    assert (result.status, result.schedule.blocks) == ("optimal", (bs.Block("J1", 0, 3, ("M1", "M2")),))


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ({"makespan": 2}, "optimal"),
        ({"lower_bound": 2}, "feasible"),
        ({"lower_bound": 4}, "feasible"),
        ({"status": "infeasible"}, "feasible"),
    ],
)
def test_a_false_claim_is_told_and_not_passed_on(saved, claim, status):
    with pytest.warns(FalseClaimWarning):
        result = bs.read_result(saved(schedule(**claim)))
    assert (result.status, result.makespan) == (status, 3)
    assert result.lower_bound <= 3


def test_a_result_states_gap_tick_splitting_and_guarantee_where_they_apply():
    common = {"lower_bound": 2, "algorithm": "a", "proof": "p", "seconds": 0.5}
    blocks = bs.Schedule([bs.Block(**BLOCK)])
    full = bs.Result(status="feasible", schedule=blocks, splitting="none", tick="1 ns", guarantee="g", **common)
    written = json.loads(render(full, ".json"))
    assert [written[key] for key in ("gap", "tick", "splitting", "guarantee")] == [0.5, "1 ns", "none", "g"]
    assert json.loads(render(bs.Result(status="unknown", schedule=None, **common), ".json")) == {
        "format": "blockshop-schedule/1",
        "status": "unknown",
        "makespan": None,
        "blocks": [],
        **common,
    }


def test_json_imports_nothing_heavy(saved):
    program = "import sys, blockshop as bs; bs.write(bs.read(sys.argv[1]), sys.argv[2]); print(*sys.modules)"
    path = saved(document(JOB))
    command = [sys.executable, "-c", program, path, path.with_name("out.json")]
    modules = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    heavy = "pandas python_calamine charset_normalizer jinja2 rich numba blockshop.report blockshop.network"
    assert "msgspec" in modules
    assert modules.isdisjoint(heavy.split())
