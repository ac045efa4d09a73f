"""`--column`, which every command that reads traffic takes."""

from typing import Annotated

import typer

from blockshop.model.errors import InputError

Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="FIELD=HEADING",
        help="Which column of a traffic table holds a field, as in bytes=Groesse or period_ms=Zyklus. Repeat for more.",
    ),
]


def parsed(choices: list[str] | None) -> dict[str, str]:
    """The option as `read_traffic` takes it for `columns`."""
    columns: dict[str, str] = {}
    for choice in choices or ():
        field, equals, heading = choice.partition("=")
        if not equals:
            raise InputError(f"--column takes a field and a heading, as in --column bytes=Groesse, not {choice!r}")
        if columns.setdefault(field, heading) != heading:
            raise InputError(f"--column {field} is given twice")
    return columns
