"""The kinds of instance that are hardest for blockshop: the gap of its first schedule, and of its last."""

from collections.abc import Iterator
from random import Random

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.search import compile_kernels

FAMILIES = (
    ("tight", 1000, 1000, "free"),
    ("crowded", 2000, 32, "free"),
    ("crowded", 100_000, 64, "free"),
    ("ethernet", 1000, 40, "none"),
    ("ethernet", 20_000, 40, "none"),
)
IMIX = [64] * 7 + [594] * 4 + [1518]


def group_traffic(busy_senders: int, seed: int) -> bs.Traffic:
    """5,000 packets among 32 nodes, to 96 groups of up to six. The busy senders send 70% of them."""
    random, nodes = Random(seed), [f"n{number}" for number in range(32)]
    groups = [random.sample(nodes, random.randint(1, 6)) for _ in range(96)]
    packets = []
    while len(packets) < 5000:
        source, group = random.choice(nodes[:busy_senders] if random.random() < 0.7 else nodes), random.choice(groups)
        if source not in group:
            packets.append(bs.Packet(f"p{len(packets)}", source, group, random.choice(IMIX)))
    return bs.Traffic(packets)


def cases(seed: int) -> Iterator[tuple[str, bs.Instance, str]]:
    for family, jobs, machines, splitting in FAMILIES:
        yield f"{family} {jobs} {machines}", bs.generate(family, jobs, machines, seed), splitting
    for busy_senders in (32, 4):
        traffic = group_traffic(busy_senders, seed)
        receivers = {node: str(number % 16) for number, node in enumerate(traffic.receivers)}
        for tuning in ("50 ns", "1 us", "10 us"):
            instance = bs.plan(traffic, rate="10Gbps", receivers=receivers, tuning=tuning, time_limit=0).instance
            yield f"groups, {busy_senders} busy senders, tuning {tuning}", instance, "free"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the instances")
    parser.add_argument("--time-limit", type=float, default=10.0)
    options = parser.parse_args()
    compile_kernels()
    heading("Instance", "Splitting", "Operations", "First gap", "Last gap", "Seconds")
    for name, instance, splitting in cases(options.seed):
        result = bs.solve(instance, time_limit=options.time_limit, splitting=splitting)
        gaps = result.history[0].makespan / result.lower_bound - 1, result.gap
        row(name, splitting, f"{instance.operation_count:,}", *(f"{gap:.1%}" for gap in gaps), f"{result.seconds:.2f}")


if __name__ == "__main__":
    main()
