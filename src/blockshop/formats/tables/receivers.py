"""A receivers table: the channel on which each node listens."""

from blockshop.formats.tables.name_columns import first_rows, note_lookalikes, read_names
from blockshop.formats.tables.table import Table


def read_channels(table: Table) -> dict[str, str]:
    nodes, channels = read_names(table, "node"), read_names(table, "channel")
    table.problems.check()
    rows = first_rows(table, "node", nodes, {"channel": channels})
    note_lookalikes(table, "channel", channels.values)
    table.finish()
    return dict(zip(nodes.values, channels.at(rows), strict=True))
