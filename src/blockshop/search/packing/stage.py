"""Packing as a stage of the search. It moves whole blocks, which conflict repair cannot, and never splits them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from blockshop.model.instance import Instance
from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.packing.beam import advance
from blockshop.search.packing.lanes import lane_uses
from blockshop.search.packing.layout import Layout, Timetable, fewest_blocks
from blockshop.search.packing.skylines import best_order, new_beam
from blockshop.search.stage import SECOND, SLICE, SMALL_SHARE, Seat, Stage, Steps, Turn, fresh_start

_FIRST_WIDTH, _WIDEST = 8, 128  # skylines in a beam
_OUTCLASSED = 1.03  # times the best makespan
_REPACKS = 30
_BEAM_JOBS, _MOST_LANES, _BEAM_SHARE = range(100, 5_000), 128, 6.0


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
        current = _repacked(layout, current, random)


def packing_by_beam(core: Core, seed: int, stream: str) -> Steps:
    """Pack the jobs unsplit in the order that a beam search finds, and repack that a little. Then again, wider.

    It stops if other stages do much better.
    """
    instance, random = core.instance, np.random.default_rng(generator(seed, stream))
    layout, width = Layout(core, fewest_blocks(instance)), _FIRST_WIDTH
    longest_first = np.lexsort((-layout.width, -layout.duration))
    while True:
        state, jobs = new_beam(instance, width, random)
        while not advance(state, SLICE):
            yield int(state.control["effort"][0])
        order = jobs[best_order(state)]
        current = layout.forwards(np.concatenate([order, longest_first[~np.isin(longest_first, order)]]))
        for _ in range(_REPACKS):
            if layout.was_cut_short:
                return
            if current.cost <= (0, core.ceiling):
                core.offer(layout.operation_starts(current), "search")
            yield layout.take_effort()
            current = _repacked(layout, current, random)
        if width > _FIRST_WIDTH and current.cost[1] > _OUTCLASSED * (core.ceiling + 1):
            return
        width = min(_WIDEST, 2 * width)


def _repacked(layout: Layout, timetable: Timetable, random: np.random.Generator) -> Timetable:
    """Shake it, and pack it backwards and then forwards. Keep the result unless it is worse."""
    ties = random.random((2, len(layout.duration)))
    latest = layout.backwards((ties[0] - _shaken_ends(layout, timetable, random)).argsort(), timetable.cost[1])
    repacked = layout.forwards((ties[1] + latest).argsort())
    return repacked if repacked.cost <= timetable.cost else timetable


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
    if core.splitting == "none" and _suits_a_beam(core.instance):
        delay = SECOND / 50 + 1000 * core.instance.job_count / _BEAM_SHARE
        yield Turn(packing_by_beam(core, seat.seed, f"beam {seat.worker}"), _BEAM_SHARE, delay)


def _suits_a_beam(instance: Instance) -> bool:
    """It needs many jobs to choose from and few lanes to track, and it knows nothing of windows in time."""
    if instance.job_count not in _BEAM_JOBS or instance.has_releases or instance.has_deadlines:
        return False
    return bool(lane_uses(instance)[1].max() < _MOST_LANES)


PACKING = Stage(
    name="packing",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
