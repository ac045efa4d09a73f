"""What a traffic table's headings mean depends on the others, and on the cells beneath them."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from blockshop.formats.tables.headers.choices import CHOSEN
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.headings import Heading, heading_key
from blockshop.formats.tables.headers.layouts import (
    CLOCK_TIMES,
    FREQUENCIES,
    LATENCIES,
    OFFSETS,
    STREAM_IDS,
    VAGUE_DURATIONS,
)
from blockshop.formats.tables.units import HERTZ, SECONDS, is_size_unit

_BOTH = {f"{one}{mark}{other}" for one, other in ("sr", "rs", "tr", "rt", ("tx", "rx"), ("rx", "tx")) for mark in "/,"}
SENDS = frozenset({"s", "t", "tx", "send", "sender", "transmit", "transmitter", *_BOTH})
RECEIVES = frozenset({"r", "rx", "recv", "receive", "receiver", *_BOTH})
TICKS = frozenset({"x", "×", "✓", "✔"})
"""These say "receives" where a column of its own names the sender."""

_NOT_A_NODE = re.compile(r".*(type|direction|order|format|mode)|dir|txrx|rxtx|units?|sign(ed)?|sig(nal)?[a-z].*|")


def in_context(header: Header) -> Header:
    """The header without the candidates that mean something else in such a table."""
    fields = header.candidates
    repeats = any(map(_is_period, fields.get("period", ())))
    lists_signals = "signal" in fields and "packet" in fields

    def fits(field: str, heading: Heading) -> bool:
        key, unit = heading.key, heading.unit.lower()
        if field == "release" and is_size_unit(unit):
            return False  # such as `Start Bit`, which is a place in the message
        if field == "release" and key == "start" and lists_signals:
            return unit in SECONDS
        if field == "period":
            return _is_period(heading)
        if field == "jitter" or (field == "deadline" and key in LATENCIES.split()):
            return repeats
        if field == "release" and key in OFFSETS.split():  # a signal's offset is added to its value
            return unit in SECONDS or (repeats and not lists_signals)
        if field == "release" and key in CLOCK_TIMES.split():
            return not repeats
        if field == "bytes" and lists_signals and key in ("length", "len", "size", "bits"):  # maybe the signal's
            is_message = fields["packet"][0].key not in ("id", "name", "no")
            return len(fields["bytes"]) == 1 and not (is_message and unit.startswith("bit"))
        return field != "signal" or lists_signals

    kept = {field: [each for each in fields[field] if each.rank == CHOSEN or fits(field, each)] for field in fields}
    if repeats and "packet" in kept:
        best = STREAM_IDS.split()
        kept["packet"].sort(key=lambda each: best.index(each.key) if each.key in best else len(best))
    return header._replace(candidates={field: headings for field, headings in kept.items() if headings})


def may_be_node(heading: str) -> bool:
    """Whether a spare column could be a node's. Under `Direction` or `Unit`, Tx or s is no mark."""
    latin = heading.encode("ascii", "ignore").decode().partition("(")[0]
    return not _NOT_A_NODE.fullmatch(heading_key(latin) or heading_key(heading))


def _is_period(heading: Heading) -> bool:
    return heading.key not in FREQUENCIES.split() or heading.unit.lower() in HERTZ or heading.unit.lower() in SECONDS


class MarkedColumns:
    """Which columns of a table's first rows hold the marks of a communication matrix."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._last_rows: dict[frozenset[str], dict[int, int]] = {SENDS: {}, RECEIVES: {}, TICKS: {}}
        for number, cells in rows:
            for marks, last_row in self._last_rows.items():
                last_row.update((column, number) for column, cell in enumerate(cells) if cell.lower() in marks)

    def completed(self, header: Header, below: Row | None, *, is_wanted: bool) -> Header:
        """The header with the fields that marks give. The nodes' names may stand in a second row, `below`."""
        if not header.candidates or not {"source", "destinations"} & set(header.missing):
            return header
        taken = {heading.column for headings in header.candidates.values() for heading in headings}
        whole = _with_second_row(header, below, taken) if below else header

        def has(marks: frozenset[str]) -> bool:
            return any(
                last > whole.row
                and column not in taken
                and column < len(whole.cells)
                and may_be_node(whole.cells[column])
                for column, last in self._last_rows[marks].items()
            )

        # A jobs table may have a source, a `length` and ticks as well.
        is_traffic = is_wanted or any(each.key not in VAGUE_DURATIONS for each in header.candidates.get("bytes", ()))
        given = {
            "source": has(SENDS),
            "destinations": has(RECEIVES) or (is_traffic and "source" in header.candidates and has(TICKS)),
        }
        marked = tuple(field for field in header.missing if given.get(field))
        return whole._replace(marked=marked) if marked else header


def _with_second_row(header: Header, below: Row, taken: set[int]) -> Header:
    pairs = list(zip_longest(header.cells, below[1], fillvalue=""))
    is_data = any(lower.lower() in SENDS or lower.lower() in RECEIVES or lower.lower() in TICKS for _, lower in pairs)
    if is_data or any(pairs[column][1] not in ("", pairs[column][0]) for column in taken):
        return header
    return header._replace(row=below[0], cells=[lower or upper for upper, lower in pairs])
