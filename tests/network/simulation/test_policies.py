"""What the policies send, packet by packet."""

from itertools import count, takewhile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blockshop import BlockshopError, Packet, Traffic, simulate
from blockshop.network.simulation import replay
from blockshop.network.simulation.audit import verified_transmissions
from blockshop.network.simulation.fifo import Fifo
from blockshop.network.simulation.frames import Frames
from blockshop.network.simulation.packets import NEVER, UNSENT
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.star import Star
from tests.network.simulation.rows import LASERS, ROWS, packets_of


def fifo_tick_by_tick(rows, tuning, lasers):
    arrival = np.cumsum([row[0] for row in rows])
    left, starts = {packet: set(row[3]) for packet, row in enumerate(rows)}, {}
    channel_free, sender_free, tuned_to = [0] * 3, [-tuning] * 3, [None] * 3
    for now in takewhile(lambda _: left, count()):
        for packet in sorted({rows[packet][2]: packet for packet in sorted(left, reverse=True)}.values()):
            _, duration, sender, _ = rows[packet]
            block = set(sorted(channel for channel in left[packet] if channel_free[channel] <= now)[:lasers])
            pause = 0 if block == left[packet] == tuned_to[sender] else tuning
            if block and now >= max(arrival[packet], sender_free[sender] + pause):
                for channel in block:
                    starts[packet, channel], channel_free[channel] = now, now + duration
                sender_free[sender], tuned_to[sender] = now + duration, block
                left[packet] -= block
                if not left[packet]:
                    del left[packet]
    return [starts[pair] for pair in sorted(starts)]


@given(ROWS, st.integers(0, 3), LASERS, st.integers(0, 40))
def test_fifo_does_what_its_rule_says_wherever_it_is_paused(rows, tuning, lasers, pause):
    packets, fifo = packets_of(rows), Fifo(Star(3, 3, tuning, 0, lasers))
    fifo.send(packets, pause)
    assert packets.start.max() < pause
    fifo.send(packets, NEVER)
    assert packets.start.tolist() == fifo_tick_by_tick(rows, tuning, lasers)


@given(ROWS, st.integers(0, 6), st.sampled_from(["free", "none", "full"]), LASERS)
def test_each_frame_is_all_that_waited_and_together_they_are_one_valid_schedule(rows, tuning, splitting, lasers):
    packets, star = packets_of(rows), Star(3, 3, tuning, 0, NEVER if splitting == "none" else lasers)
    frames, end = Frames(star, splitting, 0, 20), 0
    while (waiting := packets.finish() == NEVER).any():
        begin, before = max(end, packets.arrival[waiting].min()), frames.frames
        frames.send(packets, begin + 1)
        frame = waiting & (packets.finish() < NEVER)
        assert frames.frames == before + 1
        assert frame.tolist() == (waiting & (packets.arrival <= begin)).tolist()
        assert begin <= packets.start[frame.repeat(packets.copies)].min() <= begin + tuning
        end = packets.finish()[frame].max()
    verified_transmissions(packets, star, Setup(splitting))


@pytest.mark.parametrize(
    ("splitting", "first", "second", "start"),
    [
        ("free", {0}, {1}, 9),
        ("free", {0, 1}, {0, 1}, 4),
        ("free", {0, 1}, {0}, 9),
        ("none", {0, 1}, {0, 1}, 4),
        ("full", {0}, {0}, 4),
    ],
)
def test_a_sender_retunes_between_frames_only_for_other_channels(splitting, first, second, start):
    packets = packets_of([(0, 4, 0, first), (1, 4, 0, second)])
    Frames(Star(1, 2, 5, 0), splitting, 0, 20).send(packets, NEVER)
    assert packets.start[-1] == start


def busy_traffic():
    random = np.random.default_rng(0)
    return Traffic(
        Packet(str(number), sender, nodes[: random.integers(1, 4)], random.integers(50, 200), f"{number // 2 * 250}ns")
        for number, (sender, *nodes) in enumerate(random.permutation(list("ABCDE")).tolist() for _ in range(150))
    )


@pytest.mark.parametrize("policy", ["free", "none", "full", "fifo", "live", "ideal"])
def test_the_size_of_the_slices_changes_nothing(monkeypatch, policy):
    options = {"policy": policy, "rate": "8Gbps", "tuning": "30ns"}
    whole = simulate(busy_traffic(), **options)
    monkeypatch.setattr(replay, "COPIES_PER_SLICE", 5)
    assert simulate(busy_traffic(), **options) == whole


@pytest.mark.parametrize(("second", "fault"), [(0, "overlap"), (100, "retuning takes"), (-5, "in the past")])
def test_a_fault_is_caught_even_between_slices(monkeypatch, second, fault):
    def send(self, packets, until):
        due = (packets.start == UNSENT) & (packets.arrival < until)
        packets.start[due] = np.array([0, 20_000 + 1000 * second, 900_000])[packets.number[due]]

    monkeypatch.setattr(replay, "COPIES_PER_SLICE", 1)
    monkeypatch.setattr(Fifo, "send", send)
    packets = [Packet("1", "A", "B", 100), Packet("2", "A", "C", 100, "20ns"), Packet("3", "B", "C", 100, "900ns")]
    with pytest.raises(BlockshopError, match=fault):
        simulate(Traffic(packets), policy="fifo", rate="8Gbps", tuning="50ns")


def test_a_block_with_too_many_lasers_is_caught(monkeypatch):
    monkeypatch.setattr(Fifo, "send", lambda self, packets, until: np.copyto(packets.start, packets.arrival.repeat(2)))
    packets = [Packet("1", "A", ["B", "C"], 100), Packet("2", "A", ["B", "C"], 100, "1us")]
    with pytest.raises(BlockshopError, match="laser"):
        simulate(Traffic(packets), policy="fifo", lasers=1)


def test_a_packet_that_overtakes_is_caught(monkeypatch):
    monkeypatch.setattr(Fifo, "send", lambda self, packets, until: np.copyto(packets.start, [10**7, 10**6]))
    with pytest.raises(BlockshopError, match="packet 1 before packet 0"):
        simulate(Traffic([Packet("1", "A", "B", 100), Packet("2", "A", "B", 100, "1us")]), policy="fifo")


@given(ROWS)
def test_ideal_makes_each_channel_a_queue_of_its_own(rows):
    packets, free, starts = packets_of(rows), [0] * 3, []
    for arrival, (_, duration, _, channels) in zip(packets.arrival, rows, strict=True):
        starts.append([max(arrival, free[channel]) for channel in sorted(channels)])
        for channel in channels:
            free[channel] = max(arrival, free[channel]) + duration
    star, setup = Star(3, 3, 5, 0, 1), Setup("ideal")
    setup.scheduler(star).send(packets, NEVER)
    assert packets.start.tolist() == [start for some in starts for start in some]
    assert verified_transmissions(packets, star, setup).tolist() == [len(set(some)) for some in starts]
