import json
from pathlib import Path

import pytest

import blockshop as bs
from blockshop import Instance, Job


def block(job, start, *machines):
    return {"job": job, "start": start, "end": start + 2, "machines": machines}


SPLIT = [block("A", 0, "M1"), block("A", 2, "M2"), block("B", 0, "M2")]
LATE = [block("A", 0, "M1", "M2"), block("B", 3, "M2")]


@pytest.fixture
def verify(blockshop):
    bs.write(Instance([Job("A", 2, ["M1", "M2"]), Job("B", 2, ["M2"])], tick="1 ns"), "instance.json")

    def run(blocks, *flags, **claims):
        Path("schedule.json").write_text(json.dumps({"format": "blockshop-schedule/1", "blocks": blocks, **claims}))
        return blockshop("verify", "instance.json", "schedule.json", *flags)

    return run


def test_a_valid_schedule_that_meets_the_bound_is_confirmed_optimal(verify):
    status, out, err = verify(SPLIT, status="optimal", makespan=4, lower_bound=4)
    assert (status, err) == (0, "")
    assert out.startswith("valid\nmakespan   4 ns\n")
    assert "optimal    machine M2 has 4 ns of work" in out


def test_a_bound_that_only_a_search_could_prove_is_not_vouched_for(verify):
    status, out, _ = verify(LATE, status="optimal", makespan=5, lower_bound=5)
    assert status == 0
    assert "optimal" not in out
    assert "unchecked  the file's bound of 5 ns" in out


def test_a_broken_rule_is_named(verify):
    status, out, _ = verify([block("A", 0, "M1", "M2"), block("B", 1, "M2")])
    assert status == 1
    assert out == "rejected: 1 fault found\n  machine-overlap: A at 0 ns and B at 1 ns overlap on M2\n"


@pytest.mark.parametrize(
    "claims",
    [
        {"makespan": 4},
        {"lower_bound": 6},
        {"status": "optimal", "makespan": 5, "lower_bound": 4},
        {"status": "infeasible"},
    ],
)
def test_a_claim_that_the_blocks_contradict_is_rejected(verify, claims):
    status, out, err = verify(LATE, **claims)
    assert (status, err) == (1, "")
    assert "false-claim" in out


def test_times_are_taken_in_the_schedules_own_tick(verify):
    assert "lasts 2000 ns, not 2 ns" in verify(SPLIT, tick="1 us").out
    halves = [entry | {"start": 2 * entry["start"], "end": 2 * entry["end"]} for entry in LATE]
    assert "the file's bound of 5 ns" in verify(halves, tick="500 ps", lower_bound=10).out


def test_a_result_without_a_schedule_is_rejected(verify):
    assert verify([], status="unknown") == (1, "rejected: there is no schedule, as the status is unknown\n", "")


def test_splitting_comes_from_the_schedule_unless_the_flag_is_given(verify):
    assert verify(SPLIT, splitting="full").status == 0
    assert verify(SPLIT, splitting="none").status == 1
    assert verify(SPLIT, "--splitting", "none").status == 1
    assert verify(SPLIT, "--splitting", "free", splitting="none").status == 0


def test_many_faults_are_cut_short_unless_all_are_asked_for(verify):
    strangers = [block(f"[bold]\x1b{number}", 0, "M1") for number in range(25)]
    assert verify(strangers).out.splitlines()[-1] == "  and 15 more, which --all lists"
    out = verify(strangers, "--all").out
    assert out.count("unknown-job: [bold]\\x1b") == 25


def test_a_plan_is_verified_alone_and_must_reach_every_destination(blockshop):
    traffic = bs.Traffic([bs.Packet("P", "A", ("B", "C"), 100), bs.Packet("Q", "B", ("A",), 100)])
    bs.write(bs.plan(traffic, rate="1Gbps"), "plan.json")
    assert blockshop("verify", "plan.json").status == 0
    document = json.loads(Path("plan.json").read_text())
    document["receivers"]["C"] = document["receivers"]["A"]
    Path("plan.json").write_text(json.dumps(document))
    for files in (["plan.json"], ["plan.json", "plan.json"]):
        status, out, _ = blockshop("verify", *files)
        assert status == 1
        assert "P is sent on no channel that C listens on" in out


def test_an_instance_alone_is_bad_usage(verify, blockshop):
    status, _, err = blockshop("verify", "instance.json")
    assert status == 2
    assert "or two files" in err
