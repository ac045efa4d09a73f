"""Readers and writers. A file's content, not its ending, says how it is read; docs/formats.md has every form."""

from blockshop.formats.reader import (
    from_matrix,
    from_table,
    parse_instance,
    read,
    read_distances,
    read_plan,
    read_receivers,
    read_result,
    read_senders,
    read_traffic,
)
from blockshop.formats.writer import render, write

__all__ = [
    "from_matrix",
    "from_table",
    "parse_instance",
    "read",
    "read_distances",
    "read_plan",
    "read_receivers",
    "read_result",
    "read_senders",
    "read_traffic",
    "render",
    "write",
]
