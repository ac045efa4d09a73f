"""Plan real traffic tables, and set each chosen wavelength assignment beside round-robin's.

    python -m benchmarks.traffic --data FOLDER

FOLDER holds the tables, or a folder `traffic` that does. Tables with deadlines run at `--timed-rate`.
Tables of streams are left to `benchmarks.streams`.
"""

from fractions import Fraction
from pathlib import Path

import blockshop as bs
from benchmarks.harness import arguments, heading, row
from blockshop.model.ticks import format_time


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--rate", default="8Gbps")
    parser.add_argument("--timed-rate", default="1Gbps")
    parser.add_argument("--channels", type=int, nargs="*", default=[2, 4, 8])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    paths = sorted(options.data.glob("traffic/*.csv")) or sorted(options.data.glob("*.csv"))
    if not paths:
        parser.error(f"{options.data} holds no CSV tables")
    tables = {path.stem: traffic for path in paths if not (traffic := bs.read_traffic(path)).streams}

    def plan(traffic: bs.Traffic, time_limit: float = options.time_limit, **design) -> bs.Plan:
        timed = any(packet.deadline is not None for packet in traffic.packets)
        rate = options.timed_rate if timed else options.rate
        return bs.plan(traffic, rate=rate, time_limit=time_limit, workers=options.workers, **design)

    plan(next(iter(tables.values())), time_limit=1, channels=2)  # so that no row pays for loading the kernels

    heading("Table", "Packets", "Receivers", "Rate", "Frame", "Bound", "Status", "Deadlines met", "Splits", "Seconds")
    for name, traffic in tables.items():
        own = plan(traffic)
        result = own.result
        sizes = len(traffic.packets), len(traffic.receivers), own.details["rate"]
        times = time(own, result.makespan), time(own, result.lower_bound)
        row(name, *sizes, *times, result.status, deadlines_met(traffic, own), own.splits, f"{result.seconds:.2f}")

    heading("Table", "Channels", "Round-robin", "Chosen", "Bound on any", "Saved", "Frame", "Status", "Seconds")
    for name, traffic in tables.items():
        for channels in options.channels:
            in_turn = {node: str(number % channels) for number, node in enumerate(traffic.receivers)}
            plain = plan(traffic, time_limit=0, receivers=in_turn).instance.load
            chosen = plan(traffic, channels=channels)
            result, load, bound = chosen.result, chosen.instance.load, chosen.details["assignment"]["lower_bound"]
            loads = [time(chosen, ticks) for ticks in (plain, load, bound)]
            outcome = time(chosen, result.makespan), result.status, f"{result.seconds:.2f}"
            row(name, channels, *loads, f"{1 - load / plain:.1%}", *outcome)


def deadlines_met(traffic: bs.Traffic, plan: bs.Plan) -> str:
    """Counted from the transmissions and the table, apart from the instance."""
    done: dict[str, Fraction] = {sent.packet: sent.end for sent in plan.transmissions}
    due = [packet for packet in traffic.packets if packet.deadline is not None]
    met = sum(packet.id in done and done[packet.id] <= packet.deadline for packet in due)
    return f"{met} of {len(due)}" if due else "-"


def time(plan: bs.Plan, ticks: int | None) -> str:
    return "-" if ticks is None else format_time(ticks, plan.instance.tick)


if __name__ == "__main__":
    main()
