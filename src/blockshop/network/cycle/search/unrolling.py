"""How many copies each flow is cut into. One is best: it means no jitter, and the least to search."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, islice

from blockshop.network.cycle.pairs import tight_pairs
from blockshop.network.cycle.problem import LONGEST, Problem

_MOST_OPERATIONS = 100_000  # on a board that unrolling has enlarged
_MOST_NEIGHBOURS = 5_000  # on one of its machines or transmitters
_MOST_PAIRS = 50_000


def fewest_copies(problem: Problem) -> list[int]:
    """One for each flow, except where two cannot both be without jitter, as they do not fit their periods' gcd.

    Of such a pair, one gives way: that which is in more such pairs, or else that which may have more jitter.
    """
    flows, foes = problem.flows, defaultdict(set)
    number = {flow.name: place for place, flow in enumerate(flows)}
    beats = (math.gcd(*(flows[one].period for one in resource.flows)) for resource in problem.resources)
    pairs = (
        tight_pairs(problem, on, lambda flow: flow.duration, beat)
        for on, beat in zip(problem.resources, beats, strict=True)
    )
    for first, second, pause in islice(chain.from_iterable(pairs), _MOST_PAIRS):
        if first.duration + second.duration + 2 * pause > math.gcd(first.period, second.period):
            foes[number[first.name]].add(number[second.name])
            foes[number[second.name]].add(number[first.name])
    wishes = []
    for one in sorted(foes, key=lambda one: (len(foes[one]), flows[one].jitter), reverse=True):
        if flows[one].jitter and flows[one].pinned is None:
            for other in sorted(foes[one]):
                wishes.append((one, flows[other].period))
                foes[other].discard(one)
    copies = [1 if flow.pinned is None else len(flow.pinned) for flow in flows]
    return granted(problem, copies, wishes) or copies


def granted(problem: Problem, present: Sequence[int], wishes: list[tuple[int, int]]) -> list[int] | None:
    """Each wish is for a flow's pattern to last a multiple of some length. The board must stay quick to search."""
    copies, on, by = list(present), [0] * len(problem.machines), [0] * len(problem.transmitters)

    def add(one: int, more: int) -> None:
        flow = problem.flows[one]
        by[flow.transmitter] += more * len(flow.machines)
        for machine in flow.machines:
            on[machine] += more

    for one, count in enumerate(copies):
        add(one, count)
    for one, length in wishes:
        flow = problem.flows[one]
        length = math.lcm(copies[one] * flow.period, length)
        more = length // flow.period - copies[one]
        crowd = max(
            by[flow.transmitter] + more * len(flow.machines), max(on[machine] for machine in flow.machines) + more
        )
        has_room = crowd <= _MOST_NEIGHBOURS and sum(by) + more * len(flow.machines) <= _MOST_OPERATIONS
        if flow.jitter and flow.pinned is None and length <= LONGEST and has_room:
            copies[one] += more
            add(one, more)
    return None if copies == list(present) else copies
