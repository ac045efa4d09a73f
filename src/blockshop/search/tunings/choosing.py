"""Choosing a family for each transmitter that may be the bottleneck, and the bound that comes of it."""

from collections.abc import Iterator

import numpy as np

from blockshop.model.arrays import Ints, sum_by
from blockshop.model.bounds import amount, work_bound
from blockshop.model.ticks import format_time
from blockshop.search.core import Core
from blockshop.search.stage import SECOND, Steps
from blockshop.search.tunings.bundles import busy_times, single_labels, whole_labels
from blockshop.search.tunings.choice import Choice
from blockshop.search.tunings.demand import Sender

_EFFORT_PER_OPERATION = 30
# Of one transmitter, and in all its different sets. With more, a step could not be stopped promptly.
_MOST_OPERATIONS, _MOST_BITS = 200_000, 40_000
_LOADING_EFFORT = SECOND // 20  # for OR-Tools
_PATIENCE = SECOND // 20  # a transmitter's claim to a step is halved once it has had so much effort


class Choosing:
    """One worker runs the `steps`, while all read the `labels`. `version` counts their changes."""

    def __init__(self, core: Core) -> None:
        self._core, self.version = core, 0
        self.is_over = core.splitting != "free" or not core.instance.tuning
        self._chosen: dict[int, tuple[Sender, Choice]] = {}

    def labels(self) -> Ints:
        """Those of the best families so far. A transmitter that has none sends its jobs whole."""
        label = whole_labels(self._core.instance)
        for sender, choice in list(self._chosen.values()):
            label[sender.operations] = sender.labels(choice.family)
        return label

    def steps(self) -> Steps:
        yield from self._greedily()
        if self._chosen:
            yield _LOADING_EFFORT  # paid in advance, so that an instance that the others settle at once is spared it
            yield from self._exactly()
        self.is_over = True

    def _greedily(self) -> Steps:
        """Give a family to each transmitter that would end too late if it sent all jobs whole, or all singly."""
        instance = self._core.instance
        count = instance.transmitter_count
        self._since, self._due = np.full(count, instance.release.max()), np.zeros(count, np.int64)
        np.minimum.at(self._since, instance.transmitter, instance.release)
        np.maximum.at(self._due, instance.transmitter, instance.deadline)
        self._work = sum_by(instance.transmitter, instance.duration, count)
        plain = [busy_times(instance, labels(instance), by_window=False) for labels in (whole_labels, single_labels)]
        end = self._since + np.minimum(*plain)
        sizes = sum_by(instance.transmitter, instance.fanout, count)
        has_choice = (np.bincount(instance.transmitter, minlength=count) > 1) & (sizes <= _MOST_OPERATIONS)
        late = np.flatnonzero(has_choice & (end > np.minimum(self._due, self._core.bound)))
        yield _EFFORT_PER_OPERATION * instance.operation_count
        for transmitter in late[np.argsort(-end[late], kind="stable")].tolist():
            sender = Sender(instance, transmitter)
            effort = _EFFORT_PER_OPERATION * len(sender.operations)
            if sender.demand.bit_count() <= _MOST_BITS:
                choice = Choice(sender.demand)
                self._chosen[transmitter] = sender, choice
                self.version += 1
                effort += 3 * choice.effort_to_complete
            yield effort

    def _exactly(self) -> Steps:
        """Improve the families that still end too late. The later one ends, the more steps it gets."""
        searches = {transmitter: choice.improving() for transmitter, (_, choice) in self._chosen.items()}
        spent = dict.fromkeys(searches, _PATIENCE)
        while claims := list(self._claims(searches, spent)):
            _, transmitter = max(claims)
            choice = self._chosen[transmitter][1]
            before, effort = choice.loss, next(searches[transmitter], None)
            self.version += choice.loss < before
            self._prove(transmitter, choice)
            if effort is None:
                del searches[transmitter]
            else:
                spent[transmitter] += effort
                yield effort

    def _claims(self, searches: dict[int, Steps], spent: dict[int, int]) -> Iterator[tuple[float, int]]:
        for transmitter in searches:
            end = int(self._since[transmitter] + self._work[transmitter]) + self._chosen[transmitter][1].loss
            if (lateness := end - min(self._core.bound, int(self._due[transmitter]))) > 0:
                yield lateness / spent[transmitter], transmitter

    def _prove(self, transmitter: int, choice: Choice) -> None:
        core, whole = self._core, self._core.incumbent.instance
        since, due = (core.origin + core.scale * int(time[transmitter]) for time in (self._since, self._due))
        work, loss = core.scale * int(self._work[transmitter]), core.scale * choice.least_loss
        plain = work_bound(whole, core.instance.transmitter_name(transmitter), since, work)
        reason = (
            f"{plain.reason}, and whichever sets of machines it tunes to, "
            f"it loses at least {amount(whole, loss)} to retuning and splitting"
        )
        if plain.value + loss > due:
            end = format_time(plain.value + loss, whole.tick)
            core.incumbent.refute(f"{reason}; but all that work is due before {end}", "bounds")
        else:
            core.incumbent.prove(plain.value + loss, reason)
