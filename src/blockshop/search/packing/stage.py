"""Packing as a stage of the search. It moves whole blocks, which conflict repair cannot, and never splits them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.packing.layout import Layout, Timetable, fewest_blocks
from blockshop.search.stage import SMALL_SHARE, Seat, Stage, Steps, Turn, fresh_start


def packing(core: Core, seed: int, stream: str) -> Steps:
    """Pack the jobs unsplit, longest first. Then shake and repack that, or the best schedule whenever it is better.

    Jobs of one duration that are packed together keep their machines in step, and so leave few holes.
    """
    random = np.random.default_rng(generator(seed, stream))
    layout = Layout(core, fewest_blocks(core.instance))
    current = layout.forwards(np.lexsort((-layout.width, -layout.duration, layout.deadline)))
    while not layout.was_cut_short:
        if current.cost <= (0, core.ceiling):
            core.offer(layout.operation_starts(current), "search")
        yield layout.take_effort()
        if core.has_schedule and current.cost > (0, core.ceiling + 1):
            layout = Layout(core, core.guide())
            current = layout.given
        ties = random.random((2, len(layout.duration)))
        latest = layout.backwards((ties[0] - _shaken_ends(layout, current, random)).argsort(), current.cost[1])
        repacked = layout.forwards((ties[1] + latest).argsort())
        current = repacked if repacked.cost <= current.cost else current


def _shaken_ends(layout: Layout, timetable: Timetable, random: np.random.Generator) -> NDArray[np.float64]:
    """When the blocks end if a random stretch of time is reversed. One stretch in four lies past them all.

    A stretch fits together as well backwards, so only its edges are disturbed.
    """
    low, high = np.sort(random.uniform(0, 2 * timetable.cost[1], 2))
    starts, middles = timetable.starts, timetable.starts + layout.duration / 2
    return np.where((low < middles) & (middles < high), low + high - starts, starts + layout.duration)


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if core.splitting != "full":
        share = 2.0 if core.splitting == "none" else SMALL_SHARE
        yield Turn(packing(core, seat.seed, f"packing {seat.worker}"), share, fresh_start(core))


PACKING = Stage(
    name="packing",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
