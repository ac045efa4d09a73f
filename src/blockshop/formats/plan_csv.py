"""A plan as a table, with one row for each transmission."""

from functools import cache

from blockshop.model.ticks import Tick
from blockshop.network import Plan


def plan_rows(plan: Plan) -> tuple[list[str], list[list[str]]]:
    """The header and the rows, in time order. Times are exact, in the unit that their header names."""
    tick = Tick.parse(str(plan.instance.tick))
    times = [f"start_{tick.unit}", f"end_{tick.unit}"]
    header = ["sender", "packet", *times, "channels", "frequencies_thz", "wavelengths_nm", "receivers"]
    by_name = {channel.name: channel for channel in plan.channels}

    @cache
    def optics(names: tuple[str, ...]) -> tuple[str, str, str]:
        channels = [by_name[name] for name in names]
        frequencies = " ".join(str(channel.frequency_thz or "none") for channel in channels)
        wavelengths = " ".join(
            f"{channel.wavelength_nm:.2f}" if channel.wavelength_nm else "none" for channel in channels
        )
        return _list_cell(names), frequencies, wavelengths

    blocks = () if plan.result.schedule is None else plan.result.schedule.blocks
    return header, [
        [plan.sender(job), job, tick.number(start), tick.number(end), *optics(on), _list_cell(plan.reached(job, on))]
        for job, start, end, on in blocks
    ]


def _list_cell(names: tuple[str, ...]) -> str:
    return " ".join(names)
