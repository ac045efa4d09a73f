"""Fit stream tables that are known to fit, beside other methods, and find the least line rate of real ones.

    python -m benchmarks.streams [--data FOLDER] [--all-peers]

FOLDER holds a folder `traffic` with tables named `*_streams.csv`. CP-SAT and tsnkit often use all their time, so by
default they get only the smaller tables, at one slack. tsnkit is skipped unless it is installed.
"""

import time
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import blockshop as bs
from benchmarks import stream_peers
from benchmarks.harness import arguments, heading, row
from benchmarks.stream_families import BYTE, FAMILIES, RATE, Table, table
from blockshop.jit import always_compile
from blockshop.network.units import format_rate
from blockshop.search.options import SearchOptions

EASY_SLACK = 100  # at which the list schedulers have a chance


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    parser.add_argument("--families", choices=FAMILIES, nargs="*", default=list(FAMILIES))
    parser.add_argument("--nodes", type=int, nargs="+", default=[8, 32])
    parser.add_argument("--slacks", type=int, nargs="+", default=[10, 5, 2], metavar="PERCENT")
    parser.add_argument("--seed", type=int, default=101)
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--all-peers", action="store_true")
    options = parser.parse_args()
    limits = {"time_limit": options.time_limit, "workers": options.workers}
    always_compile()
    fit(table("harmonic", 8, 5, 0), **limits)  # so that no row pays for loading the kernels

    heading(
        "Family", "Nodes", "Streams", "Slack", "Fullest", "blockshop", "With jitter", "Split", "First fit", "CP-SAT"
    )
    for name, nodes, slack in product(options.families, options.nodes, options.slacks):
        streams = table(name, nodes, slack, options.seed)
        plan, left_out = fit(streams, **limits), stream_peers.first_fit(streams)
        ours = f"{plan.result.seconds:.2f} s" if plan.fits else plan.result.status
        flaws = (sum(bool(getattr(timing, flaw)) for timing in plan.timings) for flaw in ("jitter", "splits"))
        is_raced = options.all_peers or (nodes, slack) == (min(options.nodes), max(options.slacks))
        peers = f"{left_out} left out" if left_out else "fits", cp_sat(streams, **limits) if is_raced else ""
        row(name, nodes, len(streams.rows), f"{slack}%", f"{float(plan.loads[0].share):.0%}", ours, *flaws, *peers)

    if "unicast" in options.families and find_spec("tsnkit"):
        heading("Unicast nodes", "Slack", "blockshop", *(f"tsnkit {name}" for name in stream_peers.TSNKIT_SCHEDULERS))
        everything = product(options.nodes, [EASY_SLACK, *options.slacks])
        for nodes, slack in everything if options.all_peers else [(min(options.nodes), max(options.slacks))]:
            streams = table("unicast", nodes, slack, options.seed)
            plan = fit(streams, **limits)
            verdicts = (
                stream_peers.tsnkit(streams, name, options.time_limit) for name in stream_peers.TSNKIT_SCHEDULERS
            )
            row(nodes, f"{slack}%", f"{plan.result.seconds:.2f} s" if plan.fits else plan.result.status, *verdicts)

    if options.data is not None:
        heading("Table", "Streams", "Packets a cycle", f"At {RATE}", "Least rate found", "Proved too slow", "Gap")
        for path in sorted(options.data.glob("traffic/*_streams.csv")):
            real(path, **limits)


def fit(streams: Table, **limits) -> bs.Plan:
    return bs.plan(streams.traffic(), rate=RATE, tuning=streams.family.tuning * BYTE, **limits)


def cp_sat(streams: Table, time_limit: float, workers: int | None) -> str:
    began = time.perf_counter()
    fits = stream_peers.cp_sat(streams, time_limit, SearchOptions(workers=workers).threads)
    return f"{time.perf_counter() - began:.2f} s" if fits else "no plan"


def real(path: Path, **limits) -> None:
    traffic = bs.read_traffic(path)
    plan = bs.plan(traffic, rate=RATE, **limits)
    found, too_slow, _ = bs.plan(traffic, rate="least", **limits).least_rate
    rates = ("none" if rate is None else format_rate(rate) for rate in (found, too_slow))
    gap = f"{float(found / too_slow - 1):.1%}" if found and too_slow else ""
    verdict = f"{'fits' if plan.fits else plan.result.status}, {plan.result.seconds:.2f} s"
    row(path.stem, len(traffic.streams), f"{plan.packet_count:,}", verdict, *rates, gap)


if __name__ == "__main__":
    main()
