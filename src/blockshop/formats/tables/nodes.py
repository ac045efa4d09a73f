"""Tables with one fact about each node: the channel on which it listens or sends, or its distance from the coupler."""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import TypeVar

from blockshop.formats.problems import shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.name_columns import first_rows, note_lookalikes, read_names
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import LENGTHS, SECONDS
from blockshop.model.errors import InputError

Fact = TypeVar("Fact")


def read_channels(table: Table) -> dict[str, str]:
    channels = read_names(table, "channel")
    note_lookalikes(table, "channel", filter(None, channels.values))
    return _by_node(table, "channel", channels)


def read_delays(table: Table) -> dict[str, Fraction]:
    """The seconds that light takes between each node and the coupler."""
    unit = table.units["fibre"] or (table.key("fibre") if table.key("fibre") in LENGTHS else "")
    return _by_node(table, "fibre", table.read("fibre", partial(_delay, Numbers(table), unit)))


def _by_node(table: Table, field: str, facts: Column[Fact]) -> dict[str, Fact]:
    nodes = read_names(table, "node")
    table.problems.check()
    rows = first_rows(table, "node", nodes, {field: facts.codes})
    table.finish()
    return dict(zip(nodes.values, facts.at(rows), strict=True))


def _delay(numbers: Numbers, heading_unit: str, cell: str) -> Fraction:
    from blockshop.network.units import METRES_IN, SECONDS_A_METRE

    number, written = numbers.read(cell, "fibre")
    unit = (written or heading_unit).lower()
    if number < 0 or not Decimal(number).is_finite():
        raise InputError(f"{shown(cell)} is {'negative' if number < 0 else 'too large'}")
    if unit in LENGTHS:
        return Fraction(number) * METRES_IN[LENGTHS[unit]] * SECONDS_A_METRE
    if unit in SECONDS or not number:
        return Fraction(number) * Fraction(SECONDS.get(unit, 0))
    if unit:
        raise InputError(f"{shown(written or heading_unit)} is not a unit of length or time; use m, km, ft, ns or us")
    raise InputError(
        f"{shown(cell)} has no unit; give one in the cell, as in '120 m', or in the heading, as in 'length_m'"
    )
