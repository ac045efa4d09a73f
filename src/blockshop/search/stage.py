"""A stage of the search is a generator: it works for a moment, then yields the effort that it spent.

Effort is counted rather than timed, so that a search repeats exactly. A unit takes ten to twenty nanoseconds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from blockshop.search.incumbent import Incumbent

Steps: TypeAlias = Iterator[int]

SLICE = 50_000
EFFORT_PER_ITERATION = 1_000
_REFUND = 4  # a step that shortens the schedule earns its stage so many more like it


@dataclass
class Turn:
    """A stage with its share of a worker, which is relative. The stage with the least `delay` goes next."""

    steps: Steps
    share: float
    delay: float = 0.0


def taking_turns(incumbent: Incumbent, turns: list[Turn]) -> Steps:
    """Several stages as one, until the incumbent is done or none has anything left to try."""
    while turns and not incumbent.is_done:
        turn = min(turns, key=lambda turn: turn.delay)
        before = incumbent.makespan
        effort = next(turn.steps, None)
        if effort is None:
            turns.remove(turn)
        else:
            turn.delay += effort / turn.share * (1 if incumbent.makespan == before else -_REFUND)
            yield effort
