"""Rolling as a stage of the search: a sweep that meets the deadlines, and then work on the end of the schedule.

A window that cannot be placed is tried alone. Leaving jobs out makes nothing harder, so if they do not fit even then,
that is a proof about the whole instance. Otherwise the window takes in more of the past.
"""

from collections.abc import Iterator

import numpy as np

from blockshop.model.instance import Instance
from blockshop.search.core import Core
from blockshop.search.learning.branching import EXHAUSTED, SOLVED, STUCK
from blockshop.search.rolling.window import Timeline
from blockshop.search.stage import SECOND, Seat, Stage, Steps, Turn, head_start

_LEAST_WIDTH, _WIDTH_PER_MACHINE = 200, 18  # in jobs. With 10 for each machine, a third of the windows need widening
_PATIENCE = 10_000  # the effort for each job of a window. It doubles whenever the width does
_WIDENINGS = 3  # at the end of the schedule
_SWEEP_SHARE, _END_SHARE = 20.0, 0.3


def sweeping(core: Core, width: int) -> Steps:
    """Place the jobs in order of deadline, `width` at a time, of which the next window moves the later half again.

    The cost is linear in the jobs for as long as no window needs widening.
    """
    instance = core.instance
    middles = (instance.release + np.minimum(instance.deadline, core.ceiling) - instance.duration) // 2
    timeline = Timeline(instance, core.splitting, middles[instance.operation_job])
    order, placed, widening = np.lexsort((instance.release, instance.deadline)), 0, 1
    while placed < len(order):
        if core.has_schedule:
            return
        last = min(len(order), max(width, placed + (width + 1) // 2))
        first, patience = max(0, last - width * widening), _PATIENCE * width * widening**2
        jobs = order[first:last]
        outcome = yield from timeline.place(jobs, order[:first], instance.horizon, patience)
        if outcome == SOLVED:
            placed, widening = last, 1
        elif (yield from timeline.place_alone(jobs, instance.horizon, patience)) == EXHAUSTED:
            core.refute(f"an exhaustive search of {len(jobs):,} of the jobs", jobs)
            return
        elif outcome == STUCK or (outcome == EXHAUSTED and first == 0):
            return
        else:
            widening *= 2
    core.offer(timeline.starts, "exact")


def shortening(core: Core, width: int) -> Steps:
    """Keep halving the gap: move only the jobs that end last, or show that even alone they can end no sooner."""
    for widening in (2**times for times in range(_WIDENINGS + 1)):
        lowest, patience = 0, _PATIENCE * width * widening**2
        while (lowest := max(lowest, core.bound)) <= core.ceiling:
            timeline, target = Timeline(core.instance, core.splitting, core.guide()), (lowest + core.ceiling) // 2
            placed, jobs = np.split(timeline.ends.argsort(kind="stable"), [-width * widening])
            if timeline.ends[placed].max(initial=0) > target:
                lowest = target + 1
                continue
            outcome = yield from timeline.place(jobs, placed, target, patience)
            if outcome == STUCK:
                return
            if outcome == SOLVED:
                core.offer(timeline.starts, "exact")
                continue
            if (yield from timeline.place_alone(jobs, target, patience)) == EXHAUSTED:
                core.raise_bound(target + 1, f"an exhaustive search of the {len(jobs):,} jobs that end last")
            lowest = target + 1


def rolling(core: Core, width: int) -> Steps:
    if not core.has_schedule:
        yield from sweeping(core, width)
    if core.has_schedule:
        yield from shortening(core, width)


def _width(instance: Instance) -> int:
    return max(_LEAST_WIDTH, _WIDTH_PER_MACHINE * int(np.count_nonzero(instance.machine_loads)))


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    if not seat.is_first or core.instance.job_count <= (width := _width(core.instance)):
        return
    if not core.has_schedule:
        yield Turn(rolling(core, width), _SWEEP_SHARE, head_start(core))
    elif core.instance.has_releases:
        yield Turn(rolling(core, width), _END_SHARE, SECOND / 20)


ROLLING = Stage(
    name="rolling",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
)
