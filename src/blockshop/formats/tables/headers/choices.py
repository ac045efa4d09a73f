"""The columns that a user has chosen for fields, by heading or by number."""

from collections.abc import Mapping

from blockshop.formats.problems import shown
from blockshop.formats.request import Columns
from blockshop.formats.tables.headers.header import Header
from blockshop.formats.tables.headers.headings import Heading, heading_key, recognised, spellings, unit_of
from blockshop.formats.tables.headers.layouts import TRAFFIC
from blockshop.model.errors import InputError
from blockshop.model.text import listing

CHOSEN = -1
"""The rank of a heading that the user chose, which is better than any that is known."""


def check_choices(columns: Columns) -> None:
    if not isinstance(columns, Mapping):
        raise InputError(f"columns must map fields to headings, as in {{'bytes': 'Groesse'}}, not {shown(columns)}")
    fields = [_field(name)[0] for name in columns]
    if twice := next((field for field in fields if fields.count(field) > 1), None):
        raise InputError(f"two columns were chosen for '{twice}'")


def with_choices(header: Header, width: int, columns: Columns) -> Header:
    """The header with each chosen column as its field and as no other. The row has `width` cells, blank ones too."""
    chosen: dict[str, list[Heading]] = {}
    unfound, waived, is_data = [], [], False
    for name, choice in columns.items():
        field, meaning = _field(name)
        chosen[field] = []
        if not (text := "" if choice is None else str(choice).strip()):
            waived += [heading.column for heading in header.candidates.get(field, ())]
        elif (column := _column(text, header.cells)) is None:
            unfound.append((field, text))
        else:
            cell = header.cells[column]
            own = recognised(cell, column, "traffic")
            key = own[1].key if own and own[0] == field else meaning.key
            chosen[field] = [Heading(CHOSEN, column, key, meaning.unit or unit_of(cell))]
            is_data |= field == "bytes" and text.isdecimal() and cell.isdecimal()
    taken = {heading.column for headings in chosen.values() for heading in headings}
    known = {} if is_data else header.candidates
    others = {field: [each for each in headings if each.column not in taken] for field, headings in known.items()}
    if is_data:  # a number stands where the size's heading would, so the table has no header
        header = header._replace(row=header.row - 1, cells=[str(column + 1) for column in range(width)])
    candidates = {field: headings for field, headings in (others | chosen).items() if headings}
    return header._replace(candidates=candidates, unfound=tuple(unfound), waived=tuple(waived))


def _field(name: str) -> tuple[str, Heading]:
    """A field may go by any of its headings, with a unit or without."""
    if found := recognised(str(name), 0, "traffic"):
        return found
    raise InputError(f"no column can be chosen for {shown(name)}; the fields are {listing(list(TRAFFIC.headings))}")


def _column(choice: str, cells: list[str]) -> int | None:
    key = heading_key(choice)
    if choice.isdecimal():
        return int(choice) - 1 if len(choice) < 9 and 1 <= int(choice) <= len(cells) else None
    exact = (column for column, cell in enumerate(cells) if cell == choice)
    alike = (column for column, cell in enumerate(cells) if key and heading_key(cell) == key)
    bare = (column for column, cell in enumerate(cells) if key and any(way.key == key for way in spellings(cell)))
    return next((column for matches in (exact, alike, bare) for column in matches), None)
