"""A traffic table to packets or, if it has a column of periods, to streams."""

import numpy as np
from numpy.typing import NDArray

from blockshop.formats.problems import blamed_on, shown
from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.headers.layouts import CAPTURED_DESTINATIONS, CAPTURED_SOURCES, QUANTITIES, TRAFFIC
from blockshop.formats.tables.lists import Lists, read_lists
from blockshop.formats.tables.name_columns import first_rows, note_lookalikes, read_ids, read_names
from blockshop.formats.tables.numbers import Numbers
from blockshop.formats.tables.table import Table
from blockshop.formats.tables.traffic.addresses import refuse_several_senders, resolve, unbracketed
from blockshop.formats.tables.traffic.grouping import apart_in_time, fill_signal_rows, lists_signals
from blockshop.formats.tables.traffic.marks import Marks
from blockshop.formats.tables.traffic.sizes import read_sizes
from blockshop.formats.tables.traffic.timing import free_offsets, is_capture, read_timing
from blockshop.formats.tables.unread import note_unread
from blockshop.model.text import counted, listing
from blockshop.network.messages import Messages
from blockshop.network.streams import Stream
from blockshop.network.times import Times
from blockshop.network.traffic import Traffic

_IN_STREAMS = {"packet": "stream", "release": "offset"}


def read_messages(table: Table) -> Traffic:
    if lists_signals(table):
        fill_signal_rows(table)
    if is_capture(table):
        _choose_addresses(table)
    numbers, is_free = Numbers(table), free_offsets(table)
    ids = read_ids(table, "packet", "P")
    senders, lists = _read_nodes(table, ids)
    sizes, timing = read_sizes(table, numbers), read_timing(table, numbers)
    table.problems.check()

    shared = {"bytes": sizes} | {field: times.counts for field, times in timing.items()}
    if "source" in table.fields:
        refuse_several_senders(table, senders, lists.names)
        shared["source"] = senders.codes
    if "release" in timing and "period" in timing:
        shared["release"] = np.where(is_free, -2, shared["release"])
    elif "release" in timing:
        ids = apart_in_time(ids, shared["release"])
    rows = first_rows(table, "stream" if "period" in timing else "packet", ids, shared)
    lists = lists.united(ids) if lists_signals(table) else lists.gathered(table, "destinations", ids)
    table.problems.check()

    source, lists, kept = resolve(table, ids.values, Column(senders.values, senders.codes[rows]), lists)
    messages = Messages(ids.values, lists.names, source, lists.first, lists.items, sizes[rows], distinct=True)
    if not kept.all():
        messages, rows = messages.at(np.flatnonzero(kept)), rows[kept]
    timing = {field: times.at(rows) for field, times in timing.items()}
    streams = _streams(table, messages, timing, is_free[rows]) if "period" in timing else None
    note_lookalikes(table, "node", [*senders.values, *lists.names])
    note_unread(table)
    table.finish()
    with blamed_on(table.name):
        if streams is not None:
            return Traffic(streams)
        return Traffic.from_arrays(messages, timing.get("release"), timing.get("deadline"))


def origins(table: Table) -> dict[str, str]:
    """Where each field was found, once the table has been read."""
    nodes = [table.header.cells[column] for field, column in table.fields.items() if field.startswith("node ")]
    found = {}
    for field in TRAFFIC.headings:
        if field in table.fields:
            unit = table.units.get(field) if field in QUANTITIES else ""
            label = _IN_STREAMS.get(field, field) if "period" in table.fields else field
            found[label] = table.column_name(table.fields[field]) + (f", in {unit}" if unit else "")
        elif field in table.header.marked:
            found[field] = f"the marks under {listing(list(map(shown, nodes)))}"
    return found


def _read_nodes(table: Table, ids: Column[str]) -> tuple[Column[str], Lists]:
    """Each row's sender and its destinations, from their columns or from marks."""
    marks = Marks(table) if table.header.marked else None
    if marks:
        table.problems.check()
    if marks and "source" not in table.fields:
        senders = marks.senders(ids)
    else:
        senders = unbracketed(read_names(table, "source", may_be_empty=is_capture(table), akin=["destinations"]))
    if marks and "destinations" not in table.fields:
        return senders, marks.receivers()
    lists = read_lists(table, "destinations", known=filter(None, senders.values), akin=["source"])
    if not lists_signals(table) and not is_capture(table):
        table.blame("destinations", table.is_empty("destinations"), lambda _: "the cell is empty")
    return senders, lists


def _choose_addresses(table: Table) -> None:
    """tshark has a column for each protocol's addresses, and lists a packet's own before those of one inside it."""
    for field, keys in ("source", CAPTURED_SOURCES.split()), ("destinations", CAPTURED_DESTINATIONS.split()):
        if table.key(field) not in keys:
            continue
        columns = [heading.column for heading in table.header.candidates[field]]
        table.accounted.update(columns)
        chosen = table.cells(field)
        for other in map(table.cells_at, columns[1:]):
            codes = np.where(chosen.rows_where(bool), chosen.codes, other.codes + len(chosen.values))
            chosen = Column(chosen.values + other.values, codes)
        chosen = chosen.replaced(cell.partition(",")[0] for cell in chosen.values)
        table.put(field, chosen.taken(np.arange(len(table))))


def _streams(table: Table, messages: Messages, timing: dict[str, Times], is_free: NDArray[np.bool_]) -> list[Stream]:
    periods, offsets, deadlines, jitters = (
        timing[field].seconds() if field in timing else [None] * len(messages)
        for field in ("period", "release", "deadline", "jitter")
    )
    events = [name for name, period in zip(messages.ids, periods, strict=True) if not period]
    if events and len(events) == len(messages):
        table.notes["events"] = "no message has a period, so each is sent once"
    elif events:
        table.notes["events"] = (
            f"{counted(len(events), 'message')} with no period will be sent once a cycle: {listing(events, most=5)}"
        )
    starts = ["free" if free else offset for free, offset in zip(is_free.tolist(), offsets, strict=True)]
    names = messages.ids, messages.source_names(), messages.destination_names()
    return list(map(Stream, *names, messages.bytes.tolist(), periods, starts, deadlines, jitters))
