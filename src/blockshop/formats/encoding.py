"""Bytes to text: Unicode with or without a mark, or else a legacy code page."""

import codecs
import re
import unicodedata
from collections import Counter
from itertools import pairwise

from blockshop.formats.problems import shown, warn
from blockshop.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins like the UTF-16 mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)] + ["gbk"]
_SAMPLE = 2**16
_NOT_TEXT = re.compile(r"[\x00-\x06]")


def decode(data: bytes, name: str) -> str:
    """The text of a file. A code page can only be guessed, so that comes with a warning."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_wide(data)
    if encoding is None and (zero := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, zero) + 1
        raise _binary(f"{name}, line {line}", "a NUL byte")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        # Characters that are valid UTF-8 hardly arise by chance: with them, this is UTF-8 that was damaged.
        if encoding is not None or _is_mostly_utf8(data, error.start):
            line = data.count(b"\n", 0, error.start) + 1
            label = (encoding or "utf-8").removesuffix("-sig").upper()
            raise InputError(
                f"{name}, line {line}: the text is {label}, but is damaged here; save it again as UTF-8"
            ) from None
        text = _decode_code_page(data, error.start, name)
    if "\0" in text:
        raise _binary(name, "a NUL character")
    return text.lstrip("\ufeff").rstrip("\x1a")  # a doubled mark; the end-of-file character of DOS


def as_utf8(data: bytes, name: str) -> bytes:
    """The file in UTF-8 without a mark. Plain ASCII is not copied."""
    if data.isascii() and b"\0" not in data:
        return data.rstrip(b"\x1a")
    return decode(data, name).encode()


def _binary(place: str, sign: str) -> InputError:
    return InputError(f"{place}: {sign}, so this is damaged or is not text; save it as CSV, xlsx, ods or JSON")


def _unmarked_wide(data: bytes) -> str | None:
    """Digits, separators and line ends leave zeros in one half of each UTF-16 unit."""
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 5 * high.count(0) > len(high) and high.count(0) > 4 * low.count(0):
            return encoding
    return None


def _is_mostly_utf8(data: bytes, fault: int) -> bool:
    sample = data[max(0, fault - _SAMPLE) : fault + _SAMPLE].decode(errors="replace")
    damaged = sample.count("\ufffd")
    return len(sample) - len(sample.encode("ascii", "ignore")) - damaged >= 2 * damaged


def _decode_code_page(data: bytes, first: int, name: str) -> str:
    begin = max(0, first - 40)
    sample = b" ".join(
        word for word in re.split(rb"[\s,;\"]+", data[begin : begin + _SAMPLE])[:-1] if not word.isascii()
    )
    for encoding in _likely_code_pages(sample or data[begin : begin + _SAMPLE]):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if _NOT_TEXT.search(text):
            break
        example = re.search(r"\w{0,20}[^\x00-\x7f]+\w*", text[begin : begin + 200])
        warn(
            name,
            f"not UTF-8, so read as code page {encoding}; "
            f"if {shown(example[0] if example else '')} looks wrong, save the file as UTF-8",
        )
        return text
    raise _binary(name, "bytes of no known encoding")


def _likely_code_pages(sample: bytes) -> list[str]:
    """A few names are too little for statistics, so Western text is recognised first, by its lone accents."""
    western = sample.decode("cp1252", "replace")
    letters = sum(character.isascii() and character.isalpha() for character in western)
    foreign = [character for character in western if not character.isascii()]
    if len(foreign) <= 2 * letters and not _odd_signs(western) and not re.search(r"[^\x00-\x7f]{3}", western):
        return _CODE_PAGES
    from charset_normalizer import from_bytes

    matches = sorted(from_bytes(sample, cp_isolation=_CODE_PAGES), key=lambda match: _oddity(str(match)))
    return [match.encoding for match in matches] + _CODE_PAGES


def _oddity(text: str) -> int:
    """The wrong code page tends to mix scripts and letter cases, and to give signs in place of letters."""
    names = (unicodedata.name(character, "?").split()[0] for character in text if not character.isascii())
    scripts = Counter("CJK" if name.startswith(("HIRAGANA", "KATAKANA")) else name for name in names)
    strangers = scripts.total() - max(scripts.values(), default=0)
    capitals_inside = sum(first.islower() and second.isupper() for first, second in pairwise(text))
    return strangers + capitals_inside + scripts["HALFWIDTH"] + _odd_signs(text)


def _odd_signs(text: str) -> int:
    """How many characters are unlikely in a table, and so suggest the wrong code page."""
    return len(re.findall(r"[^\w\x00-\x7f\xa0°€–—‘’“”…×·]|[¹²³¼½¾]", text))
