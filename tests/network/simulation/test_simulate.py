from fractions import Fraction

import pytest

from blockshop import BlockshopWarning, InputError, Packet, Stream, Traffic, simulate

STAR = {"nodes": 12, "channels": 4, "fanout": "1-5", "bytes": "imix", "tuning": "20ns", "packets": 2000}


def periodic(count=200, first=0, **extra):
    """Each packet takes 100 ns at 8 Gb/s, on each of two channels, and one comes every 400 ns."""
    return Traffic(
        Packet(str(number), "A", ["B", "C"], 100, first + Fraction(400 * number, 10**9), **extra)
        for number in reversed(range(count))
    )


def test_a_sweep_on_workers_repeats_each_run_made_alone():
    policies, loads = ["full", "fifo"], [0.6, 0.2]
    study = simulate(**STAR, policy=policies, load=loads, workers=2)
    assert study.runs == tuple(simulate(**STAR, policy=name, load=load).runs[0] for name in policies for load in loads)


def test_another_seed_is_another_run():
    assert simulate(**STAR, seed=-1).runs != simulate(**STAR, seed=2**70).runs


def test_each_policy_splits_as_it_says():
    options = {"nodes": 8, "fanout": 3, "load": 0.45, "packets": 2000}
    sends = [simulate(**options, policy=name).runs[0].transmissions_per_packet for name in ("none", "free", "full")]
    assert 1 == sends[0] < sends[1] < sends[2] == 3


@pytest.mark.parametrize("first", [0, 1_800_000_000])  # A capture's times count from 1970.
def test_a_replay_keeps_the_tables_own_load(first):
    (run,) = simulate(periodic(first=first), rate="8Gbps").runs
    assert (run.load, run.throughput, run.mean_delay_ns, run.p99_delay_ns) == pytest.approx((0.25, 0.25, 100, 100))
    assert (run.packets, run.measured_packets, run.packets_per_frame, run.unstable) == (200, 180, 1, False)


def test_a_replay_at_another_load_has_its_releases_scaled():
    (run,) = simulate(periodic(), rate="8Gbps", load=2, policy="fifo", warm_up=0).runs
    assert (run.unstable, run.throughput, run.mean_delay_ns) == (True, 1, 100 + 50 * 199 / 2)


def test_an_overloaded_sender_is_no_limit_to_ideal():
    traffic = Traffic(Packet(str(number), "A", "BCD"[number % 3], 100, f"{50 * number}ns") for number in range(90))
    runs = [simulate(traffic, rate="8Gbps", policy=name).runs[0] for name in ("live", "ideal")]
    assert [run.unstable for run in runs] == [True, False]


def test_the_warm_up_is_left_out():
    rush = [Packet(f"rush {number}", "A", ["B", "C"], 100) for number in range(10)]
    traffic = Traffic([*rush, *periodic().packets])
    assert simulate(traffic, rate="8Gbps").runs[0].mean_delay_ns == 100
    assert simulate(traffic, rate="8Gbps", warm_up=0).runs[0].mean_delay_ns > 120


@pytest.mark.parametrize(
    ("options", "channels", "copies"),
    [
        ({}, 2, 2),
        ({"channels": 1}, 1, 1),
        ({"channels": 2}, 2, 1),
        ({"receivers": {"B": "x", "C": "x", "D": "y"}}, 2, 1),
    ],
)
def test_replayed_receivers_get_channels_as_in_a_plan(options, channels, copies):
    study = simulate(periodic(), policy="full", **options)
    assert (study.settings["channels"], study.runs[0].transmissions_per_packet) == (channels, copies)


@pytest.mark.parametrize("first", [0, 1_800_000_000])
@pytest.mark.parametrize("policy", ["live", "free", "fifo", "ideal"])
def test_a_replay_reports_the_share_of_deadlines_that_were_missed(policy, first):
    def packet(name, release, deadline):
        due = None if deadline is None else first + Fraction(deadline) / 10**9
        return Packet(name, "A", "B", 100, first + Fraction(release, 10**9), due)

    times = [(0, 100), (10, "199.9999"), (1000, None), (2000, 10**30), (3000, 3100), (4000, 3000)]
    study = simulate(Traffic(packet(str(each), *each) for each in times), rate="8Gbps", policy=policy, warm_up=0.5)
    assert study.runs[0].missed_deadlines == 2 / 5
    assert "40.0%" in study.summary()


