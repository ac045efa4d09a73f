import pytest

from blockshop.network.cycle.planner import quick_refutation
from blockshop.network.traffic import Traffic
from tests.network.cycle.oracle import Row, Star

PROOFS = {
    "stream a takes sender p 4 us to send, but its deadline leaves 3 us": Star((Row("a", "p", "x", 4, 10, 0, 3),)),
    "stream a takes sender p 5 us to send in 2 parts, but its deadline leaves 4 us": Star(
        (Row("a", "p", ("x", "y"), 2, 10, 0, 4),), tuning=1, lasers=1
    ),
    "stream a is due 1 us before light can cross its fibres": Star(
        (Row("a", "p", "x", 1, 10, 0, 3),), fibres={"p": 2, "x": 2}
    ),
    "stream a must go whole to 2 channels, with only 1 laser": Star(
        (Row("a", "p", ("x", "y"), 1, 10),), splitting="none", lasers=1
    ),
    "channel x needs 16 us in every 10 us, which is 160%, for streams a and b": Star(
        (Row("a", "p", "x", 8, 10, 0, 30), Row("b", "q", "x", 8, 10, 0, 30))
    ),
    "sender p needs 12 us in every 10 us: 8 us for streams a and b, and 4 us for 2 retunings": Star(
        (Row("a", "p", "x", 4, 10), Row("b", "p", "y", 4, 10)), tuning=2
    ),
    "receiver x needs 12 us in every 10 us: 8 us for streams a and b, and 4 us for 2 retunings": Star(
        (Row("a", "p", "x", 4, 10), Row("b", "q", "x", 4, 10)), tuning=2, tunable="receivers"
    ),
    "on channel x, stream a leaves holes of 7 us at most, and stream b needs 8 us": Star(
        (Row("a", "p", "x", 3, 10, 0, 3), Row("b", "q", "x", 8, 20, 0, 40))
    ),
    "streams a and b must meet on channel x: periods of 20 us and 30 us leave them 10 us to share, but they need 11 us": Star(  # noqa: E501
        (Row("a", "p", "x", 6, 20, jitter=0), Row("b", "q", "x", 5, 30, jitter=0))
    ),
    "streams a and b must meet on channel x: their offsets and deadlines leave no way to send one after the other": Star(  # noqa: E501
        (Row("a", "p", "x", 3, 20, 0, 3), Row("b", "q", "x", 3, 30, 11, 4))
    ),
    "channel x needs 9 us for streams a, b and c, all in the 8 us from 2 us to 10 us": Star(
        tuple(Row(name, name + "s", "x", 3, 20, 2, 8) for name in "abc")
    ),
}


@pytest.mark.parametrize("proof", PROOFS)
def test_a_quick_proof_names_the_streams_and_the_place(proof):
    plan = PROOFS[proof].plan()
    assert (plan.result.status, plan.result.proof) == ("infeasible", proof)
    assert quick_refutation(Traffic(plan.streams), plan.request.hardware, plan.request.wiring, plan.result.splitting)
    assert (plan.result.schedule, plan.frame_length, plan.repeats) == (None, None, ())
    assert plan.instance.job_count == plan.packet_count


def test_a_refutation_by_search_is_narrowed_to_the_streams_that_matter():
    """Between the packets of a are two holes of 7, and each takes only one of b, c and d."""
    crowd = (Row(name, name + "s", "x", 4, 20, 0, 40) for name in "bcd")
    bystanders = Row("e", "p", "y", 1, 10), Row("f", "q", "x", 1, 20)
    plan = Star((Row("a", "p", "x", 3, 10, 0, 3), *crowd, *bystanders)).plan(time_limit=None)
    proof = "no timing of streams a, b, c and d keeps their limits on channel x, as a complete search shows"
    assert (plan.result.status, plan.result.algorithm, plan.result.proof) == ("infeasible", "exact", proof)
