"""A traffic table, or the stream table of the tsnkit toolkit, to packets."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from blockshop.formats.limits import MAX_UNROLLED_PACKETS, check_count
from blockshop.formats.problems import blamed_on, shown, warn
from blockshop.formats.tables.lists import read_lists
from blockshop.formats.tables.name_columns import first_rows, note_lookalikes, read_ids, read_names
from blockshop.formats.tables.numbers import EXACT, Numbers
from blockshop.formats.tables.table import Column, Table
from blockshop.formats.tables.times import read_times
from blockshop.formats.tables.units import is_unit
from blockshop.model.errors import InputError
from blockshop.model.ticks import SECONDS_IN
from blockshop.model.validation import MAX_OPERATIONS
from blockshop.network import Packet, Traffic
from blockshop.network.units import format_seconds, parse_size

_AT_ONCE = Fraction(0)


class _Message(NamedTuple):
    """What a packet and a stream have in common. `time` is the one's release, or the other's period."""

    id: str
    source: str
    destinations: tuple[str, ...]
    bytes: int
    time: Fraction | None
    deadline: Fraction | None


def read_packets(table: Table) -> Traffic:
    messages = _read_messages(table, "packet", "release")
    with blamed_on(table.name):
        return Traffic(Packet(*message[:4], message.time or _AT_ONCE, message.deadline) for message in messages)


def read_streams(table: Table) -> Traffic:
    """Every packet of one hyperperiod, after which all the streams repeat together."""
    streams = _read_messages(table, "stream", "period")
    periods = [stream.time or _AT_ONCE for stream in streams]
    hyperperiod = _hyperperiod(table.name, periods)
    repeats = [hyperperiod // period for period in periods]
    if sum(repeats) > MAX_UNROLLED_PACKETS:
        raise _too_many_packets(table.name, f"{format_seconds(hyperperiod)}, which holds {sum(repeats):,} packets")
    operations = sum(count * len(stream.destinations) for count, stream in zip(repeats, streams, strict=True))
    check_count(table.name, operations, MAX_OPERATIONS, "operations")
    if "jitter" in table.fields:
        warn(table.name, "jitter is not enforced: a packet may be sent at any time between its release and deadline")

    def packets() -> Iterator[Packet]:
        for stream, period, count in zip(streams, periods, repeats, strict=True):
            allowed = period if stream.deadline is None else stream.deadline
            for number in range(count):
                release = number * period
                yield Packet(f"{stream.id}.{number}", *stream[1:4], release, release + allowed)

    with blamed_on(table.name):
        return Traffic(packets())


def _read_messages(table: Table, noun: str, timing: str) -> list[_Message]:
    numbers = Numbers(table)
    ids = read_ids(table, noun, "P")
    sources = read_names(table, "source", akin=["destinations"])
    lists = read_lists(table, "destinations", known=filter(None, sources.values), akin=["source"])
    sizes = table.read("bytes", partial(_size, numbers, _size_unit(table)))
    is_tsnkit = noun == "stream" and ("jitter" in table.fields or table.heading(noun).lower() == "stream")
    times = read_times(table, numbers, (timing, "deadline"), required=["period"], need_unit=not is_tsnkit)
    blank = table.cells("destinations").rows_where(lambda cell: not cell)
    table.blame("destinations", blank, lambda _: "the cell is empty")
    table.problems.check()

    second = SECONDS_IN[times.unit or "ns"]  # tsnkit's unit
    seconds: dict[str, Column[Fraction | None]] = {
        field: column.replaced(None if value is None else Fraction(value) * second for value in column.values)
        for field, column in times.columns.items()
    }
    rows = first_rows(table, noun, ids, {"source": sources, "bytes": sizes, **seconds})
    lists = lists.gathered(table, "destinations", ids)
    note_lookalikes(table, "node", [*sources.values, *lists.names])
    table.finish()
    nodes = tuple(lists.names[item] for item in lists.items.tolist())
    destinations = (nodes[begin:end] for begin, end in pairwise(lists.first.tolist()))
    time, deadline = (
        seconds[field].at(rows) if field in seconds else [None] * len(rows) for field in (timing, "deadline")
    )
    return list(map(_Message, ids.values, sources.at(rows), destinations, sizes.at(rows), time, deadline))


def _size_unit(table: Table) -> str:
    unit = table.unit("bytes")
    if unit and not is_unit(unit):
        heading = shown(table.heading("bytes"))
        raise InputError(f"{table.name}, row {table.header.row}: {shown(unit)} in {heading} is not a unit of size")
    return unit


def _size(numbers: Numbers, heading_unit: str, cell: str) -> int:
    number, unit = numbers.read(cell, "bytes")
    if number < 0:
        raise InputError(f"{shown(cell)} is negative")
    if not Decimal(number).is_finite():
        raise InputError(f"{shown(cell)} is too large")
    return parse_size(f"{Decimal(number).normalize(EXACT):f} {(unit or heading_unit)[:20]}".rstrip())


def _hyperperiod(name: str, periods: list[Fraction]) -> Fraction:
    numerator, denominator = 1, 0
    shortest = min(periods, default=1)
    for period in set(periods):
        numerator, denominator = math.lcm(numerator, period.numerator), math.gcd(denominator, period.denominator)
        if numerator > shortest * denominator * 10**30:  # it only grows, and need not be known to be refused
            raise _too_many_packets(name, "astronomically long")
    return Fraction(numerator, denominator or 1)


def _too_many_packets(name: str, hyperperiod: str) -> InputError:
    return InputError(
        f"{name}: the hyperperiod is {hyperperiod}, past the limit of {MAX_UNROLLED_PACKETS:,} unrolled packets; "
        "round the periods to multiples of one another"
    )
