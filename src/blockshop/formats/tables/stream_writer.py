"""A plan of streams as a table, with one row for each repeating transmission: what gets loaded into a node."""

import warnings
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.formats.tables.names import name_cell
from blockshop.model.errors import BlockshopWarning
from blockshop.model.ticks import PLACES_SHOWN, SECONDS_IN, Tick
from blockshop.network.cycle.plans import CyclePlan, Repeat
from blockshop.network.units import decimal_text, is_decimal


def stream_table(plan: CyclePlan, delimiter: str) -> bytes:
    """Sender by sender, in order of first start. Times are in the unit that their header names.

    A period that no decimal number holds is written as a fraction, since a rounded one would drift.
    """
    tick = Tick.parse(str(plan.result.tick))
    if not tick.is_decimal:
        message = f"No decimal number holds a tick of {plan.result.tick}, so the table's starts and ends are cut at"
        warnings.warn(f"{message} {PLACES_SHOWN} places; its periods are exact", BlockshopWarning, stacklevel=5)
    header = ["sender", "stream", "channels", *(f"{time}_{tick.unit}" for time in ("start", "period", "end", "offset"))]
    header += ["first_packet", "frequencies_thz", "receivers"]
    header += [f"launch_{tick.unit}"] if plan.delays else []
    header += [f"tuned_by_{tick.unit}"] if plan.tunable == "receivers" else []
    return csv_bytes(header, _rows(plan, SECONDS_IN[tick.unit]), delimiter=delimiter)


def _rows(plan: CyclePlan, unit: Fraction) -> Iterator[Sequence[object]]:
    frequency = {channel.name: str(channel.frequency_thz or "none") for channel in plan.channels}
    offset = {timing.stream.id: timing.offset for timing in plan.timings}

    def time(seconds: Fraction) -> Decimal:
        number, places = seconds / unit, 10**PLACES_SHOWN
        return Decimal(decimal_text(number if is_decimal(number) else Fraction(number * places // 1, places)))

    def tuned_by(repeat: Repeat) -> str:
        """When each receiver's packet begins to arrive, by its own clock."""
        return " ".join(f"{time(repeat.start + plan.delays.get(node, 0)):f}" for node in repeat.receivers)

    for repeat in sorted(plan.repeats, key=lambda repeat: repeat.sender):
        period = time(repeat.period) if is_decimal(repeat.period / unit) else str(repeat.period / unit)
        row: list[object] = [name_cell(repeat.sender), name_cell(repeat.stream), repeat.channels]
        row += [time(repeat.start), period, time(repeat.end), time(offset[repeat.stream]), repeat.packet]
        row += [" ".join(map(frequency.__getitem__, repeat.channels)), repeat.receivers]
        row += [time(repeat.start - plan.delays[repeat.sender])] if plan.delays else []
        row += [tuned_by(repeat)] if plan.tunable == "receivers" else []
        yield row
