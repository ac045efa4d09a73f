"""How much a reader accepts. Each limit is checked before the memory that it guards is taken."""

from blockshop.model.errors import InputError

MAX_FILE_BYTES = 512 * 2**20
MAX_NESTING = 100
MAX_CELLS = 20_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_WORKBOOK_MEMORY = 2**30
MAX_UNROLLED_PACKETS = 1_000_000


def check_count(name: str, count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise InputError(f"{name}: past the limit of {limit:,} {noun}")
