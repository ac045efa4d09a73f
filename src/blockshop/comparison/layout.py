"""Tables as plain text."""

from collections.abc import Sequence

from blockshop.model.text import printable

NOTHING = "-"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns. One whose heading begins with `>` is set to the right."""
    lines = [[heading.removeprefix(">") for heading in header], *([printable(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligners = [str.rjust if heading.startswith(">") else str.ljust for heading in header]
    return "\n".join(
        "  ".join(align(cell, width) for align, cell, width in zip(aligners, line, widths, strict=True)).rstrip()
        for line in lines
    )
