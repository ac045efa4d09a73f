"""One table reader for jobs, traffic, receivers and schedules.

`delimited`, `workbook` and `frames` turn their input into rows of text; `headers` finds the header among them;
`table` holds the columns; `numbers`, `times` and `lists` read cells; and one module for each kind builds the result.
"""

from blockshop.formats.tables.dispatch import parse_records, parse_text, parse_workbook

__all__ = ["parse_records", "parse_text", "parse_workbook"]
