"""A seed gives the figures that it gave in the first release."""

import pytest

from blockshop import simulate

STAR = {"nodes": 12, "channels": 4, "fanout": "1-5", "bytes": "imix", "tuning": "20ns", "guard": "5ns"}


@pytest.mark.parametrize(
    ("policy", "mean", "p99", "blocks"),
    [
        ("free", 2076.1230725925925, 6280.813, 1.417037037037037),
        ("none", 2290.2149044444445, 6837.213, 1.0),
        ("full", 4796.049583703703, 11579.802, 2.314814814814815),
        ("fifo", 1346.578534074074, 5471.638, 1.8288888888888888),
    ],
)
def test_a_seeded_run_is_unchanged(policy, mean, p99, blocks):
    (run,) = simulate(**STAR, policy=policy, load=0.6, packets=1500, seed=7).runs
    assert (run.mean_delay_ns, run.p99_delay_ns, run.transmissions_per_packet) == pytest.approx(
        (mean, p99, blocks), 1e-12
    )
