from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from blockshop import Block, InputError, Schedule
from blockshop.report import render
from blockshop.report.clock import Clock
from blockshop.report.timeline import Timeline
from tests.report.samples import named, result_of, small_plan
from tests.strategies import instances


@st.composite
def results(draw):
    """Blocks one after another, with each job split at random."""
    instance = draw(instances(jobs=6))
    instance = type(instance)(
        [replace(job, deadline=None) for job in instance.jobs], instance.machines, tuning=instance.tuning
    )
    parts = [(job, draw(st.integers(0, 1))) for job in instance.operation_job.tolist()]
    order = draw(st.permutations(sorted(set(parts))))
    assume(order)
    return result_of(instance, [12 + 12 * order.index(part) for part in parts])


@given(results())
def test_lanes_splits_and_retunings_agree_with_the_blocks(result):
    timeline, blocks = Timeline(result.schedule, result.instance), result.schedule.blocks
    sender = {job.id: job.source or job.id for job in result.instance.jobs}

    def drawn(lanes):
        rows = zip(lanes.names, pairwise(lanes.first), strict=True)
        return {name: timeline.start[lanes.block[begin:end]].tolist() for name, (begin, end) in rows}

    def starts(flags):
        return set(timeline.start[flags].tolist())

    sent = {name: [block for block in blocks if sender[block.job] == name] for name in sender.values()}
    assert drawn(timeline.by_transmitter) == {name: [block.start for block in own] for name, own in sent.items()}
    assert drawn(timeline.by_machine) == {
        name: [block.start for block in blocks if name in block.machines] for name in result.instance.machines
    }
    assert timeline.by_machine.busy.tolist() == result.instance.machine_loads.tolist()
    assert starts(timeline.is_split) == {a.start for a in blocks for b in blocks if a.job == b.job and a != b}
    assert starts(timeline.retunes) == {
        later.start for own in sent.values() for one, later in pairwise(own) if set(one.machines) != set(later.machines)
    }


def test_numbered_names_are_in_the_order_of_their_numbers():
    result = named(["N10", "n9", "N100"])
    assert Timeline(result.schedule, result.instance).by_transmitter.names == ["n9", "N10", "N100"]
    assert Timeline(result.schedule, None).by_machine.names == ["n9", "N10", "N100"]


@pytest.mark.parametrize("has_instance", [True, False])
def test_an_invalid_schedule_is_not_drawn(has_instance):
    result = small_plan().result
    blocks = [Block("ping", 0, 1, ("red",)) if block.job == "ping" else block for block in result.schedule.blocks]
    broken = replace(result, schedule=Schedule(blocks), instance=result.instance if has_instance else None)
    with pytest.raises(InputError, match=r"not valid.*overlap on red"):
        render(broken, ".html")


@pytest.mark.parametrize(
    ("ticks", "tick", "text"),
    [
        (1352, "1 ns", "1.352 µs"),
        (999, "1 ns", "999 ns"),
        (10, "100 us", "1 ms"),
        (3, "0.1 ps", "0.3 ps"),
        (5000, "1 s", "5,000 s"),
        (2**60 - 1, "1 ps", "1,152,921.504606846975 s"),
        (3, "0.1", "0.3"),
        (1_000_000, None, "1,000,000"),
    ],
)
def test_times_are_exact_and_in_a_fitting_unit(ticks, tick, text):
    assert Clock(tick).text(ticks) == text


def test_times_line_up_in_a_column_and_are_restated_in_a_sentence():
    clock = Clock("1 ns")
    assert clock.column([1230, 85, 2000]) == ["1.230 µs", "0.085 µs", "2.000 µs"]
    assert clock.reworded("M1000 has 2500 ns, from 0 ns, in 2 sets") == "M1000 has 2.5 µs, from 0, in 2 sets"
