"""A stretch of time into which more must be sent than it holds."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from blockshop.network.cycle.problem import Problem, Resource

_MOST_PACKETS = 5000  # on one resource; of a long cycle, only the beginning is looked at


class _Packet(NamedTuple):
    release: int
    due: int
    work: int
    flow: int


def overloaded_window(problem: Problem, resource: Resource) -> Iterator[str]:
    """If packets could be interrupted, earliest deadline first would miss a deadline only in such a stretch."""
    packets = _packets(problem, resource)
    due = _first_miss(packets)
    work, flows = 0, set()
    for packet in reversed(packets) if due is not None else ():
        if due is not None and packet.due <= due:
            work += packet.work
            flows.add(packet.flow)
            if work > due - packet.release:
                yield (
                    f"{resource.name} needs {problem.time(work)} for {problem.named(sorted(flows))}, all in the "
                    f"{problem.time(due - packet.release)} from {problem.time(packet.release)} to {problem.time(due)}"
                )


def _packets(problem: Problem, resource: Resource) -> list[_Packet]:
    """Two cycles of those with fixed offsets, in order of release; or none, if they are too sparse to matter."""
    flows = {number: flow for number in resource.flows if (flow := problem.flows[number]).release is not None}
    work = {n: f.duration * (problem.fewest_blocks(f) if resource.machine is None else 1) for n, f in flows.items()}
    if sum(work[n] / min(f.period, f.slack + f.duration) for n, f in flows.items()) < 0.999:
        return []
    shortest = min(flow.period for flow in flows.values())
    end = min(
        2 * problem.cycle, int(_MOST_PACKETS / sum(shortest / flow.period for flow in flows.values()) + 1) * shortest
    )
    return sorted(
        _Packet(release, release + flow.slack + flow.duration, work[number], number)
        for number, flow in flows.items()
        for release in range((flow.release or 0) % flow.period, end, flow.period)
    )


def _first_miss(packets: list[_Packet]) -> int | None:
    waiting: list[tuple[int, int]] = []
    now = 0
    for packet in [*packets, None]:
        while waiting and (packet is None or now < packet.release):
            due, left = heapq.heappop(waiting)
            if now + left > due:
                return due
            now += left
            if packet is not None and now > packet.release:
                heapq.heappush(waiting, (due, now - packet.release))
                now = packet.release
        if packet is not None:
            now = packet.release
            heapq.heappush(waiting, (packet.due, packet.work))
    return None
