import re
from pathlib import Path

from blockshop.formats import limits
from blockshop.formats.detect import parse
from blockshop.formats.tables.headers.headings import recognised
from blockshop.model.validation import MAX_OPERATIONS
from blockshop.network.streams import MAX_UNROLLED_PACKETS

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r'```(?:json|csv|text)(?: title="(\w+).*)?\n((?s:.*?))```', PAGE)


def test_every_example_is_read_as_the_kind_it_shows():
    readable = [(title or None, text) for title, text in EXAMPLES if "{}" not in text and title != "netz"]
    kinds = [type(parse(text.encode(), "example", kind, None)).__name__ for kind, text in readable]
    assert kinds == [
        "Instance",
        "Result",
        *["Instance"] * 3,
        "Result",
        "dict",
        "dict",
        *["Traffic"] * 7,
        *["Instance"] * 3,
    ]


def test_every_heading_of_traffic_that_it_lists_is_known():
    rows = re.findall(
        r"^\| `(\w+)` \| (.*?) \|", PAGE.partition("## Traffic")[2].partition("For any other")[0], re.MULTILINE
    )
    assert len(rows) == 8
    for field, headings in rows:
        assert {recognised(heading, 0, "traffic")[0] for heading in re.findall("`(.*?)`", headings)} == {field}


def test_the_limits_are_the_stated_ones():
    stated = PAGE.partition("## Limits")[2]
    for count in MAX_OPERATIONS, MAX_UNROLLED_PACKETS, limits.MAX_CELLS, limits.MAX_COLUMNS, limits.MAX_NESTING:
        assert f" {count:,} " in stated
    for size in limits.MAX_FILE_BYTES, limits.MAX_OWN_FILE_BYTES, limits.MAX_UNPACKED_BYTES:
        assert f" {size >> 20} MiB " in stated
