"""The lists of records in a JSON object, each of which may be a table."""

from collections.abc import Iterator
from typing import Any, NamedTuple

_DEEPEST = 4
_ONLY_DESCRIBE = frozenset({"name", "title", "description", "comment", "version", "author", "$schema", "id"})


class Records(NamedTuple):
    """`beside` are the keys of the single values around the list, which may say something about all its records."""

    key: str
    records: list[Any]
    beside: list[str]


def lists_of_records(
    document: dict[str, Any], key: str = "", beside: tuple[str, ...] = (), depth: int = 0
) -> Iterator[Records]:
    """An object whose members are all records is a list too, with their keys for ids."""
    members = list(document.values())
    if members and all(map(_is_flat_record, members)):
        records = [{"": name, **record} for name, record in document.items()]
        yield Records(key, records, list(beside))
    beside += tuple(
        name
        for name, value in document.items()
        if not isinstance(value, list | dict) and name.lower() not in _ONLY_DESCRIBE
    )
    for name, value in document.items():
        if isinstance(value, list) and value and all(isinstance(record, dict) for record in value):
            yield Records(name, value, list(beside))
        elif isinstance(value, dict) and depth < _DEEPEST and not _is_flat_record(value):
            yield from lists_of_records(value, name, beside, depth + 1)


def _is_flat_record(value: object) -> bool:
    return isinstance(value, dict) and bool(value) and not any(map(_holds_records, value.values()))


def _holds_records(value: object) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))
