"""What the policy `live` promises, and the decisions that it is there to make."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import simulate
from blockshop.network.simulation.audit import check_order, verified_transmissions
from blockshop.network.simulation.live import Live, rounds
from blockshop.network.simulation.live.state import queues_of
from blockshop.network.simulation.packets import NEVER, UNSENT
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.star import Star
from tests.network.simulation.rows import LASERS, ROWS, packets_of

STARS = st.builds(Star, st.just(3), st.just(3), st.integers(0, 6), st.just(0), LASERS)


def sent(rows, star, reorder=False):
    packets = packets_of(rows)
    Live(star, reorder).send(packets, NEVER)
    return packets


@given(ROWS, STARS, st.booleans())
def test_it_sends_everything_within_the_rules(rows, star, reorder):
    packets, setup = sent(rows, star, reorder), Setup("live", reorder=reorder)
    assert verified_transmissions(packets, star, setup).min() >= 1
    check_order(packets, setup)


@given(ROWS, STARS, st.booleans(), st.integers(1, 30))
def test_it_does_the_same_when_shown_only_what_has_arrived(rows, star, reorder, pause):
    whole, live = sent(rows, star, reorder), Live(star, reorder)
    packets = packets_of(rows)
    early = packets.take(np.flatnonzero(packets.arrival < pause))
    if early.size:
        live.send(early, pause)
    packets.start[: len(early.start)] = early.start
    assert packets.start.tolist() == np.where(whole.start < pause, whole.start, UNSENT).tolist()
    live.send(packets, NEVER)
    assert packets.start.tolist() == whole.start.tolist()


def test_it_looks_past_a_blocked_head():
    assert sent([(0, 100, 0, {0}), (1, 10, 1, {0}), (1, 10, 1, {1})], Star(2, 2, 0, 0)).start.tolist() == [0, 100, 2]


@pytest.mark.parametrize(("left", "starts"), [(2, [100, 100]), (90, [100, 10])])
def test_it_waits_for_a_whole_block_only_if_that_is_soon(left, starts):
    packets = sent([(0, 100, 0, {0}), (100 - left, 20, 1, {0, 1})], Star(2, 2, 0, 0))
    assert packets.start[1:].tolist() == starts


def test_it_stays_on_its_channel_rather_than_retune():
    packets = sent([(1, 10, 0, {number % 2}) for number in range(6)], Star(1, 2, 50, 0))
    assert packets.start.tolist() == [1, 81, 11, 91, 21, 101]


@pytest.mark.parametrize(("reorder", "starts"), [(False, [0, 100, 200]), (True, [0, 101, 100])])
def test_a_short_packet_overtakes_only_if_it_may(reorder, starts):
    packets = sent([(0, 100, 0, {0}), (1, 100, 1, {0}), (1, 1, 1, {0})], Star(2, 1, 0, 0), reorder)
    assert packets.start.tolist() == starts


@pytest.mark.parametrize("reorder", [False, True])
@pytest.mark.parametrize(
    ("stream", "tuning"),
    [
        ([(10, 10, 0, {0})], 30),  # its sender could always stay on another channel
        ([(5, 9, 1, {1}), (5, 9, 0, {0})], 0),  # its sender and its channel are never free together
    ],
)
def test_an_endless_stream_starves_nobody(stream, tuning, reorder):
    rows = [*stream, (1, 10, 0, {1}), *[(stream[0][0] - 1, *stream[0][1:]), *stream[1:]], *stream * 300]
    packets = sent(rows, Star(2, 2, tuning, 0), reorder)
    assert packets.start[len(stream)] < 1.2 * rounds.PATIENCE * (10 + tuning) < packets.arrival[-1] / 1.5


@pytest.mark.parametrize("reorder", [False, True])
def test_the_packets_in_view_do_not_grow_with_the_backlog(monkeypatch, reorder):
    made = []
    monkeypatch.setattr(rounds, "queues_of", lambda *given: made.append(queues_of(*given)) or made[-1])
    random = np.random.default_rng(0)
    sent([(0, 5, random.integers(3), set(random.integers(3, size=2))) for _ in range(300)], Star(3, 3, 2, 0), reorder)
    assert (
        0 < np.flatnonzero(made[0].candidates["urgency"]).max() < 3 * 3 * (4 if reorder else 1) + 3
    )  # and one just sent, each


@pytest.mark.parametrize(
    "case",
    [
        {"nodes": 32, "channels": 8, "fanout": 4, "bytes": "imix", "tuning": "50ns", "load": 0.1},
        {"nodes": 32, "channels": 8, "fanout": 4, "bytes": "imix", "tuning": "50ns", "load": 0.8},
        {"nodes": 8, "fanout": 4, "bytes": "imix", "tuning": "1us", "load": 0.4},
        {"nodes": 8, "fanout": 4, "bytes": 64, "tuning": "1us", "load": 0.2},
        {"nodes": 16, "fanout": 15, "tuning": "100ns", "load": 0.8},
        {"nodes": 16, "burst": 4, "tuning": "200ns", "load": 0.4},
    ],
)
def test_it_is_as_quick_as_the_better_of_fifo_and_free(case):
    live, *others = (simulate(**case, policy=name, packets=4000).runs[0] for name in ("live", "fifo", "free"))
    assert live.mean_delay_ns <= 1.02 * min(run.mean_delay_ns for run in others)
    assert live.p99_delay_ns <= 1.15 * min(run.p99_delay_ns for run in others)


def test_it_carries_more_than_any_rule_that_sees_only_the_heads():
    assert simulate(nodes=8, fanout=4, policy="live", load=1, packets=15_000).runs[0].throughput > 0.95
