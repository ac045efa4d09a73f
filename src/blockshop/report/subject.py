"""What a picture is of: a result or a plan, behind one face."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from blockshop.model.errors import InputError
from blockshop.model.result import Result
from blockshop.model.text import listing, printable
from blockshop.network import Plan
from blockshop.report.checking import faults
from blockshop.report.clock import Clock
from blockshop.report.timeline import Timeline


class Words(NamedTuple):
    """A researcher and a network engineer call the same things by different names."""

    title: str
    job: str
    machine: str
    block: str
    makespan: str


SHOP_WORDS = Words("Schedule", "job", "machine", "block", "makespan")
NETWORK_WORDS = Words("Transmit plan", "packet", "channel", "transmission", "frame length")


@dataclass(frozen=True)
class Subject:
    result: Result
    plan: Plan | None = None

    @classmethod
    def of(cls, item: Result | Plan) -> Self:
        """Refuses a schedule that breaks a rule, since a picture would hide one block behind another."""
        if not isinstance(item, Result | Plan):
            raise InputError(f"a report needs a Result or a Plan, not {type(item).__name__}")
        subject = cls(item) if isinstance(item, Result) else cls(item.result, item)
        if broken := faults(item):
            raise InputError(f"the schedule is not valid, so it is not drawn: {broken[0]}")
        return subject

    @property
    def words(self) -> Words:
        return NETWORK_WORDS if self.plan else SHOP_WORDS

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.result.instance.tick if self.result.instance else self.result.tick)

    @cached_property
    def timeline(self) -> Timeline | None:
        """None if there is no block to draw."""
        schedule = self.result.schedule
        return Timeline(schedule, self.result.instance) if schedule and len(schedule) else None

    @property
    def extent(self) -> int:
        """How much time a chart has to span."""
        return max(self.result.makespan or 0, self.result.lower_bound, 1)

    @property
    def transmitter_noun(self) -> str:
        """Where no source is known, the lanes of the second chart are simply the jobs."""
        instance = self.result.instance
        return "transmitter" if instance and instance.sources else self.words.job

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
    def listeners(self) -> list[str] | None:
        """In a plan, the receivers on each channel. A channel that is named after its one receiver has none to add."""
        if self.plan is None:
            return None
        return [
            "" if channel.receivers == (channel.name,) else listing(channel.receivers, most=12)
            for channel in self.plan.channels
        ]

    @cached_property
    def wavelengths(self) -> list[str] | None:
        if self.plan is None:
            return None
        return [f"{channel.wavelength_nm:.2f} nm" if channel.wavelength_nm else "" for channel in self.plan.channels]
