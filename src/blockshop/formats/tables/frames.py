"""Records and data frames to rows. Neither pandas nor Polars is imported: a frame is known by its methods."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from itertools import chain
from typing import Any

from blockshop.formats.limits import MAX_CELLS, MAX_COLUMNS, check_count
from blockshop.formats.tables.cells import cell_text
from blockshop.formats.tables.headers.header import Row
from blockshop.model.errors import InputError


def record_rows(source: Any, name: str) -> Iterator[Row]:
    """The header as row 0, and then the records from 1."""
    if hasattr(source, "collect") and hasattr(source, "collect_schema"):  # a lazy Polars frame
        source = source.collect()
    rows: Iterable[Iterable[Any]]
    if hasattr(source, "get_columns"):
        rows = _from_columns([(column.name, _values(column)) for column in source.get_columns()], name)
    elif hasattr(source, "iloc") and hasattr(source, "columns"):
        rows = _from_columns(_pandas_columns(source), name)
    elif isinstance(source, Mapping):
        rows = _from_columns(list(source.items()), name)
    elif names := getattr(getattr(source, "dtype", None), "names", None):
        rows = _from_columns([(field, source[field]) for field in names], name)
    elif isinstance(source, Iterable) and not isinstance(source, str | bytes):
        rows = _from_records([_as_mapping(record) for record in source], name)
    else:
        raise InputError(f"{name}: expected records or a data frame, not {type(source).__name__}")
    return ((number, [cell_text(value) for value in row]) for number, row in enumerate(rows))


def _values(column: Any) -> Sequence[Any]:
    # Widening a 32-bit 0.1 to Python's float would give 0.10000000149.
    values: Sequence[Any] = column.to_numpy() if str(column.dtype).lower() == "float32" else column.to_list()
    return values


def _pandas_columns(frame: Any) -> list[tuple[Any, Any]]:
    index = frame.index
    levels = [
        (label, index.get_level_values(level).to_list())
        for level, label in enumerate(index.names)
        if label is None or label not in frame.columns
    ]
    return [*levels, *((label, _values(column)) for label, column in frame.items())]


def _from_columns(columns: list[tuple[Any, Any]], name: str) -> Iterator[Iterable[Any]]:
    for label, values in columns:
        if isinstance(values, str) or not hasattr(values, "__len__") or len(values) != len(columns[0][1]):
            raise InputError(f"{name}: column {label!r} must be a list, as long as the others")
    cells = (values.values() if isinstance(values, Mapping) else values for _, values in columns)
    return chain([[label for label, _ in columns]], zip(*cells, strict=True))


def _as_mapping(record: Any) -> Any:
    if hasattr(record, "_asdict"):
        return record._asdict()
    if is_dataclass(record):
        return {field.name: getattr(record, field.name) for field in fields(record)}
    return record


def _from_records(records: list[Any], name: str) -> Iterable[Iterable[Any]]:
    if all(isinstance(record, Mapping) for record in records):
        keys = list(dict.fromkeys(chain.from_iterable(records)))
        check_count(name, len(keys), MAX_COLUMNS, "columns")
        check_count(name, len(keys) * len(records), MAX_CELLS, "cells")
        return chain([keys], (map(record.get, keys) for record in records))
    for number, record in enumerate(records, 1):
        if isinstance(record, str | bytes | Mapping) or not isinstance(record, Iterable):
            raise InputError(f"{name}, row {number}: the rows must all be records, or all be lists under a header")
    return records
