"""Pictures of a result or a plan: the HTML page, charts for print, and displays for notebooks and terminals."""

from typing import TYPE_CHECKING

from blockshop.model.errors import InputError
from blockshop.report.figures import FIGURE_ENDINGS, require_matplotlib

if TYPE_CHECKING:
    from blockshop.model.result import Result
    from blockshop.network import Plan
    from blockshop.report.subject import Subject

__all__ = ["ENDINGS", "render"]

ENDINGS = (".html", *FIGURE_ENDINGS)


def render(item: "Result | Plan", ending: str) -> bytes:
    """The contents of an .html, .svg, .png or .pdf file that shows `item`."""
    from blockshop.report.subject import Subject

    if ending not in ENDINGS:
        raise InputError(f"a report is written as .html, .svg, .png or .pdf, not as {ending!r}")
    return draw(Subject.of(item), ending)


def draw(subject: "Subject", ending: str) -> bytes:
    """`render`, for a caller that has checked the schedule and the ending."""
    if ending == ".html":
        from blockshop.report.page import page_html

        return page_html(subject)
    require_matplotlib()
    from blockshop.report.gantt import gantt_bytes

    return gantt_bytes(subject, ending)
