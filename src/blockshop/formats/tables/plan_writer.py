"""A plan as a table, with one row for each transmission."""

import warnings
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from blockshop.formats.tables.columns import Cells, Listing, csv_of_cells, name_cells, time_cells
from blockshop.model.arrays import Ints, owners
from blockshop.model.errors import BlockshopWarning
from blockshop.model.ticks import PLACES_SHOWN, SECONDS_IN, Tick
from blockshop.network import Plan
from blockshop.network.sending import Lists, Sendings, sendings
from blockshop.network.times import Times, wholes


def plan_table(plan: Plan, delimiter: str) -> bytes:
    """The transmissions in time order. Times are in the header's unit, and exact if the tick is decimal."""
    tick = Tick.parse(str(plan.instance.tick))
    if not tick.is_decimal:
        message = (
            f"No decimal number holds a tick of {plan.instance.tick}, so the table's times are cut at {PLACES_SHOWN}"
        )
        warnings.warn(f"{message} places; the plan's JSON keeps them exact", BlockshopWarning, stacklevel=5)
    header = ["sender", "packet", f"start_{tick.unit}", f"end_{tick.unit}"]
    header += ["channels", "frequencies_thz", "wavelengths_nm", "receivers"]
    header += [f"launch_{tick.unit}"] if plan.delays else []
    header += ["tuning_receivers", f"tune_at_{tick.unit}"] if plan.tunable == "receivers" else []
    return csv_of_cells(header, _batches(plan, SECONDS_IN[tick.unit]), delimiter)


def _batches(plan: Plan, unit: Fraction) -> Iterator[list[Cells]]:
    messages, channels = plan.messages, plan.channels
    ids, senders, nodes = name_cells(messages.ids), name_cells(messages.nodes), Listing(messages.nodes)
    names = Listing([channel.name for channel in channels])
    frequencies = Cells.of([str(channel.frequency_thz or "none") for channel in channels])
    wavelengths = Cells.of([f"{one.wavelength_nm:.2f}" if one.wavelength_nm else "none" for one in channels])
    clock = _Clock(plan, unit)
    for batch in sendings(plan):
        source = messages.source[batch.packet]
        columns = [
            senders.at(source),
            ids.at(batch.packet),
            clock.at_coupler(batch.start),
            clock.at_coupler(batch.end),
            names.cells(batch.channels),
            frequencies.listed(batch.channels),
            wavelengths.listed(batch.channels),
            nodes.cells(batch.receivers),
        ]
        if plan.delays:
            columns.append(clock.launches(batch.start, source))
        if plan.tunable == "receivers":
            columns += [nodes.cells(batch.tuning), clock.tunings(batch)]
        yield columns


class _Clock:
    """Ticks at the coupler as cells of the time there, at a sender or at a receiver."""

    def __init__(self, plan: Plan, unit: Fraction) -> None:
        delays = [plan.delays.get(node, Fraction(0)) for node in plan.messages.nodes]
        times = Times.of([time / unit for time in (plan.tick, plan.origin, *delays)])
        (self._tick, self._origin), self._delay = times.counts[:2].tolist(), times.counts[2:]
        self._part, self._tuning = times.unit, plan.instance.switching

    def at_coupler(self, ticks: Ints) -> Cells:
        return time_cells(self._parts(ticks), self._part)

    def launches(self, start: Ints, sender: Ints) -> Cells:
        return time_cells(self._parts(start) - self._delay[sender], self._part)

    def tunings(self, batch: Sendings) -> Cells:
        """The last moment at which each receiver can begin to tune. One that must begin a frame tuned has 0."""
        first, receiver = batch.tuning
        latest = self._parts(batch.start[owners(first)] - self._tuning) + self._delay[receiver]
        return time_cells(np.maximum(latest, 0), self._part).listed(Lists(first, np.arange(len(receiver))))

    def _parts(self, ticks: Ints) -> np.ndarray:
        is_small = (int(np.abs(ticks).max(initial=0)) + 1) * self._tick + self._origin < 2**62
        return wholes((ticks if is_small else ticks.astype(object)) * self._tick + self._origin)
