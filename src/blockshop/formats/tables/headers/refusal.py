"""Whether a header will do, and if not, an error that speaks of the kind of table that was wanted."""

from collections.abc import Sequence

from blockshop.formats.problems import shown
from blockshop.formats.request import Request
from blockshop.formats.tables.headers.header import Header, Row
from blockshop.formats.tables.headers.layouts import JOBS, LAYOUT_OF, SCHEDULE, TIMETABLE, TRAFFIC
from blockshop.formats.tables.headers.search import ROWS_SEARCHED, find_header
from blockshop.model.errors import InputError
from blockshop.model.text import listing

_ADVICE = {
    "traffic": "; `plan` turns traffic into a schedule",
    "timetable": "; it is for loading into nodes, and only the plan's JSON is read back",
}


def fits(header: Header | None, request: Request) -> bool:
    if header is None or not header.is_usable:
        return False
    return header.layout.kind == request.kind if request.kind else header.layout in (JOBS, TRAFFIC, SCHEDULE)


def refusal(name: str, tops: Sequence[Sequence[Row]], request: Request) -> InputError:
    """`tops` are the input's first rows, in each way that they could be cut into cells."""
    wanted = [LAYOUT_OF[request.kind]] if request.kind else [JOBS, TRAFFIC]
    best = _best([find_header(top, request) for top in tops], request)
    nearest = _best([find_header(top, request, only=layout.kind) for top in tops for layout in wanted], request)
    other = best.layout if best and best.merit(request.kind)[0] else None
    if other is not None:
        found = 0 if nearest is None else len(nearest.layout.required) - len(nearest.missing)
        if found < 2 or other in (SCHEDULE, TIMETABLE):
            kinds = " or ".join(layout.description for layout in wanted)
            return InputError(f"{name}: this is {other.description}, not {kinds}{_ADVICE.get(other.kind, '')}")
    if nearest is not None:
        return nearest.refusal(name, f", as {other.description} might" if other else "")

    needs = "; ".join(f"{layout.description} needs the columns {listing(layout.required)}" for layout in wanted)
    rows = [row for top in tops for row in top[:10]]
    lines = [f"{name}: found no header in the first {ROWS_SEARCHED} rows; {needs}"]
    if rows:
        number, cells = max(rows, key=lambda row: (_width(row, tops), -row[0]))
        lines.append(
            f"{name}, row {number}: this has {listing([shown(cell) for cell in cells if cell.strip()], most=40)}"
        )
    if TRAFFIC in wanted:
        lines.append(f"{name}: say which column is which by heading or number, as in --column bytes=Groesse or bytes=3")
    return InputError("\n".join(lines))


def _best(headers: Sequence[Header | None], request: Request) -> Header | None:
    return max(filter(None, headers), key=lambda header: header.merit(request.kind), default=None)


def _width(row: Row, tops: Sequence[Sequence[Row]]) -> int:
    """A title has many words, but only a header has as many cells as the rows under it."""
    top = next(top for top in tops if row in top)
    return min(sum(map(bool, row[1])), len(top[-1][1]))
