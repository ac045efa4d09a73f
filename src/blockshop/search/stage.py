"""What a stage of the search is, and how stages take turns.

Its work is a generator: it works for a moment, then yields the effort that it spent. Effort is counted rather than
timed, so that a search repeats exactly. A unit takes ten to twenty nanoseconds.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, Protocol, TypeAlias

from blockshop.model.instance import Rule
from blockshop.search.budget import Budget
from blockshop.search.core import Core

Steps: TypeAlias = Iterator[int]
Method: TypeAlias = Literal["dispatch", "search", "exact"]

SLICE = 50_000
SECOND = 60_000_000  # of effort, roughly
EFFORT_PER_ITERATION = 1_000
SMALL_SHARE = 0.05
_REFUND = 4  # a step that shortens the schedule earns its stage so many more like it
_RESTART_EFFORT = 100  # for each operation
_FAR = 1.05  # times the bound


@dataclass
class Turn:
    """A stage's work with its share of a worker, which is relative. The turn with the least `delay` goes next."""

    steps: Steps
    share: float
    delay: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Stage:
    """An entry in the portfolio.

    Attributes:
        method: The `algorithm` that runs it.
        honours: The rules that it knows. It stands aside from an instance that has any other in force.
        turns: Its work for one worker, with the share that it wants. There may be none.
        proves: Whether, given time, it would settle this core: find the optimum and prove it, or refute.
    """

    name: str
    method: Method
    honours: frozenset[Rule]
    turns: Callable[[Core, "Seat"], Iterable[Turn]]
    proves: Callable[[Core], bool] = lambda core: False

    def suits(self, core: Core) -> bool:
        return core.instance.rules <= self.honours


@dataclass(frozen=True)
class Seat:
    """One worker's place in a search: which of how many it is, and the stages that the search runs."""

    stages: tuple[Stage, ...]
    seed: int = 0
    worker: int = 0
    workers: int = 1

    @property
    def is_first(self) -> bool:
        return self.worker == 0

    @property
    def is_second(self) -> bool:
        """Whether this is the second worker, or the only one."""
        return self.worker == min(1, self.workers - 1)

    def runs_only(self, method: Method) -> bool:
        return all(stage.method == method for stage in self.stages)

    def keeping(self, wanted: Callable[[Stage], bool]) -> "Seat":
        """This seat with fewer stages, for a stage that searches an instance of its own."""
        return replace(self, stages=tuple(filter(wanted, self.stages)))

    def turns(self, core: Core) -> list[Turn]:
        return [turn for stage in self.stages if stage.suits(core) for turn in stage.turns(core, self)]


class Gate(Protocol):
    """What turns need to know of an `Incumbent`, or of any other owner of a best result."""

    @property
    def budget(self) -> Budget: ...
    @property
    def is_settled(self) -> bool: ...
    @property
    def is_done(self) -> bool: ...
    @property
    def makespan(self) -> object:
        """The score of the best result. Only its changes matter."""


def taking_turns(incumbent: Gate, turns: list[Turn]) -> Steps:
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


def head_start(core: Core) -> float:
    """The delay that lets a stage with a small share build a few schedules before the others begin."""
    return -_RESTART_EFFORT * core.instance.operation_count / SMALL_SHARE


def fresh_start(core: Core) -> float:
    """The delay for a stage that builds its own schedule: it goes first if the best is far from the bound."""
    return 2 * head_start(core) if core.has_schedule and core.ceiling > _FAR * core.bound else 0
