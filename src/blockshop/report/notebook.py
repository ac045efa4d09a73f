"""How results and plans show themselves in a notebook: the summary, and the page's timeline in a frame."""

from html import escape

from blockshop.model.result import Result
from blockshop.network import Plan
from blockshop.report.page import page_html
from blockshop.report.page_data import chart_sizes
from blockshop.report.subject import Subject

MOST_OPERATIONS = 50_000  # a notebook saves every output, so a larger chart would weigh on it for good
_AROUND_THE_CHARTS = 220  # pixels for the toolbar, axis, headings and legend


def result_html(result: Result) -> str:
    return _display(result)


def plan_html(plan: Plan) -> str:
    return _display(plan)


def _display(item: Result | Plan) -> str:
    # Notebooks look for mathematics between dollar signs everywhere but in <pre>.
    summary = f"<pre>{escape(item.summary())}</pre>"
    subject = Subject.of(item)
    if subject.timeline is None:
        return summary
    if len(subject.timeline.machine) > MOST_OPERATIONS:
        advice = 'Too large to keep in a notebook: <code>blockshop.write(…, "report.html")</code> draws it.'
        return f"{summary}<p>{advice}</p>"
    height = _AROUND_THE_CHARTS + sum(size.height for size in chart_sizes(subject, subject.timeline))
    # The frame keeps the page's styles, ids and keys apart from the notebook's and from other outputs'.
    return (
        f'{summary}<iframe title="{subject.words.title}" sandbox="allow-scripts" '
        f'style="width: 100%; height: {height}px; border: 0" '
        f'srcdoc="{escape(page_html(subject, embedded=True).decode())}"></iframe>'
    )
