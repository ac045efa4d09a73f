"""The partial schedules of a beam search, and the strain that each leaves on what remains."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import inline_kernel, record
from blockshop.model.arrays import Ints, offsets, sum_by
from blockshop.search.problem import NEVER, Problem, Records, blocks_for

WIDEST_JOB = 62  # a job's unsent operations are the bits of one word
CHILDREN = 3  # of each partial schedule

_CONTROL = record("step size best best_step best_place switching effort", "horizon cushion overhead weight")
_MOVE = record("parent job sent start", "strain")


class Temper(NamedTuple):
    """What a search expects of the schedule that it builds. No one temper suits all instances."""

    makespan: float
    overhead: float = 0.1  # the share of a job's duration that its transmitter loses for each further machine
    switches: float = 0.5  # the share of a machine's operations that follow a switch
    weight: float = 0.6  # of a transmitter, against a machine
    cushion: float = 5.0  # in mean durations: added to work and room alike, so that the end does not count for all


class Beam(NamedTuple):
    """A lane is a machine, or after those a transmitter. Odd and even steps each have their own half of four arrays."""

    control: Records
    free: Ints  # for each partial schedule and lane
    left: Ints  # likewise: the time that the lane is expected to need
    heard: Ints  # likewise: a machine's last transmitter, or -1
    unsent: Ints  # for each partial schedule and job
    moves: Records  # for each step, the move that made each partial schedule
    first_job: Ints  # of each transmitter
    children: Records  # the rest is scratch space for one step
    ranking: Ints
    keys: Ints
    waits: Ints
    by_wait: Ints


def new_beam(problem: Problem, width: int, temper: Temper) -> Beam:
    """A beam that holds only the empty schedule. The jobs of `problem` must be in order of transmitter."""
    machines, fanout = problem.machine_count, np.diff(problem.first_operation)
    control, cushion = np.zeros(1, _CONTROL), temper.cushion * problem.duration.mean()
    control["size"], control["best"], control["switching"] = 1, NEVER, int(problem.switching * temper.switches)
    control["horizon"], control["cushion"] = temper.makespan + cushion, cushion
    control["overhead"], control["weight"] = temper.overhead, temper.weight

    free, left = np.zeros((2, 2, width, machines + problem.transmitter_count), np.int64)
    blocks = np.maximum(1 + temper.overhead * (fanout - 1), -(-fanout // problem.lasers))
    sending = ((problem.duration + problem.tuning) * blocks).astype(np.int64)
    hearing = problem.duration[problem.operation_job] + control["switching"]
    left[0, 0, :machines] = sum_by(problem.operation_machine, hearing, machines)
    left[0, 0, machines:] = sum_by(problem.transmitter, sending, problem.transmitter_count)
    unsent = np.zeros((2, width, len(fanout)), np.int64)
    unsent[0, 0] = (1 << fanout) - 1
    return Beam(
        control,
        free,
        left,
        np.full((2, width, machines), -1),
        unsent,
        np.zeros((len(problem.operation_job) + 1, width), _MOVE),
        offsets(np.bincount(problem.transmitter, minlength=problem.transmitter_count)),
        np.zeros(width * CHILDREN, _MOVE),
        *np.zeros((2, width * CHILDREN), np.int64),
        *np.zeros((2, WIDEST_JOB), np.int64),
    )


@inline_kernel
def sending_time(problem: Problem, state: Beam, job: int, machines: int) -> int:
    """How long a transmitter is expected to need for so many operations of a job."""
    if machines == 0:
        return 0
    blocks = max(1 + state.control[0].overhead * (machines - 1), float(blocks_for(problem, machines)))
    return int((problem.duration[job] + problem.tuning) * blocks)


@inline_kernel
def strain(state: Beam, free: int, left: int) -> float:
    """A lane's room up to the horizon, times the eighth power of how full that room is.

    So idle time costs much on a lane that is nearly full, and next to nothing on one that is half empty.
    """
    control = state.control[0]
    room = max(control.horizon - free, 0.3 * control.cushion)
    full = (left + 0.8 * control.cushion + (free + room - control.horizon)) / room
    full *= full
    full *= full
    result: float = room * full * full
    return result
