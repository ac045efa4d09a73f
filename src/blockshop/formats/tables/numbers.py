"""Numbers in cells, read exactly, with a point or a comma as the decimal mark.

A number such as 1,234 reads either way. It takes its meaning from the table's other numbers, or else is refused.
"""

import re
from decimal import Context, Decimal
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from blockshop.formats.problems import shown
from blockshop.formats.tables.cells import StoredNumber
from blockshop.formats.tables.headers.layouts import QUANTITIES
from blockshop.formats.tables.names import refuse_spreadsheet_fault
from blockshop.formats.tables.table import Table
from blockshop.model.errors import InputError

ENDLESS = Decimal("Infinity")
EXACT = Context(prec=200)

_MOST_DIGITS = 40
_GROUPERS = " '’_\u00a0\u202f\u2009"
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # the full-width forms of East Asian keyboards
_AMOUNT = re.compile(
    rf"'?(?P<sign>[-+−]?)(?P<digits>[.,]?[0-9](?:[0-9.,]|[{_GROUPERS}][0-9])*+)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,6})?\s*(?P<unit>[^\W\d_]*)"
)
_PLAIN_FRACTION = re.compile(r"[0-9]*[.,](?![0-9]{3}$)[0-9]*[1-9][0-9]*")
_CONVENTIONS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<grouper>[{other}{_GROUPERS}])[0-9]{{3}}(?:(?P=grouper)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:{re.escape(other)}[0-9]{{2}})+{re.escape(other)}[0-9]{{3}})"  # lakhs and crores
        rf"(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


class Amount(NamedTuple):
    """An exact number and the unit written after it, if any."""

    number: int | Decimal
    unit: str


class Numbers:
    """The reader of all the numbers of one table."""

    def __init__(self, table: Table) -> None:
        self._table, self._delimiter = table, table.delimiter

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of the numbers that read only one way."""
        marks: set[str] = set()
        for field in QUANTITIES & self._table.fields.keys():
            for cell in filterfalse(str.isdecimal, self._table.cells(field).values):
                if not isinstance(cell, StoredNumber):
                    readings = self._readings(cell, field)
                    marks.update(readings if len(readings) == 1 else ())
        return marks

    @cached_property
    def _counts_bytes(self) -> bool:
        """Whether the sizes are whole bytes, as they are unless one of them is plainly a fraction."""
        in_bytes = self._table.units["bytes"].lower() in ("", "b", "byte", "bytes")
        return in_bytes and not any(map(_PLAIN_FRACTION.fullmatch, self._table.cells("bytes").values))

    def read(self, cell: str, field: str) -> Amount:
        if cell.isdigit() and cell.isascii() and len(cell) <= _MOST_DIGITS:
            return Amount(int(cell), "")
        readings = self._readings(cell, field)
        if not readings:
            refuse_spreadsheet_fault(cell)
            raise InputError(f"{shown(cell)} is not a number" if cell else "the cell is empty")
        amount = next(iter(readings.values())) if len(set(readings.values())) == 1 else readings[self._mark(cell)]
        if Decimal(amount.number).is_finite() and decimal_places(Decimal(amount.number)) > _MOST_DIGITS:
            raise InputError(f"{shown(cell)} has more than {_MOST_DIGITS} decimal places")
        return amount

    def _mark(self, cell: str) -> str:
        """The decimal mark of a number that reads both ways."""
        if isinstance(cell, StoredNumber):
            return "."
        if len(self._marks) == 1:
            return next(iter(self._marks))
        # Semicolons separate the cells where the comma is the decimal mark, and there a point may group thousands.
        if "." in cell and self._delimiter != ";" and not self._marks:
            return "."
        digits = re.sub(r"\D", "", cell)
        fraction = f"{digits[:-3]}{'.' if '.' in cell else ','}{digits[-3:]}0"
        raise InputError(
            f"{shown(cell)} is ambiguous: write {digits} if the mark groups thousands, or {fraction} if it is decimal"
        )

    def _readings(self, cell: str, field: str) -> dict[str, Amount]:
        """What the cell means under each decimal mark with which it makes sense."""
        match = _AMOUNT.fullmatch(cell if cell.isascii() else cell.translate(_NARROW))
        if match is None:
            return {}
        readings = {}
        for mark, pattern in _CONVENTIONS.items():
            if parts := pattern.fullmatch(match["digits"]):
                whole = "".join(filter(str.isdigit, parts["whole"]))
                sign = "-" if match["sign"] in ("-", "−") else ""
                number = Decimal(f"{sign}0{whole}.{parts['fraction'] or ''}{match['exponent'] or ''}")
                if number and number.adjusted() > _MOST_DIGITS:
                    number = ENDLESS.copy_sign(number)
                readings[mark] = Amount(number, match["unit"])
        is_count = field == "bytes" and self._counts_bytes and match["unit"].lower() in ("", "b", "byte", "bytes")
        if is_count and len(readings) == 2 and not isinstance(cell, StoredNumber):
            # Among whole bytes 1,500 is 1500, and in a comma-separated file so is 1,000 a thousand.
            if "," in cell and self._delimiter == ",":
                return {".": readings["."]}
            return {mark: amount for mark, amount in readings.items() if _is_whole(amount.number)} or readings
        return readings


def decimal_places(number: Decimal) -> int:
    _, digits, exponent = number.as_tuple()
    zeros = len(digits) - len(bytes(digits).rstrip(b"\0"))
    return max(0, -int(exponent) - zeros) if number else 0


def _is_whole(number: int | Decimal) -> bool:
    return number == Decimal(number).to_integral_value()
