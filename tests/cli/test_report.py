import json
from dataclasses import replace
from pathlib import Path

import pytest

import blockshop as bs
from tests.report.samples import small_plan, without_schedule


@pytest.fixture(autouse=True)
def _files(blockshop):
    plan = small_plan()
    for item, name in (plan, "plan.json"), (plan.instance, "instance.json"), (plan.result, "schedule.json"):
        bs.write(item, name)


def edit_schedule(change):
    document = json.loads(Path("schedule.json").read_text())
    change(document)
    Path("schedule.json").write_text(json.dumps(document))


def page():
    return Path("out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("files", "phrases"),
    [
        (["plan.json"], ["Transmit plan", "By channel", "By transmitter", "screen and logger"]),
        (["instance.json", "schedule.json"], ["By machine", "By transmitter", "against every rule"]),
        (["schedule.json"], ["By machine", "By job", "for overlaps only"]),
    ],
)
def test_each_kind_of_input_gives_a_page(blockshop, files, phrases):
    assert blockshop("report", *files, "-o", "out.html") == (0, "", "Wrote out.html\n")
    assert all(phrase in page() for phrase in phrases)


def test_several_outputs_are_written(blockshop):
    assert blockshop("report", "plan.json", "-o", "out.html", "-o", "out.PDF").status == 0
    assert Path("out.PDF").read_bytes().startswith(b"%PDF")
    assert page().startswith("<!doctype html>")


def test_without_an_output_it_draws_in_the_terminal(blockshop):
    status, out, _ = blockshop("report", "plan.json")
    assert status == 0
    assert out.startswith("red ")
    assert out.endswith(small_plan().summary() + "\n")


def test_a_schedule_that_breaks_a_rule_is_rejected(blockshop):
    edit_schedule(lambda schedule: schedule["blocks"][2].update(start=4, end=8))
    status, _, err = blockshop("report", "instance.json", "schedule.json", "-o", "out.html")
    assert status == 1
    assert "retuning takes 100 ns" in err
    assert not Path("out.html").exists()


def test_a_plan_that_misses_a_destination_is_rejected(blockshop):
    plan = small_plan()
    bs.write(replace(plan, receivers=plan.receivers | {"radio": "green"}), "plan.json")
    status, _, err = blockshop("report", "plan.json", "-o", "out.html")
    assert status == 1
    assert "video is sent on no channel that radio listens on" in err


def test_bare_blocks_in_another_tick_get_the_instances_ticks_and_bound(blockshop):
    def as_from_another_program(schedule):
        blocks = [block | {"start": 100 * block["start"], "end": 100 * block["end"]} for block in schedule["blocks"]]
        schedule.clear()
        schedule.update(format="blockshop-schedule/1", tick="1 ns", blocks=blocks)

    edit_schedule(as_from_another_program)
    assert blockshop("report", "instance.json", "schedule.json", "-o", "out.html").status == 0
    assert "Makespan 1 µs" in page()
    assert "shorter than 800 ns: machine red" in page()


def test_an_infeasible_result_has_a_page_too(blockshop):
    bs.write(without_schedule("infeasible"), "schedule.json")
    assert blockshop("report", "instance.json", "schedule.json", "-o", "out.html").status == 0
    assert "No schedule exists" in page()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["instance.json", "-o", "out.html"], "instance.json: holds no schedule to draw"),
        (["missing.json"], "missing.json"),
        (["schedule.json", "instance.json"], "schedule.json"),
        (["plan.json", "-o", "out.csv"], ".html"),
        (["plan.json", "-o", "-"], "name a file"),
    ],
)
def test_bad_input_gets_one_line(blockshop, arguments, cause):
    status, out, err = blockshop("report", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
