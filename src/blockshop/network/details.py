"""The facts that a plan keeps beside its instance and schedule. All are optional, so any plan file opens."""

from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

import msgspec

from blockshop.model.errors import InputError
from blockshop.network.messages import Messages
from blockshop.network.units import as_rate


class Choice(msgspec.Struct, frozen=True, omit_defaults=True):
    """How good a chosen wavelength assignment is. Loads are in ticks; `lower_bound` holds for every assignment.

    `tried` counts the assignments that were planned, and `conclusive` says that the plan's status holds for all.
    """

    channels: int
    load: int
    lower_bound: int
    proof: str
    tried: int = 1
    conclusive: bool = False


class LeastRate(NamedTuple):
    """The lowest line rate `found` to fit, and the highest proved `too_slow`, in bits a second. Either may be None.

    Nothing fits at `too_slow` or below, under any wavelength assignment that was allowed, and `proof` says why.
    """

    found: Fraction | None
    too_slow: Fraction | None
    proof: str


class RateSearch(msgspec.Struct, frozen=True, omit_defaults=True):
    """A `LeastRate` as the plan file has it. `settled` says that no rate worth trying is left between the two."""

    found: str | None = None
    too_slow: str | None = None
    proof: str = ""
    settled: bool = False

    def rates(self) -> LeastRate:
        found, too_slow = (None if rate is None else as_rate(rate) for rate in (self.found, self.too_slow))
        return LeastRate(found, too_slow, self.proof)

    def facts(self) -> dict[str, str]:
        """The lines with which the summary begins."""
        found, too_slow, _ = self.rates()
        if found is None:
            verdict = "none: no rate is enough" if self.settled else "unknown: no rate was found to fit"
        elif too_slow is None:
            verdict = f"{self.found}, " + ("and lower rates are not tried" if self.settled else "with no bound proved")
        else:
            gap = f"at most {float(100 * (found / too_slow - 1)):.3g}% above the least possible"
            verdict = f"{self.found}, {'the least possible, to four figures' if self.settled else gap}"
        return {"least rate": verdict} | ({"too slow": f"{self.too_slow} or less: {self.proof}"} if too_slow else {})


class Details(msgspec.Struct, frozen=True, omit_defaults=True):
    """A typed view of `Plan.details`."""

    rate: str | None = None
    least_rate: RateSearch | None = None
    guard: str | None = None
    overhead: Annotated[int, msgspec.Meta(ge=0)] = 0
    tunable: Literal["senders", "receivers"] = "senders"
    senders: dict[str, str] = {}
    delays: dict[str, str] = {}
    origin: str = "0 s"
    rounded: bool = False
    merged: int = 0
    assignment: Choice | None = None
    frequencies_ghz: dict[str, Annotated[float, msgspec.Meta(ge=1, le=1e9)]] | None = None
    bytes: dict[str, int] = {}
    destinations: dict[str, tuple[str, ...]] = {}
    sources: dict[str, str] = {}

    def rate_facts(self) -> dict[str, str]:
        """The summary's lines on the least rate, if that was sought."""
        return {} if self.least_rate is None else self.least_rate.facts()


class Notes:
    """A plan's details. `messages`, with a row for each job, stands for the keys that have an entry for each packet."""

    def __init__(self, stated: dict[str, Any], messages: Messages | None = None) -> None:
        self.stated, self.messages = stated, messages

    @cached_property
    def typed(self) -> Details:
        """What is stated, without what `messages` stands for."""
        try:
            return msgspec.convert(self.stated, Details)
        except msgspec.ValidationError as error:
            raise InputError(f"the plan's network details are malformed: {error}") from None

    def unstated(self) -> list[str]:
        """The keys that only `messages` holds. A packet's sender is its job's source, unless receivers tune."""
        keys = ["bytes", "destinations", *(["sources"] if self.typed.tunable == "receivers" else [])]
        return [] if self.messages is None else [key for key in keys if key not in self.stated]

    def whole(self) -> dict[str, Any]:
        """Everything, as the plan file has it."""
        for key in self.unstated():
            assert self.messages is not None
            self.stated[key] = by_packet(self.messages, key)
        return self.stated


def by_packet(messages: Messages, key: str) -> dict[str, Any]:
    """One of the keys that `Notes.messages` stands for."""
    if key == "destinations":
        return dict(zip(messages.ids, map(list, messages.destination_names()), strict=True))
    return dict(zip(messages.ids, messages.bytes.tolist() if key == "bytes" else messages.source_names(), strict=True))
