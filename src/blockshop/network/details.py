"""The facts that a plan keeps beside its instance and schedule. All are optional, so any plan file opens."""

from typing import Annotated, Any

import msgspec

from blockshop.model.errors import InputError


class Choice(msgspec.Struct, frozen=True):
    """How good a chosen wavelength assignment is. Loads are in ticks; `lower_bound` holds for every assignment."""

    channels: int
    load: int
    lower_bound: int
    proof: str


class Details(msgspec.Struct, frozen=True, omit_defaults=True):
    """A typed view of `Plan.details`."""

    rate: str | None = None
    guard: str | None = None
    rounded: bool = False
    merged: int = 0
    assignment: Choice | None = None
    frequencies_ghz: dict[str, Annotated[float, msgspec.Meta(ge=1, le=1e9)]] | None = None
    bytes: dict[str, int] = {}
    destinations: dict[str, tuple[str, ...]] = {}

    @classmethod
    def of(cls, details: dict[str, Any]) -> "Details":
        try:
            return msgspec.convert(details, cls)
        except msgspec.ValidationError as error:
            raise InputError(f"the plan's network details are malformed: {error}") from None
