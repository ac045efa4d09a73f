"""A plan as a table, with one row for each transmission."""

from decimal import Decimal
from functools import cache

from blockshop.formats.names import list_cell, name_cell
from blockshop.model.ticks import Tick
from blockshop.network import Plan


def plan_rows(plan: Plan) -> tuple[list[str], list[list[object]]]:
    """The header and the rows, in time order. Times are exact, in the unit that their header names."""
    tick = Tick.parse(str(plan.instance.tick))
    times = [f"start_{tick.unit}", f"end_{tick.unit}"]
    header = ["sender", "packet", *times, "channels", "frequencies_thz", "wavelengths_nm", "receivers"]
    frequency = {channel.name: str(channel.frequency_thz or "none") for channel in plan.channels}
    wavelength = {
        channel.name: f"{channel.wavelength_nm:.2f}" if channel.wavelength_nm else "none" for channel in plan.channels
    }
    names = cache(list_cell)

    @cache
    def optics(channels: tuple[str, ...]) -> list[str]:
        return [names(channels), *(" ".join(column[name] for name in channels) for column in (frequency, wavelength))]

    blocks = () if plan.result.schedule is None else plan.result.schedule.blocks
    return header, [
        [
            plan.sender(packet) and name_cell(plan.sender(packet)),
            name_cell(packet),
            Decimal(tick.number(start)),
            Decimal(tick.number(end)),
            *optics(channels),
            names(plan.reached(packet, channels)),
        ]
        for packet, start, end, channels in blocks
    ]
