"""Clause learning as a stage of the search, in two turns: one lowers the makespan, and one raises the bound."""

from collections.abc import Iterator

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.search.core import Core
from blockshop.search.learning.branching import EXHAUSTED, SOLVED, STUCK, UNDECIDED
from blockshop.search.learning.choices import MOST_CHOICES, choices_of, count_choices, is_exact
from blockshop.search.learning.exchange import Exchange
from blockshop.search.learning.ordering import Attempt, Ordering
from blockshop.search.stage import SECOND, SLICE, Seat, Stage, Steps, Turn

_EVEN_CHOICES = 1_200  # with about so many choices, clause learning and repair do equally well
_FEW_CHOICES = 600  # an open shop of 8 by 8 has 448
_BETWEEN_TRADES = 20 * SLICE


def improving(core: Core, worker: int = 0, exchange: Exchange | None = None) -> Steps:
    """Look for anything shorter than the best schedule, near that schedule, until there provably is none."""
    ordering = Ordering(core.instance, choices_of(core.instance, core.splitting), variant=worker)
    outcome = UNDECIDED
    while outcome in (SOLVED, UNDECIDED):
        target = core.ceiling
        outcome = yield from _attempt(core, ordering, target, np.inf if exchange is None else _BETWEEN_TRADES)
        if outcome == SOLVED:
            core.offer(ordering.starts(), "exact")
        elif outcome == UNDECIDED and exchange is not None and not exchange.trade(worker, ordering.state, target):
            outcome = EXHAUSTED
    if outcome == EXHAUSTED and is_exact(core.instance, core.splitting):
        _rule_out(core, target)
        yield 0


def bounding(core: Core) -> Steps:
    """Rule out makespans from the bound upwards, in steps that grow while that is easy.

    It searches the lenient choices. If those admit more than the rules do, it can rise only to their optimum.
    """
    choices = choices_of(core.instance, core.splitting, lenient=True)
    step, patience, highest = 1, 10 * SLICE, core.ceiling
    while core.bound <= (highest := min(highest, core.ceiling)):
        ordering, target = Ordering(core.instance, choices), min(core.bound + step - 1, (core.bound + highest) // 2)
        outcome = yield from _attempt(core, ordering, target, patience)
        if outcome == STUCK:
            return
        if outcome == EXHAUSTED:
            _rule_out(core, target)
        elif outcome == SOLVED and is_exact(core.instance, core.splitting):
            core.offer(ordering.starts(), "exact")
        elif outcome == SOLVED:
            highest = target - 1
        step, patience = (2 * step, patience) if outcome == EXHAUSTED else (max(1, step // 2), 2 * patience)


def _rule_out(core: Core, target: int) -> None:
    if target >= core.instance.horizon:
        core.refute("an exhaustive search")
    else:
        core.raise_bound(target + 1, "an exhaustive search")


def _attempt(core: Core, ordering: Ordering, target: int, patience: float) -> Attempt:
    """Decide whether `target` can be met, unless patience runs out or another stage meets it first."""
    due, guide = ordering.due_by(target), core.guide()
    if core.is_reversible:  # Of a schedule and its mirror image, keep the one with the longest task nearer the start.
        longest = ordering.duration.argmax()
        due[longest] = min(due[longest], (target + ordering.duration[longest]) // 2)
        guide = _facing_forwards(guide, core.instance.operation_duration)
    ordering.prefer(guide)
    return ordering.attempt(due, patience, lambda: target <= core.ceiling)


def _facing_forwards(starts: Ints, duration: Ints) -> Ints:
    longest, ends = duration.argmax(), starts + duration
    return starts if starts[longest] + ends[longest] <= ends.max() else ends.max() - ends


def _turns(core: Core, seat: Seat) -> Iterator[Turn]:
    """The first worker looks for a proof of the optimum, and the second for better bounds.

    Beside the heuristics, the share falls with the size of the model, and the stage waits for about as long as
    setting up that model takes. If a small model holds out, every worker joins in the proof.
    """
    choices, alone = max(1, count_choices(core.instance, core.splitting)), seat.runs_only("exact")
    share = 2.0 if alone or core.splitting == "none" else min(10.0, (_EVEN_CHOICES / choices) ** 1.5)
    if not core.has_schedule:  # deadlines that defeat dispatch leave little freedom, which suits an exact search
        share = max(share, 1.0)
    together = seat.workers > 1 and choices <= _FEW_CHOICES
    exchange = core.shared.setdefault("exchange", Exchange(seat.workers)) if together else None
    if choices <= MOST_CHOICES and seat.is_first:
        yield Turn(improving(core, 0, exchange), share, 0 if alone else SECOND / 1000 + 100 * choices / share)
    elif together:
        yield Turn(improving(core, seat.worker, exchange), share, SECOND / 10)
    if choices <= MOST_CHOICES and seat.is_second:
        yield Turn(bounding(core), share / 10, SECOND / 50 + 1000 * choices / share)


def _proves(core: Core) -> bool:
    return count_choices(core.instance, core.splitting) <= MOST_CHOICES and is_exact(core.instance, core.splitting)


LEARNING = Stage(
    name="clause learning",
    method="exact",
    honours=frozenset({"releases", "deadlines", "sources", "tuning", "lasers", "switching"}),
    turns=_turns,
    proves=_proves,
)
