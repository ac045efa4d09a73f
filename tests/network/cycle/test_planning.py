from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import blockshop as bs
from benchmarks.stream_families import BYTE, FAMILIES, RATE, table
from blockshop import Stream, Traffic
from blockshop.model.errors import Bug
from blockshop.network import PlanInterrupted
from blockshop.network.cycle.incumbent import CycleIncumbent
from blockshop.network.cycle.ticks import problems_of
from blockshop.search.budget import Budget
from tests.network.cycle.oracle import US, Row, Star

ROWS = Row("a", "p", ("x", "y"), 2, 10), Row("b", "q", "x", 3, 20), Row("c", "q", "y", 3, 20)
COUNTED = {"workers": 1, "time_limit": None, "iterations": 20_000}


def family(name, slack=10, **options):
    streams = table(name, 5, slack, 1)
    return bs.plan(streams.traffic(), rate=RATE, tuning=streams.family.tuning * BYTE, **COUNTED | options)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_search_fits_what_first_fit_cannot(name):
    assert family(name, algorithm="dispatch", slack=4).result.status == "unknown"
    assert family(name, algorithm="search", slack=4).fits


def test_a_counted_run_repeats_and_a_seed_varies_it():
    first, again, other = (family("tuned", slack=4, seed=seed).repeats for seed in (1, 1, 2))
    assert first == again != other


def test_offsets_and_deadlines_place_streams():
    plan = Star((Row("a", "p", "x", 4, 10, 0, 4), Row("b", "q", "x", 4, 10, 5, 4))).plan()
    assert [(one.packet, one.start / US, one.end / US) for one in plan.transmissions] == [("a.0", 0, 4), ("b.0", 5, 9)]


def test_free_offsets_stagger_streams_that_are_all_urgent():
    traffic = Traffic(Stream(name, name, "panel", 1500, "2 ms", deadline="30 us") for name in "abc")
    assert bs.plan(traffic, rate="1Gbps").result.status == "infeasible"
    assert [timing.latency / US for timing in bs.plan(traffic, rate="1Gbps", offsets="free").timings] == [12] * 3


def test_a_block_may_lie_past_the_end_of_the_cycle():
    plan = Star((Row("a", "p", "x", 4, 10, 8, 4), Row("b", "q", "x", 6, 10, 5, 13))).plan()
    assert [(repeat.start / US, repeat.end / US) for repeat in plan.repeats] == [(8, 12), (12, 18)]


def test_only_a_stream_that_needs_its_jitter_has_any():
    plan = Star((Row("a", "p", "x", 6, 20, jitter=0), Row("b", "q", "x", 5, 30), Row("c", "q", "y", 5, 20))).plan()
    assert [timing.jitter > 0 for timing in plan.timings] == [False, True, False]
    assert [repeat.period / US for repeat in plan.repeats if repeat.stream == "b"] == [60, 60]


def test_retunings_are_counted_across_the_join():
    assert Star((Row("a", "p", "x", 2, 10), Row("b", "p", "y", 2, 10)), tuning=1).plan().retunings == 2


def test_latency_counts_from_the_sender_to_the_farthest_destination():
    plan = Star((Row("a", "p", ("x", "y"), 2, 10, 1),), fibres={"p": 3, "y": 4}).plan()
    assert (plan.repeats[0].start / US, plan.timings[0].latency / US) == (4, 9)


def test_a_slow_heartbeat_costs_nothing_until_its_packets_are_asked_for():
    fast = (Stream(name, "pump", ["ash", name], 8, "1 ms") for name in "abcdefgh")
    plan = bs.plan(Traffic([*fast, Stream("beat", "lamp", "ash", 8, "100 s")]), rate="1Gbps", channels=3)
    assert "100 s, with 800,001 packets of 9 streams" in plan.summary()
    assert (plan.splits, len(plan.repeats), plan.is_listable) == (0, 9, True)
    assert 99 < plan.frame_length <= 100
    assert vars(plan.result).keys().isdisjoint({"instance", "schedule", "packets"})


def test_an_endless_cycle_is_planned_and_an_output_that_cannot_hold_it_names_one_that_can(tmp_path):
    primes = [number for number in range(1000, 1400) if all(number % factor for factor in range(2, 40))]
    plan = bs.plan(Traffic(Stream(f"s{ms}", "pump", "panel", 100, f"{ms} ms") for ms in primes), rate="1Gbps")
    assert (plan.fits, plan.is_listable) == (True, False)
    assert "about 10^" in plan.summary()
    for name in ("plan.json", "plan.csv"):
        with pytest.raises(bs.InputError, match="--by-stream"):
            bs.write(plan, tmp_path / name)
    bs.write(plan, tmp_path / "plan.csv", by_stream=True)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 1 + len(primes)


def test_rounding_gives_no_false_refutation():
    """At 3 Gb/s each takes a third of the period exactly."""
    plan = bs.plan(Traffic(Stream(name, name, "panel", 1000, "8 us") for name in "abc"), rate="3Gbps")
    assert (plan.fits, plan.result.tick, plan.frame_length) == (True, "8000/3 ns", 8 * US)


