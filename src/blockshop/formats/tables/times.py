"""A table's times: brought exactly to one unit."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from blockshop.formats.problems import shown, warn
from blockshop.formats.tables.cells import SPREADSHEET_DIGITS, without_noise
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.headers.header import column_flag
from blockshop.formats.tables.headers.layouts import TRAFFIC
from blockshop.formats.tables.names import MISSING
from blockshop.formats.tables.numbers import ENDLESS, EXACT, Amount, Numbers, decimal_places
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import SECONDS
from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN

Time: TypeAlias = int | Decimal | None

_NEVER = frozenset({"inf", "+inf", "infinity", "∞", "never"})
_SIGNED = ("start", "end")  # it is for the verifier to say that a block starts too early
_WHOLE_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})?\n)*+")


class Times(NamedTuple):
    """Columns of times in `unit`, the finest that the table uses, which is empty if it uses none."""

    columns: dict[str, Column[Time]]
    unit: str


def read_times(
    table: Table, numbers: Numbers, fields: Iterable[str], *, required: Collection[str] = (), need_unit: bool = False
) -> Times:
    """The given fields, as far as the table has them. An empty cell, or an endless deadline, is None."""
    units = {field: _heading_unit(table, field) for field in fields if field in table.fields}
    read = {field: _read_column(table, numbers, field, field in required) for field in units}
    used = {unit for unit in units.values() if unit}
    used.update(value.unit for column in read.values() for value in column.values if isinstance(value, Amount))
    finest = min((SECONDS[name] for name in used), default=None)
    unit = "" if finest is None else next((name for name in SECONDS_IN if SECONDS[name] <= finest), "ps")
    factors = {name: EXACT.divide(SECONDS[name], SECONDS[unit]) for name in used if SECONDS[name] != SECONDS[unit]}
    columns = {}
    for field, column in read.items():
        if (unit or need_unit) and not units[field]:
            _demand_unit(table, field, column)
        if units[field] in factors or Amount in map(type, column.values):
            columns[field] = column.replaced(_converted(value, units[field], factors) for value in column.values)
        else:
            columns[field] = cast("Column[Time]", column)
    return Times(columns, unit)


def _heading_unit(table: Table, field: str) -> str:
    unit = table.units[field].lower()
    if unit and unit not in SECONDS and unit not in ("ticks", "optional", "required"):
        warn(
            table.name, f"{shown(table.units[field])} in the heading {shown(table.heading(field))} is not a known unit"
        )
    return unit if unit in SECONDS else ""


def _read_column(table: Table, numbers: Numbers, field: str, required: bool) -> Column[Time | Amount]:
    """Bare numbers, and amounts where a cell has a unit of its own."""
    cells = table.cells(field)
    lines = "\n".join(cells.values) + "\n"
    is_plain = _WHOLE_NUMBERS.fullmatch(lines) and lines.count("\n") == len(cells.values)
    if is_plain and field != "resolution" and not (required and "" in cells.values):
        return Column([int(cell) if cell else None for cell in cells.values], cells.codes)
    return table.read(field, partial(_read_cell, table, numbers, field, required))


def _converted(value: Time | Amount, unit: str, factors: dict[str, Decimal]) -> Time:
    number, unit = value if isinstance(value, Amount) else (value, unit)
    return EXACT.multiply(number, factors[unit]) if number and unit in factors else number


def _read_cell(table: Table, numbers: Numbers, field: str, required: bool, cell: str) -> Time | Amount:
    word = cell.lower()
    if not required and (not cell or word in MISSING or (field == "deadline" and word in _NEVER)):
        return None
    number, written = numbers.read(cell, field)
    if written and written.lower() not in SECONDS:
        raise InputError(f"{shown(cell)} is not a time; the units are ps, ns, us, ms, s, min and h")
    if number < 0 and field not in _SIGNED:
        raise InputError(f"{shown(cell)} is negative")
    if not number and field == "resolution":
        raise InputError(f"the {field} must be more than 0, not {shown(cell)}")
    if isinstance(number, Decimal):
        if number == ENDLESS and field == "deadline":
            return None
        if not number.is_finite():
            raise InputError(f"{shown(cell)} is past the limit of 2^60 ticks")
        if len(cell) > SPREADSHEET_DIGITS and "resolution" not in table.fields:
            number = _without_float_noise(table, field, number)
    return Amount(number, written.lower()) if written else number


def _without_float_noise(table: Table, field: str, number: Decimal) -> Decimal:
    """0.30000000000000004 is what a program that adds in binary writes for 0.3."""
    rounded = without_noise(number)
    is_float = number == Decimal(repr(float(number)))
    if rounded == number or not is_float or len(rounded.as_tuple().digits) > 10 or decimal_places(number) < 6:
        return number
    table.notes.setdefault(
        f"noise in {field}",
        f"column {shown(table.heading(field))} has floating-point noise: read {number} as {rounded:f}",
    )
    return rounded


def _demand_unit(table: Table, field: str, column: Column[Time | Amount]) -> None:
    """One fault for the column, since one change to its heading mends it."""
    bare = column.rows_where(lambda value: value and not isinstance(value, Amount))
    advice = f"has no unit; give one in the cell, as in '50 ns', or in the heading, as in '{field}_ns'"
    if table.header.layout is TRAFFIC:
        advice += f", or say {column_flag(f'{field}_ns', table.heading(field))}"
    table.blame(field, bare & (bare.cumsum() == 1), lambda row: f"{table.cell(field, row)} {advice}")
