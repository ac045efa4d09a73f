"""Matplotlib figures that need no pyplot, and so no screen and no global state."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without dates, the same figure always gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}
FIGURE_ENDINGS = tuple(_METADATA)

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # text stays text, which an editor can change and a reader can search
    "svg.hashsalt": "blockshop",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.usetex": False,
    "hatch.linewidth": 0.5,
    "savefig.bbox": "standard",
}


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError(
            'SVG, PNG and PDF charts need Matplotlib: run pip install ".[plot]" in the blockshop folder'
        ) from None


@contextmanager
def default_style(ending: str) -> Iterator[None]:
    """Matplotlib's own defaults, whatever the user's matplotlibrc or notebook has set."""
    require_matplotlib()
    import matplotlib.style

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        if ending == ".svg":  # the viewer draws the text, with its own fonts
            warnings.filterwarnings("ignore", message="Glyph .* missing from|Matplotlib currently does not support")
        yield


def new_figure(width: float = 7.0, height: float = 4.0, **options: Any) -> "Figure":
    """An empty figure of so many inches. The default width spans a two-column page."""
    require_matplotlib()
    from matplotlib.figure import Figure

    return Figure(**{"figsize": (width, height), "layout": "constrained", "facecolor": "white", **options})


def figure_bytes(figure: "Figure", ending: str, *, dpi: int = 300) -> bytes:
    """The contents of an .svg, .png or .pdf file."""
    if ending not in FIGURE_ENDINGS:
        raise InputError(f"a chart is written as .svg, .png or .pdf, not as {ending!r}")
    file = io.BytesIO()
    with default_style(ending):
        figure.savefig(file, format=ending[1:], dpi=dpi, metadata=_METADATA[ending])
    return file.getvalue()