def test_rounding_leaves_periods_alone():
    with pytest.warns(bs.BlockshopWarning, match="all but the periods are rounded"):
        plan = bs.plan(
            Traffic([Stream("a", "p", "x", 1000, Fraction(1, 60)), Stream("b", "q", "x", 7, "50 ms")]), rate="7Gbps"
        )
    starts = [sent.start for sent in plan.transmissions if sent.sender == "p"]
    assert [start - starts[0] for start in starts] == [0, Fraction(1, 60), Fraction(2, 60)]


def test_another_assignment_is_tried_when_the_lightest_does_not_fit():
    """Load would put the two urgent ones together."""
    urgent = (Stream(name, f"from {name}", name, 1, "10 us", deadline="1 us") for name in "xy")
    plan = bs.plan(Traffic([*urgent, Stream("z", "p", "z", 5, "10 us")]), rate="8 Mb/s", channels=2)
    assert plan.fits
    assert plan.receivers["x"] != plan.receivers["y"]


def test_a_refutation_says_when_it_holds_for_every_assignment():
    plan = bs.plan(Traffic(Stream(name, f"from {name}", name, 6, "10 us") for name in "xyz"), rate="8 Mb/s", channels=2)
    assert plan.facts()["status"] == "does not fit: infeasible with every assignment to 2 channels"


def test_kept_streams_stay_put_whether_listed_or_not():
    earlier = Star(ROWS).plan()
    newcomer = Row("n", "p", "x", 2, 40)
    for rows in (newcomer,), (newcomer, *ROWS):
        plan = Star(rows).plan(keep=earlier)
        assert {repeat for repeat in plan.repeats if repeat.stream != "n"} == set(earlier.repeats)
        assert len(plan.streams) == 4


def test_a_stream_that_fits_only_if_a_kept_one_moves_is_refuted():
    earlier, urgent = Star(ROWS).plan(), Row("n", "z", "x", 1, 10, 0, 1)
    assert Star((urgent, *ROWS)).plan().fits
    result = Star((urgent,)).plan(keep=earlier, time_limit=None).result
    assert result.status == "infeasible"
    assert "stream a is kept in place" in result.proof


def test_a_kept_stream_that_has_changed_is_planned_afresh_and_one_that_no_longer_holds_is_named():
    earlier = Star(ROWS).plan()
    with pytest.warns(bs.BlockshopWarning, match="Planned afresh.*: b"):
        assert Star((ROWS[1]._replace(size=5),)).plan(keep=earlier).fits
    assert "cannot stay where they are: b.0" in Star(ROWS, tuning=2).plan(keep=earlier).result.proof


def test_only_a_plan_of_streams_can_be_kept():
    frame = bs.plan(Traffic([bs.Packet("a", "p", "x", 1)]), rate="1Gbps")
    with pytest.raises(bs.InputError, match="keep needs a plan of streams"):
        Star(ROWS).plan(keep=frame)


def test_an_initial_plan_or_schedule_that_holds_is_taken():
    earlier = family("loose", slack=4)
    for initial in earlier, earlier.result.schedule:
        plan = family("loose", slack=4, initial=initial, iterations=0)
        assert (plan.result.algorithm, plan.repeats) == ("initial", earlier.repeats)


def test_an_initial_plan_that_does_not_hold_is_repaired():
    with pytest.warns(bs.BlockshopWarning, match="only a starting point"):
        assert Star(ROWS, tuning=1).plan(initial=Star(ROWS).plan()).fits


def test_an_algorithm_of_the_paper_runs_if_its_frame_can_be_repeated():
    rows = Row("a", "p", ("x", "y"), 2, 100), Row("b", "q", "x", 3, 100)
    assert Star(rows).plan(algorithm="srds").result.algorithm == "srds"
    with pytest.raises(bs.PreconditionError, match="srds"):
        Star(tuple(row._replace(period=4, deadline=100) for row in rows)).plan(algorithm="srds")


def test_ctrl_c_brings_out_the_plan_so_far():
    seen = []

    def interrupt(plan):
        seen.append(plan)
        raise KeyboardInterrupt

    with pytest.raises(PlanInterrupted) as caught:
        Star(ROWS).plan(on_improvement=interrupt)
    assert caught.value.plan.repeats == seen[0].repeats != ()


def test_a_result_can_be_copied_like_any_other():
    plan = Star(ROWS).plan()
    copy = replace(plan.result, seconds=1.0)
    assert (copy.makespan, copy.schedule, copy.instance) == (plan.result.makespan, plan.result.schedule, plan.instance)
    assert plan.with_result(copy).details["bytes"] == {"a.0": 2, "a.1": 2, "b.0": 3, "c.0": 3}


def test_the_gate_lets_no_collision_through():
    request = Star(ROWS).plan().request
    problem = problems_of(request)[0]
    all_at_once = [np.zeros((1, len(flow.machines)), np.int64) for flow in problem.flows]
    with pytest.raises(Bug, match="overlap on"):
        CycleIncumbent(request, Budget(None)).offer(problem, all_at_once, "search")
