"""Dates and times of day, as a capture may be set to show them, to seconds."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from blockshop.formats.problems import shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.names import DATE_MARK
from blockshop.formats.tables.table import Table
from blockshop.model.errors import InputError

_DAY = 86_400
_CLOCK = re.compile(
    r"(?:(?P<date>\d{4}[-/]\d\d[-/]\d\d|[A-Z][a-z]{2} +\d\d?, \d{4})[ T]+)?"
    r"(?P<hours>[01]?\d|2[0-3]):(?P<minutes>[0-5]\d):(?P<seconds>[0-5]\d|60)(?:[.,](?P<fraction>\d{1,30}))?"
    r" ?(?:(?P<zone>[-+]\d\d)(?::?(?P<zone_minutes>\d\d))?|(?![AaPp][Mm])[A-Za-z][\w .]*)?",
    re.ASCII,
)
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"


def clock_seconds(table: Table) -> Column[str]:
    """The releases in seconds since 1970, or since midnight if they have no date. A zone's name is passed over."""
    latest = 0

    def seconds(cell: str) -> str:
        nonlocal latest
        if not (clock := _CLOCK.fullmatch(cell.removeprefix(DATE_MARK))):
            raise _not_a_time(cell)
        whole = int(clock["hours"]) * 3600 + int(clock["minutes"]) * 60 + int(clock["seconds"])
        if clock["date"]:
            zone = int(clock["zone"] or 0) * 3600 + int(f"{(clock['zone'] or '+')[0]}{clock['zone_minutes'] or 0}") * 60
            whole += _midnight(clock["date"]) - zone
        else:  # midnight may pass during the capture
            whole += max(0, (latest - whole + _DAY // 2) // _DAY) * _DAY
            latest = whole
        return f"{whole}.{clock['fraction'] or '':0<4}"  # three places could be read as thousands

    times = table.read("release", seconds)
    table.problems.check()
    return times


@lru_cache(maxsize=64)
def _midnight(date: str) -> int:
    first, second, third = re.findall(r"\w+", date)
    year, month, day = (first, second, third) if first.isdigit() else (third, _MONTHS.find(first) // 3 + 1, second)
    try:
        return int(datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp())
    except ValueError:
        raise _not_a_time(date) from None


def _not_a_time(cell: str) -> InputError:
    return InputError(f"{shown(cell)} is not a time such as 2024-05-31 14:05:09.25 or 14:05:09.25")
