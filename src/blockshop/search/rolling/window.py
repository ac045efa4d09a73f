"""A window: some jobs to place, beside the blocks already placed that could be in their way."""

import numpy as np

from blockshop.model.arrays import Ints, offsets
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule, Splitting
from blockshop.search.learning.branching import SOLVED, STUCK
from blockshop.search.learning.choices import MOST_CHOICES, choices_of, count_choices
from blockshop.search.learning.ordering import Attempt, Ordering

_PINS_PER_JOB = 4  # if more placed jobs than this could be in the way, the window begins after the earliest of them


class Timeline:
    """The starts of a schedule in the making. A job's entries mean something once a window has placed it."""

    def __init__(self, instance: Instance, splitting: Splitting, starts: Ints) -> None:
        self.instance, self.splitting, self.starts = instance, splitting, starts.copy()
        self.ends = _job_ends(instance, starts)

    def place(self, jobs: Ints, placed: Ints, target: int, patience: float) -> Attempt:
        """Fit `jobs` around the `placed` ones, to end by `target`. Nothing changes unless the outcome is `SOLVED`.

        Whole jobs are tried first: they make a third as many choices, and no needless splits.
        """
        part, operations = self.instance.subset(jobs), self.instance.operations_of(jobs)
        window, pins = self._window(part, placed)
        may_stay_whole = self.splitting == "free" and not part.lacks_lasers
        splittings: list[Splitting] = ["none", "free"] if may_stay_whole else [self.splitting]
        for splitting in splittings:
            if count_choices(window, splitting) > MOST_CHOICES:
                return STUCK
            choices = choices_of(window, splitting)
            is_free = choices.job < len(jobs)  # two pinned blocks are valid as they are
            ordering = Ordering(window, choices.keeping(is_free[choices.first] | is_free[choices.second]))
            ordering.prefer(np.concatenate([self.starts[operations], pins]))
            outcome = yield from ordering.attempt(ordering.due_by(target), patience)
            if outcome == SOLVED:
                self.starts[operations] = starts = ordering.starts()[: len(operations)]
                self.ends[jobs] = _job_ends(part, starts)
                break
        return outcome

    def place_alone(self, jobs: Ints, target: int, patience: float) -> Attempt:
        """Try `jobs` with no others in their way. The outcome `EXHAUSTED` proves that no schedule ends by `target`."""
        part = self.instance.subset(jobs)
        if count_choices(part, self.splitting) > MOST_CHOICES:
            return STUCK
        ordering = Ordering(part, choices_of(part, self.splitting, lenient=True))
        ordering.prefer(self.starts[self.instance.operations_of(jobs)])
        return (yield from ordering.attempt(ordering.due_by(target), patience))

    def _window(self, part: Instance, placed: Ints) -> tuple[Instance, Ints]:
        """An instance of `part` and then a job with no slack for each block in its way, and the starts of those."""
        clear, floor = self.ends[placed] + max(part.tuning, part.switching), part.first_release
        if np.count_nonzero(clear > floor) > (most := _PINS_PER_JOB * part.job_count):
            floor = int(np.partition(clear, -most)[-most])
        near = placed[clear > floor]
        pinned = self.instance.subset(near)
        blocks = Schedule.from_starts(pinned, self.starts[self.instance.operations_of(near)])
        own = self.instance.transmitter_count + np.arange(part.job_count)
        senders = np.concatenate(
            [np.where(part.source < 0, own, part.source), self.instance.transmitter[near][blocks.job]]
        )
        names, source = np.unique(senders, return_inverse=True)
        window = part.replace(
            job_ids=list(map(str, range(len(source)))),
            duration=np.concatenate([part.duration, blocks.end - blocks.start]),
            first_operation=offsets(np.concatenate([part.fanout, np.diff(blocks.first_operation)])),
            operation_machine=np.concatenate([part.operation_machine, blocks.operation_machine]),
            release=np.concatenate([np.maximum(part.release, floor), blocks.start]),
            deadline=np.concatenate([part.deadline, blocks.end]),
            sources=list(map(str, names)),
            source=source,
        )
        return window, blocks.start[blocks.operation_block]


def _job_ends(instance: Instance, starts: Ints) -> Ints:
    return np.maximum.reduceat(starts, instance.first_operation[:-1]) + instance.duration
