"""What `blockshop info` says of traffic."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from blockshop.cli.console import labelled
from blockshop.cli.load_bars import load_bars
from blockshop.model.text import counted, listing
from blockshop.network.grid import natural_order
from blockshop.network.hardware import Hardware
from blockshop.network.times import ABSENT, Times, Wholes, largest
from blockshop.network.traffic import Traffic
from blockshop.network.units import format_rate, format_seconds

_MOST_NODES = 64
_MOST_PERIODS = 12


def describe_traffic(traffic: Traffic, origins: Mapping[str, str], hardware: Hardware | None) -> str:
    """`origins` says where the reader found each field."""
    width = max(map(len, origins), default=0)
    parts = ["\n".join(["read as", *(f"  {field:<{width}}  {origin}" for field, origin in origins.items())])]
    if not len(traffic.messages):
        return "\n\n".join([*parts, labelled({"size": "0 packets"})])
    parts.append(labelled(_facts(traffic) | (_stream_facts(traffic) if traffic.streams else _packet_facts(traffic))))
    hint = "Give a line rate, as in --rate 1Gbps, to see the heaviest senders and receivers."
    return "\n\n".join([*parts, hint if hardware is None else _loads(traffic, hardware)])


def _facts(traffic: Traffic) -> dict[str, str]:
    messages = traffic.messages
    nodes = sorted({*traffic.senders, *traffic.receivers}, key=natural_order)
    counts = {
        "stream" if traffic.streams else "packet": len(messages),
        "sender": len(traffic.senders),
        "receiver": len(traffic.receivers),
    }
    return {
        "size": ", ".join(counted(count, noun) for noun, count in counts.items()),
        "nodes": f"{len(nodes):,}: {listing(nodes, most=_MOST_NODES)}",
        "bytes": _span(f"{int(messages.bytes.min()):,}", f"{int(messages.bytes.max()):,}"),
        "fan-out": f"{messages.fanout.mean():.1f} on average, {messages.fanout.max()} at most",
    }


def _packet_facts(traffic: Traffic) -> dict[str, str]:
    _, release, deadline = traffic.arrays
    return {"releases": _times(release, "packet"), "deadlines": _times(deadline, "packet")}


def _stream_facts(traffic: Traffic) -> dict[str, str]:
    streams, cycle = traffic.streams, traffic.cycle or Fraction(0)
    periods = Counter(stream.period for stream in streams)
    shown = [f"{format_seconds(period)} ({periods[period]:,})" for period in sorted(filter(None, periods))]
    once = f"; {counted(periods[None], 'stream')} once a cycle" if None in periods else ""
    packets = sum(_repeats(traffic))
    length = f"{format_seconds(cycle)}, which holds {counted(packets, 'packet')}" if packets < 10**30 else ""
    fixed = Times.of([stream.offset if isinstance(stream.offset, Fraction) else None for stream in streams])
    free = sum(stream.offset == "free" for stream in streams)
    offsets = _times(fixed, "stream", absent=""), f"free for {counted(free, 'stream')}" if free else ""
    return {
        "periods": listing(shown, most=_MOST_PERIODS) + once,
        "cycle": length or "astronomically long",
        "offsets": "; ".join(filter(None, offsets)) or "none stated",
        "deadlines": _times(Times.of([stream.deadline for stream in streams]), "stream", absent="one period"),
        "jitter": _times(Times.of([stream.jitter for stream in streams]), "stream", absent="no limit"),
    }


def _times(times: Times, noun: str, absent: str = "none") -> str:
    stated = times.counts[times.counts != ABSENT]
    if not len(stated):
        return absent
    span = _span(*(format_seconds(int(count) * times.unit) for count in (stated.min(), stated.max())))
    return span if len(stated) == len(times.counts) else f"{span}, for {counted(len(stated), noun)}"


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"


def _repeats(traffic: Traffic) -> list[int]:
    """How many packets each stream sends in a cycle."""
    cycle = traffic.cycle or Fraction(0)
    return [cycle // (stream.period or cycle) for stream in traffic.streams]


def _loads(traffic: Traffic, hardware: Hardware) -> str:
    """How long each node sends, if every packet goes whole, and how long it receives: of streams, as a share."""
    messages, cycle = traffic.messages, traffic.cycle
    fits = (largest(messages.bytes) + hardware.overhead) * len(messages) < 2**63
    sizes = (messages.bytes if fits else messages.bytes.astype(object)) + hardware.overhead
    if cycle:
        sizes = sizes.astype(object) * np.array(_repeats(traffic), dtype=object)

    def totals(node: Wholes, amounts: Wholes) -> dict[str, Fraction]:
        sums = np.zeros(len(messages.nodes), dtype=amounts.dtype)
        np.add.at(sums, node, amounts)
        busy = zip(messages.nodes, sums.tolist(), strict=True)
        return {name: 8 * total / hardware.rate / (cycle or 1) for name, total in busy if total}

    groups = {
        "sender": totals(messages.source, sizes),
        "receiver": totals(messages.destination, sizes.repeat(messages.fanout)),
    }
    overhead = f", with {counted(hardware.overhead, 'byte')} of overhead on each packet" if hardware.overhead else ""
    rate = labelled({"rate": format_rate(hardware.rate) + overhead})
    return f"{rate}\n\n{load_bars(groups, _percent if cycle else format_seconds)}"


def _percent(share: Fraction) -> str:
    return f"{round(share * 100):,}%" if share >= 10 else f"{float(share) * 100:#.3g}".rstrip(".") + "%"
