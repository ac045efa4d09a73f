"""Split cells into names. A space separates names, unless the rest of the column shows that it belongs to them."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain

from blockshop.formats.problems import shown
from blockshop.formats.tables.name_columns import are_tidy
from blockshop.formats.tables.names import MISSING, WORD_AND_NUMBER, read_literal, refuse_spreadsheet_fault, unshielded
from blockshop.model.errors import InputError

SEPARATORS = ";；|,，、\n\r"  # where a cell has several, the first of these separates; so does any line break

_BRACKETS = {"[": "]", "(": ")", "{": "}"}
_SYNTAX = re.compile(r"""[\n\r;|,'"\[\](){}]""")
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_ITEM = re.compile(rf"""[\s,;|]*+(?:(?P<quoted>{_QUOTED})(?![^\s,;|])|(?P<bare>[^,;|"'][^,;|]*+)|\Z)""")
_NUMPY_SCALAR = re.compile(rf"""\bnp\.\w{{1,12}}\(([^()]{{1,200}})\)|{_QUOTED}|["'](?s:.*)""")
_PYTHON_ONLY = re.compile(r"""\\x(?P<code>[0-9a-f]{2})|\\.|\"""")
_CODE = re.compile(r"[^\W\d]*\d+|[A-Z]")
_OPENS_QUOTE = re.compile(r"""(?:^|[,;|]\s?)["']""")
_SPACE = re.compile(r"\s")
_ONE_NAME = "{} was read as one name; if it is several, put semicolons between them"


class Splitter:
    """Splits the cells of one column. `guess` tells of the first space that could have been read either way."""

    def __init__(self, cells: Sequence[str], tidy: Callable[[str], str], known: Iterable[str]) -> None:
        self.guess = ""
        self._tidy = tidy
        self._clear: dict[str, tuple[str, ...]] = {}
        self._spaced: dict[str, str] = {}
        text = " ".join(cells)
        self._known = set(known)
        self._is_plain = are_tidy(text) and not _SYNTAX.search(text) and not any(map(_SPACE.search, self._known))
        self._known.update(cell for cell in cells if not _SPACE.search(cell))
        self._numbered = _are_words_and_numbers(filter(_SPACE.search, cells), self._known)
        for cell in () if self._is_plain else cells:
            with suppress(InputError):  # `split` meets it again
                self._sort(cell)
        self._known.update(chain.from_iterable(self._clear.values()))
        self._shapes = set() if self._is_plain else set(map(_shape, self._known))
        self._names_have_spaces = any(" " in shape for shape in self._shapes)
        self._has_separators = any(len(names) > 1 for names in self._clear.values())
        if self._names_have_spaces and '"' not in text and "'" not in text:
            self._doubt_names_like_lists()

    def split(self, cell: str) -> tuple[str, ...]:
        if cell.lower() in MISSING:
            return ()
        if self._is_plain and not self._numbered:
            return tuple(cell.split())
        if cell not in self._clear and cell not in self._spaced:
            self._sort(cell)
        return self._clear[cell] if cell in self._clear else self._split_at_spaces(self._spaced[cell])

    def _doubt_names_like_lists(self) -> None:
        """In `M1 M2;M3` the semicolon makes `M1 M2` one name, which is seldom meant."""
        for name in chain.from_iterable(self._clear.values()):
            words = name.split()
            if len(words) > 1 and (self._known.issuperset(words) or all(map(_CODE.fullmatch, words))):
                self.guess = _ONE_NAME.format(shown(name))
                return

    def _sort(self, cell: str) -> None:
        """Split a cell if its own punctuation says how, and otherwise put it by."""
        refuse_spreadsheet_fault(cell)
        text = _unbracketed(unshielded(cell))
        if "np." in text:
            text = _NUMPY_SCALAR.sub(lambda match: match[1] or match[0], text)
        if _OPENS_QUOTE.search(text) and (names := self._quoted_items(text)) is not None:
            self._clear[cell] = names
        elif separator := next((mark for mark in SEPARATORS if mark in text), None):
            items = (item.strip() for line in text.splitlines() for item in line.split(separator))
            self._clear[cell] = tuple(self._tidy(item) for item in items if item)
        elif _SPACE.search(text):
            self._spaced[cell] = text
        else:
            self._clear[cell] = (self._tidy(text),) if text else ()

    def _quoted_items(self, text: str) -> tuple[str, ...] | None:
        """The items of a list as Python or JSON writes it, or None if its quotes are just apostrophes."""
        names, position = [], 0
        while match := _ITEM.match(text, position):
            if match["quoted"]:
                if not (name := _unquoted(match["quoted"])):
                    raise InputError(f"the list {shown(text)} has an item that is not a name")
                names.append(name)
            elif match["bare"]:
                names.append(self._tidy(match["bare"].strip()))
            else:
                return tuple(names)
            position = match.end()
        return None

    def _split_at_spaces(self, text: str) -> tuple[str, ...]:
        whole, words = self._tidy(text), tuple(map(self._tidy, text.split()))
        if whole in self._known:
            return (whole,)
        if self._known.issuperset(words):
            return words
        if _shape(whole) in self._shapes:
            return (whole,)
        if self._numbered:
            is_list = False
        elif not (self._has_separators or self._names_have_spaces) or self._shapes.issuperset(map(_shape, words)):
            return words
        else:
            is_list = all(map(_CODE.fullmatch, words)) or not (self._names_have_spaces or self._known.isdisjoint(words))
        self.guess = self.guess or (
            f"{shown(text)} was read as {len(words)} names; if it is one, put a semicolon after it"
            if is_list
            else _ONE_NAME.format(shown(text))
        )
        return words if is_list else (whole,)


def _are_words_and_numbers(cells: Iterable[str], known: set[str]) -> bool:
    """Whether every cell with a space is like `Machine 1`, and that first word is never a name by itself."""
    found = False
    for cell in cells:
        if not (match := WORD_AND_NUMBER.fullmatch(cell)) or match["word"] in known:
            return False
        found = True
    return found


def _shape(name: str) -> str:
    """What `Link 1` and `Link 12` have in common, or `A` and `B`."""
    return re.sub(r"\b[A-Z]\b", "A", re.sub(r"\d+", "0", name))


def _unbracketed(text: str) -> str:
    if not text or text[0] not in _BRACKETS:
        return text
    if text[-1] == _BRACKETS[text[0]]:
        return text[1:-1].strip()
    if _BRACKETS[text[0]] not in text:
        raise InputError(f"the list {shown(text)} is never closed")
    return text


def _unquoted(item: str) -> str | None:
    if "\\" not in item:
        return item[1:-1]

    def as_json(match: re.Match[str]) -> str:
        return f"\\u00{match['code']}" if match["code"] else {"\\'": "'", '"': '\\"'}.get(match[0], match[0])

    return read_literal(f'"{_PYTHON_ONLY.sub(as_json, item[1:-1])}"')
