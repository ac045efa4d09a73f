"""Small random tables, against an exhaustive search."""

from hypothesis import given, settings
from hypothesis import strategies as st

import blockshop as bs
from blockshop.network.cycle.incumbent import CycleIncumbent
from blockshop.network.cycle.proofs.refutations import refutation
from blockshop.network.cycle.proofs.stage import Prover
from blockshop.network.cycle.ticks import problems_of
from blockshop.network.cycle.timetable import Slot, Timetable
from blockshop.network.cycle.verifier import verify_cycle
from blockshop.search.budget import Budget
from tests.network.cycle.oracle import US, fits, holds, listed, stars

UNLIMITED = {"time_limit": None, "iterations": 10**6}


@settings(max_examples=100)
@given(stars())
def test_the_verdict_is_that_of_an_exhaustive_search(star):
    plan = star.plan(**UNLIMITED)
    assert plan.result.status in (("optimal", "feasible") if fits(star) else ("infeasible",))
    if plan.fits:
        assert holds(star, *listed(star, plan))
        assert not bs.verify(plan.instance, plan.result.schedule, splitting=star.splitting)
        assert plan.result.lower_bound <= plan.result.makespan == plan.result.schedule.makespan
        assert plan.splits == plan.result.schedule.splits
        if any(timing.jitter for timing in plan.timings):
            assert not fits(star._replace(rows=tuple(row._replace(jitter=0) for row in star.rows)))


@given(stars())
def test_the_complete_search_decides_without_help(star):
    request = star.plan(algorithm="dispatch").request
    problem, incumbent = problems_of(request)[0], CycleIncumbent(request, Budget(None))
    if "stream" not in (refutation(problem) or "").split()[:1]:  # it takes for granted that each stream fits alone
        for _ in Prover(incumbent, problem, 0).turn(alone=True).steps:
            if incumbent.is_settled:
                break
        assert (incumbent.fit is not None, bool(incumbent.proof)) == (fits(star), not fits(star))


@settings(max_examples=100)
@given(stars(), st.data())
def test_the_verifier_agrees_with_the_rules_on_a_plan_that_was_nudged(star, data):
    plan = star.plan(algorithm="dispatch")
    if plan.fits:
        offsets, starts = listed(star, plan)
        start_on = data.draw(st.sampled_from(data.draw(st.sampled_from(starts))))
        shift = data.draw(st.sampled_from([-2, -1, 1, 2, star.cycle]))
        for machine in data.draw(st.sets(st.sampled_from(sorted(start_on)), min_size=1)):
            start_on[machine] += shift
        slots = [
            Slot(number, packet, len(packets), start, start + row.size, tuple(m for m in on if on[m] == start))
            for number, (row, packets) in enumerate(zip(star.rows, starts, strict=True))
            for packet, on in enumerate(packets)
            for start in set(on.values())
        ]
        faults = verify_cycle(plan.request, Timetable(US, [offset * US for offset in offsets], slots))
        assert (not faults) == holds(star, offsets, starts)
