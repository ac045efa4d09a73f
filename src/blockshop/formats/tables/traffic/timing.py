"""The times of packets and streams, in the units that the table states or that its kind implies."""

import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.problems import shown
from blockshop.formats.tables.bulk.decimals import plain_decimals
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.headers.header import column_flag
from blockshop.formats.tables.headers.headings import heading_key
from blockshop.formats.tables.headers.layouts import CAPTURE_TIMES, CLOCK_TIMES, CYCLE_TIMES
from blockshop.formats.tables.names import MISSING
from blockshop.formats.tables.numbers import EXACT, Numbers, decimal_places
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.times import Time, read_times
from blockshop.formats.tables.traffic.clocks import clock_seconds
from blockshop.formats.tables.units import HERTZ, SECONDS
from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN
from blockshop.network.times import ABSENT, Times, wholes

_FIELDS = ("period", "release", "deadline", "jitter")
_NO_PERIOD = re.compile(r"/|(on[ _-]?)?(event|change|demand|request)([ _-]?\w+)?|sporadic|spontan\w*|aperiodic|once")
_TSNKIT = {"source": "src", "destinations": "dst", "bytes": "size", "period": "period"}
_EPOCH_UNITS = {10: "s", 13: "ms", 16: "us", 19: "ns"}  # by the digits that a time since 1970 has


def is_capture(table: Table) -> bool:
    """Whether the headings are those of Wireshark or tshark."""
    keys = set(map(heading_key, table.header.cells))
    is_tshark = any(key.startswith("wscol") for key in keys) or not keys.isdisjoint(
        [*CAPTURE_TIMES.split(), "framelen"]
    )
    return is_tshark or ("time" in keys and not keys.isdisjoint(["no", "protocol", "info"]))


def free_offsets(table: Table) -> NDArray[np.bool_]:
    """The rows that leave their offset to the planner. Their cells are emptied."""
    if "period" not in table.fields or "release" not in table.fields:
        return np.full(len(table), _is_tsnkit(table))
    cells = table.cells("release")
    table.put("release", cells.replaced("" if cell.lower() == "free" else cell for cell in cells.values))
    return cells.rows_where(lambda cell: cell.lower() == "free" or (not cell and _is_tsnkit(table)))


def read_timing(table: Table, numbers: Numbers) -> dict[str, Times]:
    """The period, release, deadline and jitter of each row, as far as the table has them. An empty period is 0."""
    timing, fields = {}, [field for field in _FIELDS if field in table.fields]
    if "period" in fields:
        cells = table.cells("period")
        table.put("period", cells.replaced("" if _NO_PERIOD.fullmatch(cell.lower()) else cell for cell in cells.values))
        if table.units["period"].lower() in HERTZ or table.first_cell("period").lower().endswith("hz"):
            timing[fields.pop(0)] = _periods_of_frequencies(table, numbers)
        elif not table.units["period"]:
            _imply_period_unit(table, fields)
    if table.key("release") in CLOCK_TIMES.split():
        _imply_clock_unit(table)
    timing |= _plain_times(table, fields) or _any_times(table, numbers, fields)
    zero_if_empty = "period" if "period" in timing else "release"
    if times := timing.get(zero_if_empty):
        timing[zero_if_empty] = times._replace(counts=np.maximum(times.counts, 0))
    return timing


def _plain_times(table: Table, fields: list[str]) -> dict[str, Times] | None:
    """The times of a large, clean table, unless a decimal comma or a point between thousands is possible."""
    timing = {}
    for field in fields:
        spans, unit = table.spans(field), SECONDS.get(table.units[field].lower())
        if spans is None or unit is None or (decimals := plain_decimals(spans)) is None:
            return None
        if decimals.places and (table.delimiter == ";" or not all(map(str.isdecimal, table.cells("bytes").values))):
            return None
        timing[field] = Times(decimals.counts, Fraction(unit) / 10**decimals.places)
    return timing


