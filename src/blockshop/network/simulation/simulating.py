"""`simulate`: check the options, and run each policy at each load."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, get_args

from blockshop.executor import Lost, run_tasks
from blockshop.model.errors import BlockshopError, InputError
from blockshop.model.text import counted
from blockshop.network.assignment.wavelengths import Wishes
from blockshop.network.hardware import Hardware
from blockshop.network.simulation.arrivals import RandomArrivals
from blockshop.network.simulation.engine import Arrivals, Case, run_case
from blockshop.network.simulation.policies import Setup
from blockshop.network.simulation.replay import ReplayedArrivals, replayed
from blockshop.network.simulation.sizes import size_shares
from blockshop.network.simulation.star import MOST_NODES, duration_of, star_of
from blockshop.network.simulation.study import Policy, Run, Study
from blockshop.network.traffic import Traffic
from blockshop.network.units import Rate, Time, format_rate, format_seconds


def simulate(
    traffic: Traffic | None = None,
    *,
    load: float | Iterable[float] | None = None,
    policy: Policy | Iterable[Policy] = "free",
    nodes: int | None = None,
    channels: int | None = None,
    receivers: Mapping[str, str] | None = None,
    fanout: int | str | None = None,
    bytes: int | str | None = None,
    burst: float | None = None,
    rate: Rate = "10Gbps",
    tuning: Time = 0,
    guard: Time = 0,
    overhead: int | str = 0,
    lasers: int | None = None,
    reorder: bool = False,
    packets: int | None = None,
    warm_up: float = 0.1,
    iterations: int = 4,
    seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Study, int], object] | None = None,
) -> Study:
    """Measure delay and throughput for each policy at each load, all on the same packets. A seed repeats exactly.

    Args:
        traffic: Packets to replay at their releases. Without it they are random.
        load: The work offered to the average channel, as a share of its capacity. The default is 0.5, or the
            traffic's own.
        policy: `live` or `fifo`, which have no frames; frames with `free`, `none` or `full` splitting; or `ideal`, a
            reference in which senders are no limit.
        nodes: 32 by default.
        channels: By default each receiver has its own.
        receivers: Each node's channel, for `traffic`.
        fanout: The destination nodes of a packet: a number, or a range such as "1-8". The default is 1.
        bytes: A size, "imix", "bimodal", or sizes with weights such as "64:3,1500:1". The default is 1500.
        burst: The mean number of packets that arrive together. The default, 1, gives Poisson arrivals.
        overhead: The bytes that the wire adds to every packet.
        lasers: The most channels that a sender lights at once. By default, any number.
        reorder: Let `live` send a packet before an older one from the same sender to the same channel.
        packets: How many arrive in each run: 100,000 by default, or all the traffic.
        warm_up: The share of the packets that is left out of the measurements.
        iterations: The search's budget in a frame, for each of its packets.
        workers: How many runs go at once. The default is one for each core.
        cluster: The address of a Dask scheduler, whose workers then do the runs.
        on_progress: Called at the start and after each run, with the study so far and the number of runs in all.
    """
    hardware = Hardware.of(rate=rate, tuning=tuning, guard=guard, overhead=overhead, lasers=lasers)
    channels = None if channels is None else _whole("channels", channels, 1, MOST_NODES)
    packets = None if packets is None else _whole("packets", packets, 1, 10**12)
    warm_up = _number("warm-up", warm_up, 0, 0.9)
    iterations, seed = _whole("iterations", iterations, 0, 10**9), _whole("the seed", seed, -math.inf, math.inf)
    policies = _distinct("policy", policy, _policy)
    loads = None if load is None else _distinct("load", load, lambda value: _number("load", value, 1e-9, 1000))

    shape = {"nodes": nodes, "fanout": fanout, "bytes": bytes, "burst": burst}
    shape = {name: value for name, value in shape.items() if value is not None}
    arrivals: Arrivals
    if traffic is None:
        if receivers is not None:
            raise InputError("receivers are for traffic to replay; random traffic takes a number of channels")
        shape = {"nodes": 32, "fanout": 1, "bytes": 1500, "burst": 1} | shape
        arrivals, usual_load = _random(hardware, channels, packets or 100_000, seed, shape), 0.5
        described = {"arrivals": "poisson" if arrivals.burst == 1 else "bursty", "burst": arrivals.burst}
        described |= {name: str(shape[name]) for name in ("fanout", "bytes")}
    else:
        arrivals = _replay(traffic, hardware, receivers, channels, packets, shape)
        usual_load, described = arrivals.load, {"arrivals": "replayed"}
    _check_combination(policies, arrivals, reorder)
    settings: dict[str, Any] = {"nodes": arrivals.star.nodes, "channels": arrivals.star.channels, **described}
    settings["rate"] = format_rate(hardware.rate)
    settings |= {"tuning": format_seconds(hardware.tuning), "guard": format_seconds(hardware.guard)}
    settings |= {"packets": arrivals.packets, "warm_up": warm_up, "iterations": iterations, "seed": seed}
    extras = {"overhead": hardware.overhead, "lasers": hardware.lasers, "reorder": reorder}
    settings |= {name: value for name, value in extras.items() if value}

    setups = [Setup(name, seed, iterations, reorder) for name in policies]
    cases = [Case(arrivals, setup, level, warm_up) for setup in setups for level in loads or [usual_load]]
    return _sweep(cases, Study(runs=(), settings=settings), workers, cluster, on_progress or (lambda *_: None))


def _sweep(
    cases: list[Case], study: Study, workers: int | None, cluster: str | None, report: Callable[[Study, int], object]
) -> Study:
    runs: dict[int, Run] = {}
    report(study, len(cases))
    with closing(run_tasks(run_case, cases, len(cases), workers=workers, cluster=cluster)) as answers:
        for number, answer in answers:
            if isinstance(answer, Lost):
                case = cases[number]
                raise BlockshopError(f"{case.setup.policy} at load {case.load:g} failed: {answer.cause}")
            runs[number] = answer
            study = replace(study, runs=tuple(runs[number] for number in sorted(runs)))
            report(study, len(cases))
    return study


def _check_combination(policies: list[Policy], arrivals: Arrivals, reorder: object) -> None:
    if not isinstance(reorder, bool):
        raise InputError(f"reorder must be True or False, not {reorder!r}")
    if reorder and "live" not in policies:
        raise InputError("reorder is for the policy live; frames may always reorder, and fifo and ideal never do")
    if "none" in policies and arrivals.widest > arrivals.star.lasers:
        raise InputError(
            f"the policy none sends each packet whole, on up to {arrivals.widest:,} channels, "
            f"so it cannot be combined with only {counted(arrivals.star.lasers, 'laser')}"
        )


def _random(hardware: Hardware, channels: int | None, packets: int, seed: int, shape: dict[str, Any]) -> RandomArrivals:
    nodes = _whole("nodes", shape["nodes"], 2, MOST_NODES)
    if channels is not None and channels > nodes:
        raise InputError(f"each node listens on one channel, so {nodes} nodes cannot use {channels} channels")
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?", str(shape["fanout"]))
    fanouts = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not fanouts or fanouts.start < 1 or fanouts.stop > nodes:
        raise InputError(
            f"fanout must be a number of destinations from 1 to {nodes - 1}, or a range of them such as "
            f"1-{nodes - 1}, not {shape['fanout']!r}"
        )
    shares = size_shares(shape["bytes"])
    durations = tuple(duration_of(hardware, size) for size in shares)
    burst = _number("burst", shape["burst"], 1, 10_000)
    star = star_of(hardware, nodes, channels or nodes)
    return RandomArrivals(star, packets, fanouts, durations, tuple(shares.values()), burst, seed)


def _replay(
    traffic: Traffic,
    hardware: Hardware,
    receivers: Mapping[str, str] | None,
    channels: int | None,
    packets: int | None,
    shape: dict[str, Any],
) -> ReplayedArrivals:
    if not isinstance(traffic, Traffic):
        raise InputError(f"simulate replays Traffic, such as read_traffic returns, not {type(traffic).__name__}")
    if shape:
        raise InputError(f"{next(iter(shape))} is for random traffic, and cannot be given with traffic to replay")
    if receivers is not None and channels is not None:
        raise InputError("give receivers or a number of channels, not both")
    return replayed(traffic, hardware, Wishes.of("senders", receivers, None, channels, None), packets)


def _distinct(name: str, values: Any, check: Callable[[Any], Any]) -> list[Any]:
    several = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not several:
        raise InputError(f"{name} needs at least one value")
    return list(dict.fromkeys(map(check, several)))


def _policy(name: object) -> object:
    if name not in get_args(Policy):
        raise InputError(f"policy must be live, fifo, free, none, full or ideal, not {name!r}")
    return name


def _whole(name: str, value: Any, least: float, most: float) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f" from {least:,} to {most:,}" if most < math.inf else ""
        raise InputError(f"{name} must be a whole number{span}, not {value!r}")
    return int(value)


def _number(name: str, value: Any, least: float, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value < least or not value <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:,g}, not {value!r}")
    return float(value)
