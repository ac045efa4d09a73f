"""The state of the beam search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blockshop.jit import record
from blockshop.model.arrays import Ints, sum_by
from blockshop.model.instance import Instance
from blockshop.search.packing.lanes import bit_sets, lane_uses
from blockshop.search.problem import NEVER, Records

ROUNDS = 64  # that are open at once. A move goes at most so far ahead
_ROUNDS_PER_JOB = 8
_MOVES_PER_SKYLINE = 3
_FILLER = 0.2  # of the mean duration: a shorter job is left out, to be packed into the holes afterwards
_BONUS, _BY_LENGTH, _BY_WIDTH = 1.1, 1.25, 1.8  # a job's bonus beside the mean area, and the powers that it grows by
_MEAN = 1000  # durations are rescaled to this mean, since only an order is wanted

_JOB = record("duration area bonus code")
_SKYLINE = record("score code step")
_LANE = record("lane level work")
_MOVE = record("skyline job start score code")
_STEP = record("job previous")
_CONTROL = record("round last_round round_area margin steps best makespan effort")


class Beam(NamedTuple):
    control: Records
    jobs: Records  # by falling bonus
    members: Ints  # the set of each lane's jobs
    prices: NDArray[np.float64]
    skylines: Records  # a range for each open round, and a spare
    lanes: Records  # a row for each skyline, by rising `level`
    waiting: Ints  # the set of jobs that each skyline lacks
    moves: Records  # a row for each open round
    move_counts: Ints
    steps: Records  # a tree of the moves that were made
    fitting: Ints  # this and the rest are scratch space
    ranking: Ints
    keys: Ints


def new_beam(instance: Instance, width: int, random: np.random.Generator) -> tuple[Beam, Ints]:
    """A beam of so many skylines with only the empty one in it, and the number in `instance` of each of its jobs."""
    job, lane = lane_uses(instance)
    duration = np.ceil(instance.duration * (_MEAN / instance.duration.mean())).astype(np.int64)
    load = sum_by(lane, duration[job], lane.max() + 1)
    area, weight = duration * np.bincount(job), np.bincount(job, load[lane])
    bonus = _BONUS * area.mean() * (duration / _MEAN) ** _BY_LENGTH * (weight / weight.mean()) ** _BY_WIDTH
    bonus *= random.lognormal(0, 0.02, len(bonus))
    numbers = np.flatnonzero(duration >= _FILLER * _MEAN)
    numbers = numbers[np.argsort(-bonus[numbers], kind="stable")]
    jobs = np.zeros(len(numbers), _JOB)
    jobs["duration"], jobs["area"], jobs["bonus"] = duration[numbers], area[numbers], bonus[numbers]
    jobs["code"] = random.integers(2**42, size=len(jobs))

    position = np.full(instance.job_count, -1)
    position[numbers] = np.arange(len(numbers))
    is_kept = position[job] >= 0
    members = bit_sets(lane[is_kept], position[job[is_kept]], len(load))

    skylines, moves = np.zeros(ROUNDS * width + 1, _SKYLINE), _MOVES_PER_SKYLINE * width
    lanes = np.zeros((len(skylines), len(load)), _LANE)
    waiting = np.zeros((len(skylines), members.shape[1]), dtype=np.int64)
    skylines["step"], waiting[0] = -1, np.bitwise_or.reduce(members)
    lanes["lane"][0], lanes["work"][0] = np.arange(len(load)), load
    control, rounds = np.zeros(1, _CONTROL), _ROUNDS_PER_JOB * len(jobs)
    longest_move = int(area.max()) + len(load) * _MEAN // 2  # one that outran the open rounds would win unfairly
    control["round_area"] = max(int(load.max()) * len(load) // rounds, longest_move // ROUNDS + 1)
    control["margin"] = 3 * _MEAN
    control["best"], control["makespan"] = -1, NEVER
    scratch = (np.zeros(size, dtype=np.int64) for size in (members.shape[1], moves, moves))
    open_rounds = np.zeros((ROUNDS, moves), _MOVE), np.zeros(ROUNDS, dtype=np.int64)
    steps = np.zeros(3 * rounds * width, _STEP)
    return Beam(
        control, jobs, members, np.ones(len(load)), skylines, lanes, waiting, *open_rounds, steps, *scratch
    ), numbers


def best_order(state: Beam) -> Ints:
    """The beam's jobs as its best finished skyline has them. It is empty if none was finished."""
    order, step = [], int(state.control["best"][0])
    while step >= 0:
        job, step = state.steps[step].item()
        order.append(job)
    return np.array(order[::-1], dtype=np.int64)
