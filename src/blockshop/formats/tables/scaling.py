"""A table's times as whole ticks, without rounding."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from blockshop.formats.problems import shown
from blockshop.formats.tables.factored import Column, Value
from blockshop.formats.tables.numbers import EXACT, decimal_places
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.times import Time, Times
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.ticks import Tick
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE

_MOST_PLACES = 30


def setting(table: Table, field: str, column: Column[Value] | None) -> Value | None:
    """The one value of a column that holds for the whole table. It need stand in only one row."""
    first = next((value for value in column.values if value is not None), None) if column else None
    if column is not None:
        differs = column.rows_where(lambda value: value not in (None, first))
        table.blame(
            field, differs, lambda row: f"{table.cell(field, row)} differs from the rows above; give one {field}"
        )
    return first


def in_ticks(table: Table, times: Times) -> tuple[dict[str, Ints], str | None]:
    """Each column in ticks, and the tick: the table's `resolution`, or else the power of ten that makes all whole."""
    step = setting(table, "resolution", times.columns.get("resolution"))
    if step is None:
        decimals = (value for column in times.columns.values() for value in column.values if type(value) is Decimal)
        places = max(map(decimal_places, decimals), default=0)
        step = Decimal(10) ** -min(places, _MOST_PLACES)
        tick = f"{step:f} {times.unit}".rstrip() if places or times.unit else None
    else:
        tick = _stated_tick(table, Decimal(step), times.unit)
    return {field: _ticks(table, field, column, step, tick) for field, column in times.columns.items()}, tick


def _stated_tick(table: Table, step: Decimal, unit: str) -> str:
    """The resolution as it was written, if that is a valid tick."""
    written = next(cell for cell in table.cells("resolution").values if cell)
    for tick in written, f"{step.normalize(EXACT):f} {unit}".rstrip():
        try:
            if Tick.parse(tick) == (Fraction(step), unit):
                return str(tick)
        except InputError:
            continue
    raise InputError(f"{table.name}: the resolution {shown(written)} is too large or too small")


def _ticks(table: Table, field: str, column: Column[Time], step: int | Decimal, tick: str | None) -> Ints:
    if step == 1 and set(map(type, column.values)) == {int}:
        whole = np.array(column.values)
        if whole.dtype == np.int64 and -MAX_HORIZON <= whole.min() <= whole.max() <= MAX_HORIZON:
            return whole[column.codes]
    ticks, causes = [], {}
    for code, value in enumerate(column.values):
        count, rest = (value or 0, 0) if step == 1 and type(value) is int else EXACT.divmod(value or 0, step)
        if field == "deadline" and (value is None or count > MAX_HORIZON):
            count = NO_DEADLINE
        elif rest:
            causes[code], count = f"is not a multiple of the resolution, {tick}", 0
        elif not -MAX_HORIZON <= count <= MAX_HORIZON:
            advice = f" of {tick}; give the times fewer decimal places" if step < 1 else "; use a coarser unit"
            causes[code], count = f"is past the limit of 2^60 ticks{advice}", 0
        ticks.append(int(count))
    if causes:
        faulty = np.isin(column.codes, list(causes))
        table.blame(field, faulty, lambda row: f"{table.cell(field, row)} {causes[column.codes[row]]}")
    return np.array(ticks, dtype=np.int64)[column.codes]
