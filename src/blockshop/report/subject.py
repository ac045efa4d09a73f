"""What a picture is of: a result or a plan, behind one face."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

from blockshop.model.errors import InputError
from blockshop.model.result import Result
from blockshop.model.text import listing, printable
from blockshop.network import Plan
from blockshop.network.cycle.plans import CyclePlan
from blockshop.network.messages import Messages
from blockshop.report.checking import faults
from blockshop.report.clock import Clock, exact_text
from blockshop.report.excerpt import Excerpt, cycle_excerpt, frame_stretch
from blockshop.report.timeline import Stretch, Timeline


class Words(NamedTuple):
    """A researcher and a network engineer call the same things by different names."""

    title: str
    job: str
    machine: str
    block: str
    makespan: str
    transmitter: str = "transmitter"
    switching: str = "switching"


SHOP_WORDS = Words("Schedule", "job", "machine", "block", "makespan")
NETWORK_WORDS = Words("Transmit plan", "packet", "channel", "transmission", "frame length")
TUNABLE_RECEIVER_WORDS = NETWORK_WORDS._replace(machine="receiver", transmitter="wavelength", switching="retuning")


@dataclass(frozen=True)
class Subject:
    """Of a plan of streams it reads neither instance nor schedule, but for the `timeline` of a cycle that is short."""

    result: Result
    plan: Plan | None = None

    @classmethod
    def of(cls, item: Result | Plan) -> Self:
        """Refuses a schedule that breaks a rule, since a picture would hide one block behind another."""
        if not isinstance(item, Result | Plan):
            raise InputError(f"a report needs a Result or a Plan, not {type(item).__name__}")
        if broken := faults(item):
            raise InputError(f"the schedule is not valid, so it is not drawn: {broken[0]}")
        return cls.verified(item)

    @classmethod
    def verified(cls, item: Result | Plan) -> Self:
        """For a caller that knows the schedule to be valid."""
        return cls(item) if isinstance(item, Result) else cls(item.result, item)

    @property
    def streams(self) -> CyclePlan | None:
        """The plan, if it is one of streams."""
        return self.plan if isinstance(self.plan, CyclePlan) else None

    @property
    def receivers_tune(self) -> bool:
        return self.plan is not None and self.plan.tunable == "receivers"

    @property
    def words(self) -> Words:
        words = TUNABLE_RECEIVER_WORDS if self.receivers_tune else NETWORK_WORDS if self.plan else SHOP_WORDS
        return words._replace(makespan="cycle") if self.streams else words

    @cached_property
    def clock(self) -> Clock:
        instance = None if self.streams and self.result.tick else self.result.instance
        return Clock(instance.tick if instance else self.result.tick)

    @cached_property
    def timeline(self) -> Timeline | None:
        """None if there is no block to draw."""
        return self._excerpt and Timeline(*self._excerpt[:3])

    @cached_property
    def stretch(self) -> Stretch:
        """The time that a chart spans. The figures of a report count from its beginning."""
        if self.streams:
            return self._excerpt.stretch if self._excerpt else Stretch(0, 1)
        return frame_stretch(self.result, has_origin=bool(self.plan and self.plan.origin))

    @cached_property
    def epoch(self) -> Fraction:
        """When the stretch begins on the user's own clock, in the unit of `Clock.size`."""
        return self.stretch.begin * self.clock.size + (self.plan.origin if self.plan else 0)

    @property
    def epoch_note(self) -> str:
        """What a reader must know if charts do not begin at 0."""
        return f"from {exact_text(self.epoch, has_unit=self.clock.has_unit)}" if self.epoch else ""

    @property
    def bound(self) -> int | None:
        """The lower bound within the stretch, if one is known. A cycle has no length to bound."""
        bound = self.result.lower_bound - self.stretch.begin
        return bound if bound > 0 and not self.streams and self.result.status != "infeasible" else None

    @property
    def messages(self) -> Messages | None:
        """Who sends each job of the timeline to whom."""
        own = self._excerpt.messages if self._excerpt else None
        return own or (self.plan.messages if self.plan else None)

    @property
    def transmitter_noun(self) -> str:
        """Where no source is known, the lanes of the second chart are simply the jobs."""
        return self.words.transmitter if self.timeline and self.timeline.sources else self.words.job

    @cached_property
    def facts(self) -> dict[str, str]:
        """The lines of a plan's summary."""
        return self.plan.facts() if self.plan else {}

    @property
    def proof(self) -> str:
        """A plan's summary has it in an engineer's words, either alone or after the bound."""
        proof = self.facts.get("proof") or self.facts.get("bound", "").partition(": ")[2] or self.result.proof
        return printable(self.clock.reworded(proof))

    @cached_property
    def fixed_nodes(self) -> dict[str, str]:
        """By a channel's printed name, the nodes that are fixed to it, unless it is named after its only one."""
        nodes = defaultdict(list)
        if self.plan:
            for node, channel in (self.plan.senders if self.receivers_tune else self.plan.receivers).items():
                nodes[channel].append(node)
        return {printable(name): listing(own, most=12) for name, own in nodes.items() if own != [name]}

    @cached_property
    def wavelengths(self) -> dict[str, str]:
        """By a channel's printed name."""
        channels = self.plan.channels if self.plan else ()
        return {printable(one.name): f"{one.wavelength_nm:.2f} nm" for one in channels if one.wavelength_nm}

    @cached_property
    def _excerpt(self) -> Excerpt | None:
        if self.streams:
            return cycle_excerpt(self.streams) if self.streams.fits else None
        schedule = self.result.schedule
        return Excerpt(schedule, self.result.instance, self.stretch) if schedule and len(schedule) else None
