"""The column of sizes, as whole bytes."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache

from blockshop.formats.problems import shown
from blockshop.formats.tables.headers.header import column_flag
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.units import is_size_unit
from blockshop.model.errors import InputError
from blockshop.model.text import counted
from blockshop.network.times import Wholes, wholes
from blockshop.network.units import parse_size

_CAN_FD_BYTES = {9: 12, 10: 16, 11: 20, 12: 24, 13: 32, 14: 48, 15: 64}


def read_sizes(table: Table, numbers: Numbers) -> Wholes:
    """A size for each row. A part of a byte takes a whole one."""
    is_code = "dlc" in table.heading("bytes").lower() or table.key("bytes") == "datalengthcode"
    if table.units["bytes"].lower() == "dlc":
        table.units["bytes"] = ""
    unit = table.units["bytes"]
    if unit and not is_size_unit(unit):
        heading = shown(table.heading("bytes"))
        raise InputError(f"{table.name}, row {table.header.row}: {shown(unit)} in {heading} is not a unit of size")
    if unit.endswith("b") and table.first_cell("bytes")[-1:].isdigit():
        flags = (column_flag(f"bytes_{unit[:-1]}{word}", table.heading("bytes")) for word in ("B", "bit"))
        doubt = f"{shown(unit)} in {shown(table.heading('bytes'))} could be bits or bytes"
        raise InputError(f"{table.name}, row {table.header.row}: {doubt}; say {' or '.join(flags)}")

    def size(cell: str) -> int:
        exact = _size(numbers, unit, cell)
        if (whole := math.ceil(exact)) != exact:
            example = f"{shown(cell)} is {counted(whole, 'byte')}"
            table.notes.setdefault("fraction", f"rounded sizes up to whole bytes: {example}")
        return whole

    sizes = table.read("bytes", size)
    values = [value or 0 for value in sizes.values]
    return wholes(_decoded(table, values) if is_code and not unit else values)[sizes.codes]


def _size(numbers: Numbers, heading_unit: str, cell: str) -> int | Fraction:
    number, unit = numbers.read(cell, "bytes")
    if number < 0:
        raise InputError(f"{shown(cell)} is negative")
    if not Decimal(number).is_finite():
        raise InputError(f"{shown(cell)} is too large")
    if not (unit := (unit or heading_unit)[:20]):
        return number if isinstance(number, int) else Fraction(number)
    if unit.endswith("b") and is_size_unit(unit):
        raise InputError(f"{shown(cell)} could be bits or bytes; write {unit[:-1]}B for bytes or {unit}it for bits")
    return Fraction(number) * _bytes_in(unit)


@cache
def _bytes_in(unit: str) -> Fraction:
    return Fraction(parse_size(f"8 {unit}"), 8)  # eight of any unit are whole bytes


def _decoded(table: Table, sizes: list[int]) -> list[int]:
    """A DLC above 8 is a code in CAN FD, but many a table has bytes under that heading. Only 12 could be either."""
    above = {size for size in sizes if size > 8}
    if not above or max(above) > max(_CAN_FD_BYTES):
        return sizes
    if above == {12}:
        table.notes["codes"] = "read a DLC of 12 as 12 bytes; if it is the code of CAN FD, write 24"
        return sizes
    table.notes["codes"] = "read a DLC from 9 to 15 as the code of CAN FD, for 12, 16, 20, 24, 32, 48 or 64 bytes"
    return [_CAN_FD_BYTES.get(size, size) for size in sizes]
