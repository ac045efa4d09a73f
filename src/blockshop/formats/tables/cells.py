"""The values of workbooks, frames and records, as the text that a CSV file would hold."""

import sys
from collections.abc import Iterable, Mapping, Set
from datetime import date, time, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral, Real

import numpy as np

from blockshop.formats.tables.names import DATE_MARK, list_cell

SPREADSHEET_DIGITS = 15


class StoredNumber(str):
    """Text made from a number that was stored as one, so that its point is certainly a decimal point."""

    __slots__ = ()


def cell_text(value: object) -> str:
    """A missing value is empty text, and a whole float has no point: a spreadsheet's 1.0 is the name 1."""
    if type(value) is int:
        return str(Decimal(value)) if value.bit_length() > 64 else str(value)  # str refuses the very long
    if isinstance(value, str):
        return value.replace("\u200b", "").strip()
    if value is None or _is_pandas_missing(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, timedelta | np.timedelta64):
        return _duration_text(value)
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real | Decimal):
        return _number_text(value)
    if isinstance(value, date | time):
        return f"{DATE_MARK}{value.isoformat()}"
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    if isinstance(value, np.ndarray) and not value.ndim:
        return cell_text(value.item())
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        names = [_item_text(item) for item in value]
        return list_cell(sorted(names) if isinstance(value, Set) else names, bracketed=True)
    return str(value).strip()


def without_noise(number: Decimal) -> Decimal:
    """A float to the digits that a spreadsheet shows, as those beyond are the noise of binary arithmetic.

    A time since 1970 is another matter: its sixteenth digit is the microsecond.
    """
    return number if number.adjusted() >= 9 else number.normalize(Context(prec=SPREADSHEET_DIGITS))


def _item_text(item: object) -> str:
    if isinstance(item, Iterable) and not isinstance(item, str | bytes):
        return ""  # which is refused as a name
    return cell_text(item)


def _is_pandas_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def _number_text(value: Real | Decimal) -> str:
    if isinstance(value, Fraction):
        quotient = Context(prec=60).divide(value.numerator, value.denominator)
        return _number_text(quotient) if quotient == value else str(value)
    number = Decimal(str(value))  # the shortest digits that give a float back, whatever its width
    if not number.is_finite():
        return "" if number.is_nan() else str(number)
    if number == number.to_integral_value() and number.adjusted() < 40:
        return str(int(number))
    if not isinstance(value, Decimal):
        number = without_noise(number)
    return StoredNumber(f"{number:f}" if abs(number.adjusted()) < 40 else number)


def _duration_text(value: timedelta | np.timedelta64) -> str:
    if isinstance(value, np.timedelta64):
        return "" if np.isnat(value) else f"{value.astype('timedelta64[ns]').astype(np.int64)} ns"
    nanoseconds = value // timedelta(microseconds=1) * 1000 + getattr(value, "nanoseconds", 0)  # as pandas has
    unit, size = next(
        pair for pair in (("s", 10**9), ("ms", 10**6), ("us", 1000), ("ns", 1)) if not nanoseconds % pair[1]
    )
    return f"{nanoseconds // size} {unit}"
