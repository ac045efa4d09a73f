"""The simulator against queueing theory. At 8 Gb/s a byte takes a nanosecond."""

import math
import tracemalloc

import pytest

from blockshop import Packet, Traffic, simulate
from blockshop.network.simulation import saturation

ONE_CHANNEL = {"nodes": 8, "channels": 1, "rate": "8Gbps", "bytes": 1000}


def run(**options):
    return simulate(**options).runs[0]


@pytest.mark.parametrize("policy", ["free", "none", "full", "fifo", "live"])
@pytest.mark.parametrize("load", [0.3, 0.7])
def test_one_channel_and_one_size_give_the_md1_mean_delay(policy, load):
    result = run(**ONE_CHANNEL, policy=policy, load=load, packets=60_000, tuning="1us")  # which one channel never needs
    assert result.mean_delay_ns == pytest.approx(1000 * (1 + load / (2 * (1 - load))), rel=0.03)
    assert result.throughput == pytest.approx(load, rel=0.02)
    assert (result.unstable, result.settled, result.transmissions_per_packet) == (False, True, 1)


def share_within(delay_ns, load):
    """Erlang's formula for M/D/1."""
    wait = delay_ns / 1000 - 1
    terms = [(load * (k - wait)) ** k / math.factorial(k) * math.exp(load * (wait - k)) for k in range(int(wait) + 1)]
    return (1 - load) * sum(terms)


def test_the_99th_percentile_is_that_of_erlangs_md1_formula():
    result = run(**ONE_CHANNEL, policy="fifo", load=0.6, packets=200_000)
    assert share_within(result.p99_delay_ns, 0.6) == pytest.approx(0.99, abs=0.0015)


@pytest.mark.parametrize(("packets", "count"), [(5000, 60), (20_000, 20)])
def test_the_percentiles_interval_holds_the_truth_in_short_runs_and_is_not_idly_wide(packets, count):
    truth = 11_356
    assert share_within(truth, 0.8) == pytest.approx(0.99, abs=1e-6)
    runs = [run(**ONE_CHANNEL, policy="fifo", load=0.8, packets=packets, seed=seed) for seed in range(count)]
    errors = [abs(each.p99_delay_ns - truth) / each.p99_delay_ci_ns for each in runs if each.settled]
    assert len(errors) >= 0.9 * count
    assert sum(error <= 1 for error in errors) >= 0.9 * len(errors)
    assert sum(error <= 1 / 4 for error in errors) <= 0.7 * len(errors)


def test_a_percentile_of_too_few_packets_has_no_interval():
    result = run(**ONE_CHANNEL, policy="fifo", load=0.3, packets=1000)
    assert (result.settled, result.mean_delay_ci_ns is None, result.p99_delay_ci_ns) == (True, False, None)


def test_ideal_channels_are_md1_queues_whatever_the_senders_can_do():
    result = run(nodes=8, rate="8Gbps", bytes=1000, tuning="5us", lasers=1, policy="ideal", load=0.7, packets=40_000)
    assert (result.mean_delay_ns, result.unstable) == (pytest.approx(1000 * (1 + 0.7 / 0.6), rel=0.04), False)


def test_a_mix_of_sizes_gives_the_pollaczek_khinchine_delay():
    result = run(**ONE_CHANNEL | {"bytes": "100:3,1000:1"}, policy="fifo", load=0.5)
    mean, square = (3 * 100 + 1000) / 4, (3 * 100**2 + 1000**2) / 4
    assert result.mean_delay_ns == pytest.approx(mean + square / (2 * mean), rel=0.03)


def test_bursts_give_the_delay_of_a_batch_queue():
    load, burst = 0.5, 4
    result = run(**ONE_CHANNEL, policy="fifo", load=load, burst=burst, packets=200_000)
    assert result.mean_delay_ns == pytest.approx(1000 * (1 + (load / 2 + burst - 1) / (1 - load)), rel=0.04)