def test_without_deadlines_no_share_is_reported():
    study = simulate(periodic())
    assert study.runs[0].missed_deadlines is None
    assert "missed" not in study.summary()


def test_streams_are_replayed_for_one_cycle_and_keep_their_deadlines_at_any_load():
    streams = Traffic([Stream("fast", "A", "C", 100, period="1us"), Stream("slow", "B", "C", 1400, period="4us")])
    slow, fast = simulate(streams, rate="8Gbps", policy="fifo", load=[0.01, 0.9]).runs
    assert (slow.packets, slow.missed_deadlines, fast.missed_deadlines) == (5, 0, 1 / 5)


@pytest.mark.parametrize("policy", ["live", "fifo", "free", "full"])
def test_fewer_lasers_mean_more_blocks(policy):
    runs = [
        simulate(nodes=8, fanout=5, policy=policy, load=0.01, packets=100, lasers=count).runs[0] for count in (1, 2)
    ]
    assert runs[0].transmissions_per_packet == 5
    assert runs[1].transmissions_per_packet == (5 if policy == "full" else pytest.approx(3, abs=0.1))


def test_overhead_is_added_to_every_packet():
    assert simulate(periodic(), rate="8Gbps", overhead="20B").runs[0].mean_delay_ns == 120
    assert simulate(bytes=80, overhead=20, packets=50).runs == simulate(bytes=100, packets=50).runs


def test_a_replay_says_what_it_cannot_honour():
    with pytest.warns(BlockshopWarning, match="only 200 packets"):
        simulate(periodic(), packets=201)


@pytest.mark.parametrize("packets", [1, 2, 25])
def test_a_run_too_short_for_intervals_has_none(packets):
    study = simulate(packets=packets, load=0.01)
    assert (study.runs[0].mean_delay_ci_ns, study.runs[0].throughput_ci) == (None, None)
    assert "±" not in study.summary()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"load": 0}, "load must be a number"),
        ({"load": "0.5"}, "load must be a number"),
        ({"load": []}, "at least one"),
        ({"load": 1e-9, "rate": "1Mbps"}, "six days"),
        ({"policy": "lifo"}, "live, fifo, free, none, full or ideal"),
        ({"policy": "none", "fanout": 3, "lasers": 2}, "policy none .* only 2 lasers"),
        ({"traffic": periodic(), "policy": "none", "lasers": 1}, "policy none .* only 1 laser"),
        ({"lasers": 0}, "number of lasers"),
        ({"reorder": True}, "reorder is for the policy live"),
        ({"policy": "live", "reorder": "no"}, "True or False"),
        ({"overhead": "much"}, "overhead"),
        ({"load": 10**400}, "load must be a number"),
        ({"nodes": 1}, "nodes must be a whole number from 2"),
        ({"nodes": 4, "channels": 5}, "4 nodes cannot use 5 channels"),
        ({"nodes": 4, "fanout": 4}, "from 1 to 3"),
        ({"fanout": "3-2"}, "fanout must be"),
        ({"fanout": 2.5}, "fanout must be"),
        ({"bytes": "jumbo"}, "imix or bimodal"),
        ({"bytes": "64:1,1500"}, "'1500' has no weight"),
        ({"bytes": 0}, "more than 0"),
        ({"bytes": "1e30"}, "six days"),
        ({"burst": 0.5}, "burst must be"),
        ({"packets": 0}, "packets must be"),
        ({"warm_up": 1}, "warm-up must be"),
        ({"tuning": 50}, "no unit"),
        ({"receivers": {}}, "for traffic to replay"),
        ({"traffic": "table.csv"}, "read_traffic"),
        ({"traffic": periodic(1)}, "different releases"),
        ({"traffic": periodic(), "fanout": 2}, "fanout is for random traffic"),
        ({"traffic": periodic(), "receivers": {"B": "x"}}, "no wavelength for C"),
        ({"traffic": periodic(), "receivers": {}, "channels": 2}, "not both"),
    ],
)
def test_bad_options_are_refused_with_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(**options)
