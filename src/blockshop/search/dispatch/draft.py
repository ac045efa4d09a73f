"""The first schedule, which is built however short the time limit."""

import numpy as np

from blockshop.model.arrays import Ints, order_by
from blockshop.model.instance import Instance
from blockshop.search.chance import generator
from blockshop.search.dispatch.rounds import OVERRUN, PLAYING, new_rounds, play, ration
from blockshop.search.dispatch.rule import STEPS, advance
from blockshop.search.dispatch.state import LARGE, new_dispatcher, restart
from blockshop.search.incumbent import Incumbent
from blockshop.search.problem import NEVER, renumbered

_LEAST_ROUNDS = 300
_EARLY_SLACK, _LATE_SLACK = 0.3, 0.5  # the share that a machine may spend before the last rounds, and in them
_ROUNDS_PER_OPERATION = 8  # every round visits every machine, so there must not be too many that are nearly idle


def first_draft(incumbent: Incumbent, seed: int) -> Ints:
    """Starts that obey every rule but perhaps the deadlines. If they meet those too, they are offered."""
    instance = incumbent.instance
    if incumbent.starts is None and _is_backlog(incumbent):
        _offer_rounds(incumbent)
        if incumbent.starts is not None:
            return incumbent.starts
    if instance.job_count and not incumbent.is_refuted:
        starts, is_late = _by_rule(incumbent, seed)
    else:
        starts, is_late = np.zeros(instance.operation_count, dtype=np.int64), incumbent.is_refuted
    if not is_late:
        incumbent.offer(starts, "dispatch")
    return starts


def _by_rule(incumbent: Incumbent, seed: int) -> tuple[Ints, bool]:
    instance = incumbent.instance
    # Numbering the jobs in queue order lets a large dispatch read its memory from front to back.
    keys = [instance.duration * (-2.0 - instance.fanout), instance.deadline, instance.release]
    jobs = np.lexsort([keys[0], *(key for key in keys[1:] if key.min() < key.max())])
    (problem, operations), origin = renumbered(instance, incumbent.splitting, jobs), instance.first_release
    problem.release[:] -= origin  # the rule compares times with 0, and must not mind where the clock starts
    problem.deadline[problem.deadline < NEVER] -= origin
    state = new_dispatcher(problem)
    restart(problem, state, generator(seed, "draft"), NEVER)
    while not advance(problem, state, STEPS):
        pass  # Ctrl-C is seen here
    starts = np.empty_like(state.starts)
    starts[operations] = state.starts + origin
    return starts, bool(state.progress["lateness"][0])


def _is_backlog(incumbent: Incumbent) -> bool:
    """Whether very many jobs wait from the start at shared transmitters, and a machine is the bottleneck."""
    instance = incumbent.instance
    if instance.operation_count < LARGE or incumbent.splitting != "free" or instance.rules & {"lasers", "switching"}:
        return False
    rounds = _count_rounds(instance)
    return bool(
        instance.shares_transmitters
        and incumbent.bound == instance.first_release + instance.load
        and instance.release.max() == instance.first_release
        and instance.deadline.min() == NEVER
        and _LEAST_ROUNDS <= rounds <= _ROUNDS_PER_OPERATION * instance.operation_count // len(instance.machines)
    )


def _count_rounds(instance: Instance) -> int:
    return int(np.count_nonzero(instance.operation_machine == instance.machine_loads.argmax()))


def _offer_rounds(incumbent: Incumbent) -> None:
    """Give up as soon as a hundredth above the load is out of reach. If only the last rounds fail, try others."""
    instance = incumbent.instance
    jobs = order_by(np.zeros_like(instance.duration), instance.duration.max() - instance.duration)
    problem, operations = renumbered(instance, "free", jobs)
    rounds, batch = _count_rounds(instance), 1 + STEPS // len(instance.machines)
    for last_rounds in (rounds // 7, rounds // 4):
        state, limit = new_rounds(problem, instance.machine_loads), instance.load + instance.load // 100
        ration(state, _EARLY_SLACK, rounds - last_rounds)
        for left in range(rounds - last_rounds, 0, -batch):
            if play(problem, state, min(left, batch), True, instance.load + instance.load // 1000) == OVERRUN:
                return
        ration(state, _LATE_SLACK, last_rounds)
        while (outcome := play(problem, state, batch, False, limit)) == PLAYING:
            pass
        if outcome != OVERRUN:
            starts = np.empty_like(state.starts)
            starts[operations] = state.starts + instance.first_release
            incumbent.offer(starts, "dispatch")
        if incumbent.starts is not None and incumbent.is_done:
            return