def test_fifo_saturates_near_two_minus_root_two_and_frames_do_not():
    fifo = run(nodes=128, policy="fifo", load=0.75, packets=60_000)
    assert fifo.unstable
    assert fifo.throughput == pytest.approx(2 - math.sqrt(2), abs=0.01)
    frames = run(nodes=16, policy="free", load=0.75, packets=40_000, iterations=0)
    assert not frames.unstable
    assert frames.throughput == pytest.approx(0.75, abs=0.02)


def test_confidence_intervals_hold_the_truth_and_are_not_idly_wide():
    runs = [run(**ONE_CHANNEL, policy="fifo", load=0.5, packets=4000, seed=seed) for seed in range(40)]
    assert sum(abs(each.mean_delay_ns - 1500) <= each.mean_delay_ci_ns for each in runs) >= 35
    assert sum(abs(each.mean_delay_ns - 1500) <= each.mean_delay_ci_ns / 3 for each in runs) <= 30
    assert sum(abs(each.throughput - 0.5) <= each.throughput_ci for each in runs) >= 35


def test_guard_time_is_work_but_not_utilisation():
    result = run(**ONE_CHANNEL, policy="fifo", guard="250ns", load=0.5, packets=20_000)
    assert result.throughput == pytest.approx(0.5, rel=0.03)
    assert result.utilisation == pytest.approx(0.8 * result.throughput)
    assert result.transmitter_utilisation == pytest.approx(result.throughput / 8)


@pytest.mark.parametrize("seed", range(3))
def test_a_queue_close_to_saturation_is_stable(seed):
    assert not run(**ONE_CHANNEL, policy="fifo", load=0.98, packets=30_000, seed=seed).unstable


def test_frames_that_are_still_lengthening_are_told_from_overloaded_ones():
    star = {"nodes": 32, "channels": 8, "fanout": 4, "load": 0.97, "packets": 20_000, "iterations": 0}
    stable = run(**star, policy="free")
    assert (stable.unstable, stable.settled, stable.mean_delay_ci_ns) == (False, False, None)
    assert run(**star | {"fanout": 8}, policy="none").unstable


def test_live_is_stable_while_its_runs_lengthen_but_not_past_what_its_lasers_allow(monkeypatch):
    monkeypatch.setattr(saturation, "_COPIES", 30_000)
    lengthening = run(nodes=8, bytes="imix", tuning="1us", policy="live", load=0.93, packets=5000)
    assert (lengthening.unstable, lengthening.settled) == (False, False)
    traffic = Traffic(Packet(str(number), "A", ["B", "C"], 100, f"{150 * number}ns") for number in range(500))
    runs = [run(traffic=traffic, rate="8Gbps", policy="live", lasers=count) for count in (1, 2)]
    assert [each.unstable for each in runs] == [True, False]


def test_a_run_that_lasts_only_a_few_delays_has_not_settled():
    study = simulate(nodes=512, policy="fifo", load=0.3, packets=2000)
    assert (study.runs[0].unstable, study.runs[0].settled) == (False, False)
    assert "too short to settle" in study.summary()


def test_one_overloaded_channel_makes_a_run_unstable():
    assert run(nodes=3, channels=2, policy="fifo", load=0.76, packets=50).unstable  # one channel has two listeners


def test_an_overloaded_run_ends_early_and_measures_what_was_carried():
    result = run(**ONE_CHANNEL, policy="fifo", load=3, packets=10**9)
    assert (result.unstable, result.mean_delay_ci_ns) == (True, None)
    assert result.packets < 300_000
    assert result.throughput == pytest.approx(1, abs=0.001)


def test_memory_does_not_grow_with_the_packets():
    def peak(packets):
        tracemalloc.start()
        try:
            run(nodes=32, fanout=16, policy="fifo", load=0.3, packets=packets)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    run(policy="fifo", packets=1)  # so that loading the kernels is not counted
    assert peak(50_000) < 1.1 * peak(6000)
