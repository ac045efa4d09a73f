"""The state of stacking. Two jobs on one lane are *rivals*."""

from typing import NamedTuple

import numpy as np

from blockshop.jit import record
from blockshop.model.arrays import Ints, offsets, set_labels
from blockshop.model.instance import Instance
from blockshop.search.learning.choices import choices_of
from blockshop.search.packing.lanes import BITS, bit_sets, lane_uses
from blockshop.search.problem import Records

WAITING, POSTPONED, PLACED = range(3)

_JOB = record("head status duration due twin first_rival last_rival blame", "priority")
_RIVAL = record("job lag back_lag")
_LANE = record("first last level work", "weight")
_CHANGE = record("job head status")
_STEP = record("job changes is_placing")
_CONTROL = record("target depth changes failures effort")


class Stacker(NamedTuple):
    control: Records
    jobs: Records  # `head` is the earliest start. Jobs with the same `twin` differ only in duration
    rivals: Records  # a rival starts `lag` after the job, or the job `back_lag` after it
    lanes: Records  # `level` is the lowest head of its jobs that are not placed, and `work` is their total
    members: Ints  # the jobs of each lane
    lanes_of: Ints  # a set for each job
    stale: Ints  # the set of lanes whose `level` and `work` are out of date
    guilty: Ints  # the set of lanes that cannot all be finished
    steps: Records
    guilty_if_placed: Ints  # a set for each step that postpones its job: why placing it failed
    changes: Records  # what to restore on the way back


def new_stacker(instance: Instance) -> Stacker:
    count, choices = instance.job_count, choices_of(instance, "none")
    member, lane = lane_uses(instance)
    first_member = offsets(np.bincount(lane))
    lanes = np.zeros(len(first_member) - 1, _LANE)
    lanes["first"], lanes["last"], lanes["weight"] = first_member[:-1], first_member[1:], 1.0
    lanes_of = bit_sets(member, lane, count)

    owner = np.concatenate([choices.first, choices.second])
    rivals, first_rival = np.zeros(len(owner), _RIVAL), offsets(np.bincount(owner, minlength=count))
    rivals["job"] = np.concatenate([choices.second, choices.first])
    rivals["lag"] = np.concatenate([choices.lag, choices.back_lag])
    rivals["back_lag"] = np.concatenate([choices.back_lag, choices.lag])

    jobs = np.zeros(count, _JOB)
    jobs["duration"], jobs["due"] = instance.duration, instance.deadline
    jobs["first_rival"], jobs["last_rival"] = first_rival[:-1], first_rival[1:]
    machine_set = set_labels(instance.operation_machine, instance.first_operation)
    traits = np.column_stack([machine_set, instance.source, instance.release, instance.deadline])
    jobs["twin"] = np.unique(traits, axis=0, return_inverse=True)[1].ravel()

    depth = 100 + 30 * count
    return Stacker(
        np.zeros(1, _CONTROL),
        jobs,
        rivals.take(owner.argsort(kind="stable")),
        lanes,
        member[lane.argsort(kind="stable")],
        lanes_of,
        np.zeros_like(lanes_of[0]),
        np.zeros_like(lanes_of[0]),
        np.zeros(depth, _STEP),
        np.zeros((depth, lanes_of.shape[1]), dtype=np.int64),
        np.zeros(depth + len(choices.first), _CHANGE),
    )


def restart(state: Stacker, release: Ints, target: int) -> None:
    """Take every job off again. The lanes keep their weights."""
    state.control.fill(0)
    state.control["target"] = target
    state.jobs["head"], state.jobs["status"], state.jobs["blame"] = release, WAITING, 0
    state.stale[:] = 2**BITS - 1
