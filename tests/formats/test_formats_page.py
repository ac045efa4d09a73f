import re
from pathlib import Path

import pytest

from blockshop.formats import limits
from blockshop.formats.detect import parse
from blockshop.model.validation import MAX_OPERATIONS

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = [text for text in re.findall(r"```(?:json|csv|text)\n(.*?)```", PAGE, re.DOTALL) if "{}" not in text]


@pytest.mark.filterwarnings("ignore:.*jitter")
def test_every_example_is_read_as_the_kind_it_shows():
    kinds = [
        type(parse(text.encode(), "example", "receivers" if text.startswith("node") else None, None)).__name__
        for text in EXAMPLES
    ]
    assert kinds == ["Instance", "Result", *["Instance"] * 3, "Traffic", "Traffic", "dict", "Result", *["Instance"] * 3]


def test_the_limits_are_the_stated_ones():
    stated = PAGE.partition("## Limits")[2]
    for count in MAX_OPERATIONS, limits.MAX_UNROLLED_PACKETS, limits.MAX_CELLS, limits.MAX_COLUMNS, limits.MAX_NESTING:
        assert f" {count:,} " in stated
    for size in limits.MAX_FILE_BYTES, limits.MAX_UNPACKED_BYTES:
        assert f" {size >> 20} MiB " in stated
