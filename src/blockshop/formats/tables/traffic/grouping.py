"""Which rows belong to one message: one for each destination or signal, or, in a trace, one for each time."""

from collections import Counter

import numpy as np

from blockshop.formats.tables.factored import Column
from blockshop.formats.tables.table import Table
from blockshop.network.times import Wholes

_OF_THE_MESSAGE = ("source", "bytes", "period", "release", "deadline", "jitter")


def lists_signals(table: Table) -> bool:
    """Whether a message's rows after its first may leave out, or repeat, what is already known."""
    return "packet" in table.fields and ("signal" in table.fields or bool(table.header.marked))


def fill_signal_rows(table: Table) -> None:
    """Give a row without an id that of the row above, and each of a message's empty cells what another row has."""
    rows, ids = np.arange(len(table)), table.cells("packet")
    ids = ids.taken(np.maximum.accumulate(np.where(ids.rows_where(bool), rows, 0)))
    table.put("packet", ids)
    for field in filter(table.fields.__contains__, _OF_THE_MESSAGE):
        cells = table.cells(field)
        is_filled, first_filled = cells.rows_where(bool), np.full(len(ids.values), len(table))
        np.minimum.at(first_filled, ids.codes[is_filled], rows[is_filled])
        donor = first_filled[ids.codes]
        table.put(field, cells.taken(np.where(is_filled | (donor == len(table)), rows, donor)))


def apart_in_time(ids: Column[str], release: Wholes) -> Column[str]:
    """An id that comes at several times is a packet for each: `ID.0`, `ID.1` and so on, in the table's order."""
    if len(ids.values) == len(release):
        return ids
    packets = Column.of(zip(ids.codes.tolist(), release.tolist(), strict=True))
    times, seen = Counter(code for code, _ in packets.values), Counter[int]()
    taken, names = set(ids.values), []
    for code, _ in packets.values:
        name = ids.values[code]
        if times[code] > 1:
            name = f"{name}.{seen[code]}"
            seen[code] += 1
            while name in taken:
                name += "'"
            taken.add(name)
        names.append(name)
    return Column(names, packets.codes)
