"""Beam search as a stage, for when transmitters are nearly as full as machines, so that a split is dear."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from blockshop.model.arrays import sum_by
from blockshop.model.bounds import sending_times
from blockshop.search.beam.growth import grow, trace_best
from blockshop.search.beam.state import WIDEST_JOB, Temper, new_beam
from blockshop.search.chance import generator
from blockshop.search.core import Core
from blockshop.search.problem import NEVER, renumbered
from blockshop.search.stage import SECOND, SLICE, Seat, Stage, Steps, Turn

_MOST_JOBS = 6_000  # each step copies a word for each job
_MOST_LANES = 400
_MOST_MOVES = 2_000_000  # that one run may remember
_CROWDED = 0.4  # of the bound: the work of the busiest transmitter
_RUNS_PER_WIDTH = 12
_NEAR = 1.02  # times the best makespan: while its own schedules are longer, the stage keeps a small share
_SHARES = 0.15, 2.0


def beaming(core: Core, seed: int, stream: str, turn: Turn | None = None) -> Steps:
    """Search again and again, with a beam that widens and a temper that is varied and kept if it does no worse.

    A run takes time in proportion to the operations and the width. It retunes between any two blocks of a transmitter.
    """
    instance, random = core.instance, np.random.default_rng(generator(seed, stream))
    jobs = np.lexsort((-1.0 * instance.duration * instance.fanout, instance.transmitter))
    problem, operations = renumbered(instance, core.splitting, jobs)
    problem = problem._replace(lasers=1) if core.splitting == "full" else problem
    temper, width, record = Temper(core.bound + (min(core.ceiling, 2 * core.bound) - core.bound) / 8), 1, NEVER
    for run in count():
        if run % _RUNS_PER_WIDTH == 0:
            width = min(2 * width, _MOST_MOVES // len(operations))
        trial = _varied(temper, core, random) if run else temper
        state = new_beam(problem, width, trial)
        while not grow(problem, state, SLICE):
            yield int(state.control["effort"][0])
        makespan = int(state.control["best"][0])
        if makespan <= core.ceiling:
            starts = np.empty_like(operations)
            trace_best(problem, state, starts)
            core.offer(starts[operations.argsort()], "search")
        if makespan <= record:
            temper, record = trial, makespan
        if turn is not None:
            turn.share = _SHARES[run < _RUNS_PER_WIDTH or record <= _NEAR * core.ceiling]
        yield int(state.control["effort"][0]) + SLICE // 5


def _varied(temper: Temper, core: Core, random: np.random.Generator) -> Temper:
    """About half of its traits changed."""
    change = random.normal(size=5) * (random.random(5) < 0.5)
    return Temper(
        max(core.bound, temper.makespan + change[0] * (core.ceiling - core.bound + core.bound / 100) / 3),
        *np.clip([temper.overhead + 0.07 * change[1], temper.switches + 0.15 * change[2]], 0, 1).tolist(),
        *np.clip(np.multiply(temper[3:], np.exp(0.5 * change[3:])), 0.05, 50).tolist(),
    )


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    instance = core.instance
    if (
        instance.shares_transmitters
        and instance.job_count <= _MOST_JOBS
        and len(instance.machines) + instance.transmitter_count <= _MOST_LANES
        and instance.fanout.max() <= WIDEST_JOB
        and instance.horizon < 2**53  # expected times pass through floats
    ):
        sending = sending_times(instance, core.splitting) + instance.tuning
        if sum_by(instance.transmitter, sending, instance.transmitter_count).max() >= _CROWDED * core.bound:
            turn = Turn(iter(()), _SHARES[1], SECOND / 50)
            turn.steps = beaming(core, seat.seed, f"beam {seat.worker}", turn)
            yield turn


BEAM = Stage(
    name="beam search", method="search", honours=frozenset({"sources", "tuning", "lasers", "switching"}), turns=_turns
)
