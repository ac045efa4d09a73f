"""Names in cells: how any name is written so that it reads back unchanged, and stays text in a spreadsheet."""

import json
import re
import unicodedata
from collections.abc import Sequence

from blockshop.formats.problems import shown
from blockshop.model.errors import InputError

MISSING = frozenset({"-", "–", "—", "n/a", "na", "<na>", "nan", "none", "null"})
"""What people and programs write, in lower case, for a value that is not there."""

WHOLE_FLOAT = re.compile(r"(0|[1-9][0-9]*)[.,](?!000$)0+")  # but 1,000 may be a thousand
WORD_AND_NUMBER = re.compile(r"(?P<word>[^\W\d]{2,}) (?:\d+|[A-Z])")  # such as `Machine 1`, which looks like one name
DATE_MARK = "#date "
UNCALCULATED = "#UNCALCULATED!"

_NOT_A_NAME = re.compile(rf"#(?:[A-Z]{{3,}}[!?]|DIV/0!|N/A)|Err:[0-9]{{3}}|{DATE_MARK}.*")
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\xa0\u200b\ufeff]")
_LIST_SYNTAX = re.compile(r"""[\s,;|，；、'"\[\](){}]""")


def shielded(text: str) -> str:
    """`text` behind an apostrophe, if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unshielded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def name_cell(name: str) -> str:
    """The name itself, or a JSON string if reading would tidy it into another."""
    return _literal(name) if _is_fragile(name) else name


def list_cell(names: Sequence[str], *, bracketed: bool = False) -> str:
    """Names between spaces, or a JSON list if that would not read back as them."""
    spaced = " ".join(names)
    if bracketed or any(map(_needs_brackets, names)) or WORD_AND_NUMBER.fullmatch(spaced):
        return f"[{', '.join(map(_literal, names))}]"
    return spaced


def spaces_suffice(names: Sequence[str]) -> bool:
    """Whether every list of these names reads back when it is written with spaces alone."""
    has_word = any(WORD_AND_NUMBER.fullmatch(f"{name} 1") for name in names)
    has_number = any(WORD_AND_NUMBER.fullmatch(f"Machine {name}") for name in names)
    return not (has_word and has_number) and are_bare(names)


def are_bare(names: Sequence[str]) -> bool:
    """Whether each of these names stands in a list as it is."""
    return not any(map(_needs_brackets, names))


def _needs_brackets(name: str) -> bool:
    return _is_fragile(name) or _LIST_SYNTAX.search(name) is not None


def read_name(cell: str, *, whole_floats: bool = True) -> str:
    """The name in a cell. With `whole_floats`, 1.0 is the name 1, as it was before a program made it a number."""
    if cell.startswith('"') and (name := read_literal(cell)):
        return name
    refuse_spreadsheet_fault(cell)
    if whole_floats and (match := WHOLE_FLOAT.fullmatch(cell)):
        return match[1]
    return unicodedata.normalize("NFC", unshielded(cell)).replace("\xa0", " ")


def refuse_spreadsheet_fault(cell: str) -> None:
    if cell.startswith(DATE_MARK):
        raise InputError(f"{shown(cell.removeprefix(DATE_MARK))} is a date or clock time; format the cell as text")
    if cell == UNCALCULATED:
        raise InputError("the formula was never calculated; open the workbook in a spreadsheet and save it")
    if _NOT_A_NAME.fullmatch(cell):
        raise InputError(f"{shown(cell)} is the result of a formula that failed")


def read_literal(text: str) -> str | None:
    """The value of `text` if it is a JSON string."""
    try:
        name: str = json.loads(text, strict=False)
        name.encode()
    except ValueError:
        return None
    return name


def _is_fragile(name: str) -> bool:
    if name.isascii() and name.isalnum():
        return name.lower() in MISSING
    return bool(
        name != name.strip()
        or name.startswith(('"', "[", "{"))
        or name.lower() in MISSING
        or _INVISIBLE.search(name)
        or WHOLE_FLOAT.fullmatch(name)
        or _NOT_A_NAME.fullmatch(name)
        or not unicodedata.is_normalized("NFC", name)
    )


def _literal(name: str) -> str:
    if name.isalnum():
        return f'"{name}"'
    return _INVISIBLE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(name, ensure_ascii=False))
