"""Annealing and branching as stages of the search."""

from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from blockshop.model.arrays import Ints, sum_by
from blockshop.model.text import listing
from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.stage import SECOND, Seat, Stage, Steps, Turn
from blockshop.search.tunings.bundles import busy_times, single_labels, whole_labels
from blockshop.search.tunings.sequencing.annealing import anneal, new_annealer
from blockshop.search.tunings.sequencing.blocks import MOST_BLOCKS, MOST_OPERATIONS, blocks_of, count_blocks
from blockshop.search.tunings.sequencing.branching import EXHAUSTED, FOUND, OUT_OF_ROOM, explore
from blockshop.search.tunings.sequencing.state import new_memory, new_path, starts_of
from blockshop.search.tunings.sequencing.tails import new_tails

_MOST_TRANSMITTERS = 4
_MOVES = 500  # in a slice
_HOT, _COLD = 0.1, 0.015  # times a mean job and a tuning time
_SLICES = 40, 80, 160, 320, 640  # in each cooling, in turn
_STEPS = 5_000  # of branching, in a slice
_TAIL_SLOTS = 2**12, 2**16, 2**19, 2**22
_MEMORY_WORDS = 2**22


def annealing(core: Core, seed: int, stream: str) -> Steps:
    """Cool the sequences, again and again."""
    instance, chance = core.instance, generator(seed, stream)
    blocks, scale = blocks_of(instance, core.splitting), float(instance.duration.mean()) + instance.tuning
    state = new_annealer(blocks)
    for cooling in count():
        for heat in np.geomspace(_HOT * scale, _COLD * scale, _SLICES[cooling % len(_SLICES)]):
            while anneal(blocks, state, chance, core.bound, core.ceiling, heat, _MOVES) and not core.incumbent.is_done:
                core.offer(state.starts, "search")
            yield _MOVES * (20 + instance.operation_count)


def branching(core: Core) -> Steps:
    """Raise the bound to the optimum of the two busiest transmitters on their own, then of three, and so on."""
    instance = core.instance
    times = np.minimum(*(busy_times(instance, labels(instance)) for labels in (whole_labels, single_labels)))
    busiest = sorted(set(instance.transmitter.tolist()), key=lambda transmitter: -times[transmitter])
    for size in range(min(2, len(busiest)), len(busiest) + 1):
        jobs = np.flatnonzero(np.isin(instance.transmitter, busiest[:size]))
        whose = listing([instance.transmitter_name(transmitter) for transmitter in busiest[:size]])
        method = "a search of every order of the blocks" + (f" of {whose}" if size < len(busiest) else "")
        for slots in _TAIL_SLOTS:
            if (yield from _solving(core, jobs, method, slots)):
                break
        else:
            return


def _solving(core: Core, jobs: Ints, method: str, slots: int) -> Generator[int, None, bool]:
    """Raise the bound until these jobs have a schedule that ends by it. Say whether the tails had room enough.

    A target near the bound is far quicker to rule out, so it begins there and backs off.
    """
    part = core.instance.subset(jobs)
    blocks, tails, shortest = blocks_of(part, core.splitting), new_tails(slots), core.ceiling + 1
    margin = core.bound // 200 + 1
    while shortest > core.bound and not core.incumbent.is_settled:
        path = new_path(part, blocks, core.bound + margin)
        memory, target = new_memory(path, min(_MEMORY_WORDS, 16 * slots)), path.control["target"]
        while (reach := min(int(target[0]), shortest - 1, core.ceiling)) >= core.bound:
            target[0] = reach
            status = explore(blocks, tails, path, memory, _STEPS)
            if status == FOUND:
                starts = starts_of(blocks, path)
                shortest = int((starts + part.operation_duration).max())
                if part.job_count == core.instance.job_count:
                    core.offer(starts, "exact")
            elif status == EXHAUSTED and reach >= core.instance.horizon:
                core.refute(method, jobs)
                return True
            elif status == EXHAUSTED:
                core.raise_bound(reach + 1, method)
            yield _STEPS * (10 + len(blocks.table) // 5)
            if status == OUT_OF_ROOM:
                return False
        margin *= 2
    return True


def _applies(core: Core) -> bool:
    instance = core.instance
    sizes = sum_by(instance.transmitter, instance.fanout, instance.transmitter_count)
    return bool(
        {"tuning", "sources"} <= instance.rules
        and np.count_nonzero(sizes) <= _MOST_TRANSMITTERS
        and sizes.max() <= MOST_OPERATIONS
        and count_blocks(instance, core.splitting) <= MOST_BLOCKS
    )


def _annealing_turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if _applies(core):
        yield Turn(annealing(core, seat.seed, f"annealing {seat.worker}"), 8.0 if seat.is_first else 2.0, SECOND / 50)


def _branching_turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if seat.is_second and _applies(core):
        yield Turn(branching(core), 8.0, 0 if seat.runs_only("exact") else SECOND / 100)


ANNEALING = Stage(
    name="annealing",
    method="search",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_annealing_turns,
)

BRANCHING = Stage(
    name="branching",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers"}),
    turns=_branching_turns,
    proves=_applies,
)
