"""The search of stacking: take a job that could start lowest of all, and either place it there or postpone it.

Invariant: a job's head is clear of all its placed rivals, so placing it at its head is always valid. Some shortest
schedule has every job at its release or directly after a rival, so a postponed job waits until a rival is placed
under it, and its head rises to the soonest that one could end. A lane fails when its level plus its work passes the
target. The search then goes back to the last step that touched a guilty lane, past any work on parts that no longer
share a lane with those.

Say the target is 4, `a` needs X for 2, `b` needs Y for 3, and `c` needs both for 1. Placing `a` at 0 lifts `c` to 2.
Postponing `b` would lift it to 3, so that Y has level 2 and work 4, and fails. So `b` goes at 0, and `c` at 3.

Placing in time order and the test on lanes follow Google's MiniMalloc.
"""

from blockshop.jit import bare_kernel, inline_kernel, inner_kernel
from blockshop.search.packing.lanes import BITS
from blockshop.search.problem import NEVER, Record
from blockshop.search.stacking.state import PLACED, POSTPONED, WAITING, Stacker

UNDECIDED, SOLVED, EXHAUSTED, STUCK = range(4)


@bare_kernel
def stack(state: Stacker, effort: int) -> int:
    """Search for about so much effort. When it is solved, each job's start is its head."""
    control = state.control[0]
    control.effort = 0
    while control.effort < effort:
        number, fails = _survey(state)
        if fails:
            _blame(state, number)
            if not _go_back(state):
                return EXHAUSTED
        elif number < 0:
            return SOLVED
        elif control.depth == len(state.steps):
            return STUCK
        else:
            step = state.steps[control.depth]
            step.job, step.changes = _lowest_job(state, state.lanes[number]), control.changes
            step.is_placing = state.jobs[step.job].status == WAITING and not _lies_on_a_lesser_twin(state, step.job)
            for word in range(len(state.guilty)):
                state.guilty_if_placed[control.depth, word] = 0
            _take(state, step)
    return UNDECIDED


@inline_kernel
def _survey(state: Stacker) -> tuple[int, bool]:
    """A lane that fails. Or else the lowest one, with the least slack for its weight; that is -1 if all are done."""
    control, best, best_level, best_room = state.control[0], -1, NEVER, 0.0
    control.effort += 5 + len(state.lanes) // 4
    for number in range(len(state.lanes)):
        lane, word, bit = state.lanes[number], number // BITS, 1 << number % BITS
        if state.stale[word] & bit:
            if not _measure(state, lane):
                return number, True
            state.stale[word] ^= bit
        if lane.work and lane.level <= best_level:
            room = (1 + control.target - lane.level - lane.work) / lane.weight
            if lane.level < best_level or room < best_room:
                best, best_level, best_room = number, lane.level, room
    return best, False


@inline_kernel
def _measure(state: Stacker, lane: Record) -> bool:
    """Bring a lane's level and work up to date, and say whether its jobs may still end in time."""
    control, level, work, lateness = state.control[0], NEVER, 0, 0
    control.effort += 1 + (lane.last - lane.first) // 8
    for index in range(lane.first, lane.last):
        job = state.jobs[state.members[index]]
        if job.status != PLACED:
            level, work = min(level, job.head), work + job.duration
            lateness = max(lateness, job.head + job.duration - min(job.due, control.target))
    lane.level, lane.work = level, work
    return bool(work == 0 or (lateness == 0 and level + work <= control.target))


@inline_kernel
def _lowest_job(state: Stacker, lane: Record) -> int:
    """Of the jobs at the lane's level, a postponed one, which must rise again, or else that of the highest priority."""
    best, best_score = -1, 0.0
    for index in range(lane.first, lane.last):
        job = state.jobs[state.members[index]]
        score = job.priority if job.status == WAITING else 1e9
        if job.status != PLACED and job.head == lane.level and (best < 0 or score > best_score):
            best, best_score = state.members[index], score
    return best


@inline_kernel
def _lies_on_a_lesser_twin(state: Stacker, number: int) -> bool:
    """Twins that follow each other can be swapped, so only one of their orders is tried."""
    job = state.jobs[number]
    for index in range(job.first_rival, job.last_rival):
        rival = state.rivals[index]
        other = state.jobs[rival.job]
        if other.twin == job.twin and other.status == PLACED and other.head + rival.back_lag == job.head:
            return bool(other.priority < job.priority)
    return False


@inner_kernel
def _take(state: Stacker, step: Record) -> None:
    """Place the step's job and lift its rivals above it, or postpone it and lift it above its lowest rival."""
    control, job, soonest = state.control[0], state.jobs[step.job], NEVER // 2
    control.depth += 1
    control.effort += (job.last_rival - job.first_rival) // 2
    for index in range(job.first_rival, job.last_rival):
        rival = state.rivals[index]
        other = state.jobs[rival.job]
        if other.status != PLACED:
            soonest = min(soonest, other.head + rival.back_lag)
            if step.is_placing and job.head + rival.lag >= other.head + int(other.status == WAITING):
                _change(state, rival.job, job.head + rival.lag, WAITING)
    _change(state, step.job, job.head if step.is_placing else soonest, PLACED if step.is_placing else POSTPONED)


@inline_kernel
def _change(state: Stacker, number: int, head: int, status: int) -> None:
    job, change = state.jobs[number], state.changes[state.control[0].changes]
    change.job, change.head, change.status = number, job.head, job.status
    job.head, job.status = head, status
    state.control[0].changes += 1
    for word in range(len(state.stale)):
        state.stale[word] |= state.lanes_of[number, word]


@inline_kernel
def _blame(state: Stacker, number: int) -> None:
    """Make this lane the only guilty one, and remember it and its jobs for later choices."""
    lane = state.lanes[number]
    lane.weight += 1.0
    state.control[0].failures += 1
    for index in range(lane.first, lane.last):
        job = state.jobs[state.members[index]]
        job.blame += int(job.status != PLACED)
    for word in range(len(state.guilty)):
        state.guilty[word] = 1 << number % BITS if word == number // BITS else 0


@inline_kernel
def _go_back(state: Stacker) -> bool:
    """Undo steps until one that touched a guilty lane can postpone its job instead. Say whether there was one."""
    control = state.control[0]
    while control.depth:
        control.depth -= 1
        step, touched = state.steps[control.depth], 0
        while control.changes > step.changes:
            control.changes -= 1
            change = state.changes[control.changes]
            state.jobs[change.job].head, state.jobs[change.job].status = change.head, change.status
            for word in range(len(state.stale)):
                state.stale[word] |= state.lanes_of[change.job, word]
                touched |= state.guilty[word] & state.lanes_of[change.job, word]
        if touched:
            for word in range(len(state.guilty)):
                state.guilty[word] |= state.lanes_of[step.job, word] | state.guilty_if_placed[control.depth, word]
                state.guilty_if_placed[control.depth, word] = state.guilty[word]
            if step.is_placing:
                step.is_placing = False
                _take(state, step)
                return True
    return False
