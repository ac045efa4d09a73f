"""Fonts for users' names in a Matplotlib chart, in whatever script they are written."""

import warnings
from collections.abc import Iterable
from typing import Any

from matplotlib import font_manager
from matplotlib.textpath import text_to_path

from blockshop.model.errors import BlockshopWarning
from blockshop.model.text import listing

_BUNDLED = "DejaVu Sans"


class Lettering:
    """The installed fonts that `names` need between them.

    An SVG leaves drawing to the viewer. In a PNG or a PDF, a character that no font has is spelt as its code.
    """

    def __init__(self, names: Iterable[str], ending: str) -> None:
        self.families = [_BUNDLED]
        lacking = set().union(*names) - _characters(font_manager.findfont(_BUNDLED))
        for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: entry.name) if lacking else ():
            if entry.name not in self.families and _is_text_face(entry) and lacking & _characters(entry.fname):
                self.families.append(entry.name)
                lacking -= _characters(entry.fname)
        self._lacking = {} if ending == ".svg" else {ord(letter): f"<U+{ord(letter):04X}>" for letter in lacking}
        self._widths: dict[str, float] = {}
        self._spelt_out: set[str] = set()
        self.families.append("sans-serif")

    def style(self, size: float) -> dict[str, Any]:
        """Text properties under which `$` is a dollar sign."""
        return {"fontfamily": self.families, "fontsize": size, "parse_math": False}

    def drawable(self, name: str) -> str:
        spelt = name.translate(self._lacking)
        if spelt != name:
            self._spelt_out.add(name)
        return spelt

    def points(self, text: str) -> float:
        """How wide `text` is at a size of one point. Laying out each label would be slow, so kerning is left out."""
        for letter in set(text) - self._widths.keys():
            font = font_manager.FontProperties(family=self.families, size=1)
            self._widths[letter] = text_to_path.get_text_width_height_descent(letter, font, ismath=False)[0]
        return sum(self._widths[letter] for letter in text)

    def warn_of_missing_fonts(self) -> None:
        if self._spelt_out:
            warnings.warn(
                f"no installed font can draw {listing(sorted(self._spelt_out), most=3)}, so the chart has character "
                "codes instead; install a font for that script, or write .svg or .html",
                BlockshopWarning,
                stacklevel=2,
            )


def _is_text_face(entry: font_manager.FontEntry) -> bool:
    """Last Resort claims every character, and draws a box for each."""
    return entry.style == "normal" and entry.weight in (400, "normal") and "Last" not in entry.name


def _characters(path: str) -> set[str]:
    try:
        return set(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError):  # Matplotlib's list outlives fonts that are removed, and has some it cannot open
        return set()
