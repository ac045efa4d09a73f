"""The HTML page: one file, with its styles, script and data inside it."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from blockshop.model.text import counted
from blockshop.report.loads import load_tables
from blockshop.report.page_data import page_data
from blockshop.report.palette import COLOURS
from blockshop.report.subject import Subject
from blockshop.report.summary import cycle_text, headline, record
from blockshop.report.tables import sortable_tables
from blockshop.report.tiles import tiles
from blockshop.report.timeline import Timeline

_STYLES = ("theme.css", "summary.css", "tables.css", "timeline.css", "controls.css", "details.css", "media.css")
# These are joined into one module, so each may use the names that those before it declare.
_TIMELINE_SCRIPTS = (
    "elements.js",
    "schedule.js",
    "clock.js",
    "state.js",
    "painter.js",
    "chart.js",
    "ruler.js",
    "details.js",
    "search.js",
    "gestures.js",
    "keyboard.js",
    "main.js",
    "tables.js",
)
_DATA = "<the data>"  # no name can be mistaken for this, since the template escapes them


def page_html(subject: Subject, *, embedded: bool = False) -> bytes:
    """The whole report, or if `embedded`, only its timeline."""
    timeline = subject.timeline
    script = _assets("theme.js", *(_TIMELINE_SCRIPTS if timeline else ()))
    page = _template().render(
        style=_assets(*_STYLES),
        script=script,
        # The page's policy lets this script run and nothing else, and forbids all use of the network.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        embedded=embedded,
        colours=COLOURS,
        words=subject.words,
        headline=headline(subject),
        tiles=[] if embedded else tiles(subject),
        load_tables=[] if embedded else load_tables(subject),
        tables=[] if embedded else sortable_tables(subject),
        record={} if embedded else record(subject),
        timeline=timeline and _timeline_fields(subject, timeline),
    )
    # The data may be tens of megabytes, which as part of the text would be copied and widened several times.
    before, _, after = page.rpartition(_DATA)
    return b"".join([before.encode(), page_data(subject, timeline) if timeline else b"", after.encode()])


def _timeline_fields(subject: Subject, timeline: Timeline) -> dict[str, Any]:
    words, noun = subject.words, subject.transmitter_noun
    packet = "stream" if subject.streams else "packet"
    sought = f"{packet}, sender or receiver" if subject.plan else "job or source" if timeline.sources else "job"
    transmitter_note = counted(len(timeline.by_transmitter.names), noun)
    if not timeline.sources:
        transmitter_note += ", in order of first start"
    paused = (("retuning", timeline.by_transmitter), (words.switching, timeline.by_machine))
    return {
        "data": _DATA,
        "search_prompt": f"Find a {sought}",
        "machine_note": ", ".join(filter(None, [counted(len(timeline.machine_names), words.machine), *_span(subject)])),
        "transmitter_noun": noun,
        "transmitter_note": transmitter_note,
        "colour_noun": noun if timeline.coloured_by_transmitter else words.job,
        "has_splits": timeline.schedule.splits > 0,
        "pauses": " or ".join(name for name, lanes in paused if lanes.pausing.any()),
        "has_bound": subject.bound is not None,
        "wraps": timeline.stretch.wraps,
        "has_cuts": timeline.runs_on.any(),
    }


def _span(subject: Subject) -> list[str]:
    """What the time axis is, where that needs saying."""
    is_opening = subject.streams and not subject.stretch.wraps
    return [
        f"in the first {subject.clock.text(subject.stretch.length)} of a cycle of {cycle_text(subject)}"
        if is_opening
        else "",
        subject.epoch_note and f"with times {subject.epoch_note}",
        "timed at the coupler" if subject.plan and subject.plan.delays else "",
    ]


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_assets("page.html.jinja"))


def _assets(*names: str) -> str:
    return "\n".join((files("blockshop.report") / "assets" / name).read_text(encoding="utf-8") for name in names)
