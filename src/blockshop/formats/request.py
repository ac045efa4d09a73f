"""What a caller asks of a reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["jobs", "traffic", "schedule", "timetable", "receivers", "senders", "distances"]
Sheet: TypeAlias = str | int | None
Columns: TypeAlias = Mapping[str, str | int | None]
"""For a field of a traffic table, its column's heading or number, or nothing if no column is to be read as it."""


@dataclass(frozen=True)
class Request:
    """`kind` settles which sheet or columns are meant, and is None if any will do.

    The reader of a table answers in `understood`, with where it found each field.
    """

    kind: Kind | None = None
    sheet: Sheet = None
    columns: Columns | None = None
    understood: dict[str, str] = field(default_factory=dict)
