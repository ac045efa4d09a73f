"""How much a reader accepts. Each limit is checked before the memory that it guards is taken."""

import re

from blockshop.model.errors import InputError

MAX_FILE_BYTES = 512 * 2**20
MAX_OWN_FILE_BYTES = 4096 * 2**20  # room for a plan of the most operations, with long names
MAX_NESTING = 100
MAX_CELLS = 20_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_WORKBOOK_MEMORY = 2**30

_OWN_JSON = re.compile(rb'\{\s{0,9}"format": ?"blockshop-')


def most_bytes(beginning: bytes) -> int:
    """The limit for a file that begins so. Our own JSON is read in short runs, and may be larger than any other."""
    return MAX_OWN_FILE_BYTES if _OWN_JSON.match(beginning) else MAX_FILE_BYTES


def check_count(name: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise InputError(f"{name}: past the limit of {limit:,} {noun}")


def check_lines(text: str, name: str, noun: str) -> None:
    """Refuse more lines than a table may have under its header."""
    if len(text) > MAX_ROWS:
        check_count(name, max(text.count(end) for end in "\n\r" if end == "\n" or end in text) - 1, MAX_ROWS, noun)
