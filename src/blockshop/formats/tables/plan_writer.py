"""A plan as a table, with one row for each transmission."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from blockshop.formats.records import block_columns
from blockshop.formats.tables.names import list_cell, name_cell
from blockshop.model.ticks import Tick
from blockshop.network import Plan

_REMEMBERED = 2**16


def plan_rows(plan: Plan) -> tuple[list[str], Iterator[Sequence[object]]]:
    """The header and the rows, in time order. Times are exact, in the unit that their header names."""
    tick = Tick.parse(str(plan.instance.tick))
    times = [f"start_{tick.unit}", f"end_{tick.unit}"]
    header = ["sender", "packet", *times, "channels", "frequencies_thz", "wavelengths_nm", "receivers"]
    frequency = {channel.name: str(channel.frequency_thz or "none") for channel in plan.channels}
    wavelength = {
        channel.name: f"{channel.wavelength_nm:.2f}" if channel.wavelength_nm else "none" for channel in plan.channels
    }
    nodes = lru_cache(_REMEMBERED)(list_cell)
    senders = {"": ""} | {name: name_cell(name) for name in plan.instance.sources}

    @lru_cache(_REMEMBERED)
    def time(ticks: int) -> Decimal:
        return Decimal(tick.number(ticks))

    @lru_cache(_REMEMBERED)
    def optics(channels: tuple[str, ...]) -> list[str]:
        return [
            list_cell(channels),
            *(" ".join(map(column.__getitem__, channels)) for column in (frequency, wavelength)),
        ]

    def rows() -> Iterator[Sequence[object]]:
        for columns in () if plan.result.schedule is None else block_columns(plan.result.schedule):
            for packet, start, end, channels in zip(*columns, strict=True):
                sender, receivers = senders[plan.sender(packet)], nodes(plan.reached(packet, channels))
                yield sender, name_cell(packet), time(start), time(end), *optics(channels), receivers

    return header, rows()
