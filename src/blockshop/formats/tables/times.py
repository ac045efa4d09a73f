"""A table's times: brought to one unit, and then to whole ticks, without rounding."""

from collections.abc import Collection, Iterable
from decimal import Context, Decimal
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from blockshop.formats.names import MISSING
from blockshop.formats.problems import shown, warn
from blockshop.formats.tables.cells import SPREADSHEET_DIGITS
from blockshop.formats.tables.numbers import ENDLESS, Amount, Numbers
from blockshop.formats.tables.table import Column, Table
from blockshop.formats.tables.units import SECONDS
from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN, Tick
from blockshop.model.validation import MAX_HORIZON, NO_DEADLINE

Time: TypeAlias = int | Decimal | None

_EXACT = Context(prec=200)
_NEVER = frozenset({"inf", "+inf", "infinity", "∞", "never"})
_SIGNED = ("start", "end")  # it is for the verifier to say that a block starts too early
_MOST_PLACES = 30


class Times(NamedTuple):
    """Columns of times in `unit`, the finest that the table uses, which is empty if it uses none."""

    columns: dict[str, Column[Time]]
    unit: str


def read_times(
    table: Table, numbers: Numbers, fields: Iterable[str], *, required: Collection[str] = (), need_unit: bool = False
) -> Times:
    """The given fields, as far as the table has them. An empty cell, or an endless deadline, is None."""
    amounts = {
        field: table.read(
            field, partial(_amount, table, numbers, field, _heading_unit(table, field), field in required)
        )
        for field in fields
        if field in table.fields
    }
    used = {amount.unit for column in amounts.values() for amount in column.values if amount and amount.unit}
    finest = min((SECONDS[unit] for unit in used), default=None)
    unit = "" if finest is None else next((name for name in SECONDS_IN if SECONDS[name] <= finest), "ps")
    if unit or need_unit:
        for field, column in amounts.items():
            _demand_unit(table, field, column)
    factor = {name: _EXACT.divide(SECONDS[name], SECONDS[unit]) for name in used if SECONDS[name] != SECONDS[unit]}

    def in_unit(amount: Amount | None) -> Time:
        if amount is None:
            return None
        return _EXACT.multiply(amount.number, factor[amount.unit]) if amount.unit in factor else amount.number

    return Times({field: column.replaced(map(in_unit, column.values)) for field, column in amounts.items()}, unit)


def setting(table: Table, times: Times, field: str) -> Time:
    """The one value of a column that holds for the whole table. It need stand in only one row."""
    column = times.columns.get(field)
    first = next((value for value in column.values if value is not None), None) if column else None
    if column is not None:
        differs = column.rows_where(lambda value: value not in (None, first))
        table.blame(
            field, differs, lambda row: f"{table.cell(field, row)} differs from the rows above; give one {field}"
        )
    return first


def in_ticks(table: Table, times: Times) -> tuple[dict[str, Ints], str | None]:
    """Each column in ticks, and the tick: the table's `resolution`, or else the power of ten that makes all whole."""
    step = setting(table, times, "resolution")
    if step is None:
        places = max((decimal_places(value) for column in times.columns.values() for value in column.values), default=0)
        step = Decimal(10) ** -min(places, _MOST_PLACES)
        tick = f"{step:f} {times.unit}".rstrip() if places or times.unit else None
    else:
        tick = _stated_tick(table, Decimal(step), times.unit)
    return {field: _ticks(table, field, column, step, tick) for field, column in times.columns.items()}, tick


def decimal_places(number: Time) -> int:
    if not isinstance(number, Decimal) or not number.is_finite():
        return 0
    return max(0, -int(number.normalize(_EXACT).as_tuple().exponent))


def _heading_unit(table: Table, field: str) -> str:
    unit = table.unit(field).lower()
    if unit and unit not in SECONDS and unit not in ("ticks", "optional", "required"):
        warn(table.name, f"{shown(table.unit(field))} in the heading {shown(table.heading(field))} is not a known unit")
    return unit if unit in SECONDS else ""


def _amount(table: Table, numbers: Numbers, field: str, unit: str, required: bool, cell: str) -> Amount | None:
    word = cell.lower()
    if not required and (not cell or word in MISSING or (field == "deadline" and word in _NEVER)):
        return None
    number, written = numbers.read(cell, field)
    if written and written.lower() not in SECONDS:
        raise InputError(f"{shown(cell)} is not a time; the units are ps, ns, us, ms, s, min and h")
    if number < 0 and field not in _SIGNED:
        raise InputError(f"{shown(cell)} is negative")
    if not number and field in ("period", "resolution"):
        raise InputError(f"the {field} must be more than 0, not {shown(cell)}")
    if isinstance(number, Decimal):
        if number == ENDLESS and field == "deadline":
            return None
        if not number.is_finite():
            raise InputError(f"{shown(cell)} is past the limit of 2^60 ticks")
        if len(cell) > SPREADSHEET_DIGITS and "resolution" not in table.fields:
            number = _without_float_noise(table, field, number)
    return Amount(number, written.lower() or unit)


def _without_float_noise(table: Table, field: str, number: Decimal) -> Decimal:
    """0.30000000000000004 is what a program that adds in binary writes for 0.3."""
    rounded = number.normalize(Context(prec=SPREADSHEET_DIGITS))
    is_float = number == Decimal(repr(float(number)))
    if rounded == number or not is_float or len(rounded.as_tuple().digits) > 10 or decimal_places(number) < 6:
        return number
    table.notes.setdefault(
        f"noise in {field}",
        f"column {shown(table.heading(field))} has floating-point noise: read {number} as {rounded:f}",
    )
    return rounded


def _demand_unit(table: Table, field: str, column: Column[Amount | None]) -> None:
    """One fault for the column, since one change to its heading mends it."""
    bare = column.rows_where(lambda amount: amount and amount.number and not amount.unit)
    advice = f"has no unit; give one in the cell, as in '50 ns', or in the heading, as in '{field}_ns'"
    table.blame(field, bare & (bare.cumsum() == 1), lambda row: f"{table.cell(field, row)} {advice}")


def _stated_tick(table: Table, step: Decimal, unit: str) -> str:
    """The resolution as it was written, if that is a valid tick."""
    written = next(cell for cell in table.cells("resolution").values if cell)
    for tick in written, f"{step.normalize(_EXACT):f} {unit}".rstrip():
        try:
            if Tick.parse(tick) == (step, unit):
                return str(tick)
        except InputError:
            continue
    raise InputError(f"{table.name}: the resolution {shown(written)} is too large or too small")


def _ticks(table: Table, field: str, column: Column[Time], step: int | Decimal, tick: str | None) -> Ints:
    ticks, causes = [], {}
    for code, value in enumerate(column.values):
        count, rest = (value or 0, 0) if step == 1 and type(value) is int else _EXACT.divmod(value or 0, step)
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
