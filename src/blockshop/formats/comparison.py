"""A comparison as JSON or as a table."""

import json

from blockshop.comparison import AlgorithmComparison, DesignComparison
from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.model.errors import InputError

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_EQUIPMENT = "lasers", "tunable"


def render_comparison(comparison: AlgorithmComparison | DesignComparison, ending: str) -> bytes:
    records = comparison.records()
    if ending in _DELIMITERS:
        header = list(records[0]) if records else []
        return csv_bytes(header, (record.values() for record in records), delimiter=_DELIMITERS[ending])
    if ending != ".json":
        raise InputError("the ending picks the format, and must be one of .json .csv .tsv")
    if isinstance(comparison, AlgorithmComparison):
        content = {"of": "algorithms", "rows": records, "skipped": comparison.skipped}
    else:
        # Apart, since readers of `rows` may take whatever is not a way of sending for a number of wavelengths.
        content = {"of": "designs", "rows": [row for row in records if row["question"] not in _EQUIPMENT]}
        content["equipment"] = [row for row in records if row["question"] in _EQUIPMENT]
    return f"{json.dumps({'format': 'blockshop-comparison/1'} | content, indent=1)}\n".encode()