def _any_times(table: Table, numbers: Numbers, fields: list[str]) -> dict[str, Times]:
    times = read_times(table, numbers, fields, need_unit=True)
    return {field: _in_seconds(column, times.unit or "s") for field, column in times.columns.items()}


def _in_seconds(column: Column[Time], unit: str) -> Times:
    places = max((decimal_places(value) for value in column.values if isinstance(value, Decimal)), default=0)
    scale = 10**places
    counts = [
        ABSENT if value is None else value * scale if isinstance(value, int) else int(EXACT.multiply(value, scale))
        for value in column.values
    ]
    return Times(wholes(counts)[column.codes], SECONDS_IN[unit] / scale)


def _is_tsnkit(table: Table) -> bool:
    if any(table.key(field) != key for field, key in _TSNKIT.items()) or "deadline" not in table.fields:
        return False
    states_units = any(table.units[field] for field in ("period", "deadline"))
    return not states_units and (table.key("packet") == "stream" or "jitter" in table.fields)


def _has_bare_numbers(table: Table, field: str) -> bool:
    return any(cell[-1:].isdigit() and cell.strip("0.,") for cell in table.cells(field).values)


def _imply_period_unit(table: Table, fields: list[str]) -> None:
    """Cycle times and BAGs are in ms by custom, and the periods of streams in ns, as tsnkit has them."""
    bare = [field for field in fields if _has_bare_numbers(table, field)]
    if table.key("period") in CYCLE_TIMES.split() or table.key("bytes").endswith("dlc"):
        if "period" in bare:
            _assume(table, "period", "ms")
        return
    is_like_tsnkit = table.key("packet").startswith("stream") or "jitter" in fields
    with_unit = (
        cell for field in fields for cell in table.cells(field).values if cell[:1].isdigit() and cell[-1].isalpha()
    )
    if bare and is_like_tsnkit and not any(table.units[field] for field in fields) and not any(with_unit):
        if not _is_tsnkit(table):
            _assume(table, bare[0], "ns")
        table.units |= dict.fromkeys(fields, "ns")


def _imply_clock_unit(table: Table) -> None:
    """A capture counts in seconds. Elsewhere a time's fraction or its number of digits may show the unit."""
    first = table.first_cell("release")
    if ":" in first:
        table.put("release", clock_seconds(table))
        table.units["release"] = "s"
    elif table.units["release"]:
        return
    elif table.key("release") in CAPTURE_TIMES.split() or (is_capture(table) and not first.isdecimal()):
        table.units["release"] = "s"
    elif (epoch := re.fullmatch(r"([12][0-9]{9,18})(?:[.,][0-9]*)?", first)) and len(epoch[1]) in _EPOCH_UNITS:
        _assume(table, "release", _EPOCH_UNITS[len(epoch[1])])
    elif any(re.fullmatch(r"[0-9]*[.,][0-9]+(?:[eE]-[0-9]+)?", cell) for cell in table.cells("release").values):
        _assume(table, "release", "s")


def _assume(table: Table, field: str, unit: str) -> None:
    table.units[field], heading = unit, table.heading(field)
    other = column_flag(f"{field}_{'ms' if unit == 'us' else 'us'}", heading)
    table.notes[f"unit of {field}"] = (
        f"column {shown(heading)} has no unit, so it was read in {unit}; for another, say {other}"
    )


def _periods_of_frequencies(table: Table, numbers: Numbers) -> Times:
    def period(cell: str) -> Fraction | None:
        if not cell or cell.lower() in MISSING:
            return None
        number, written = numbers.read(cell, "period")
        unit = (written or table.units["period"]).lower()
        if unit not in HERTZ or number < 0 or not Decimal(number).is_finite():
            raise InputError(f"{shown(cell)} is not a frequency in Hz or kHz")
        return 1 / (Fraction(number) * HERTZ[unit]) if number else None

    periods = table.read("period", period)
    return Times.of(periods.values).at(periods.codes)
