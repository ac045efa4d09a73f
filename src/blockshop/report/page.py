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
from blockshop.report.summary import headline, record, tiles
from blockshop.report.timeline import Timeline

_STYLES = ("theme.css", "summary.css", "timeline.css", "controls.css", "details.css", "media.css")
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
)


def page_html(subject: Subject, *, embedded: bool = False) -> str:
    """The whole report, or if `embedded`, only its timeline."""
    timeline = subject.timeline
    script = _assets("theme.js", *(_TIMELINE_SCRIPTS if timeline else ()))
    return _template().render(
        style=_assets(*_STYLES),
        script=script,
        # The page's policy lets this script run and nothing else, and forbids all use of the network.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        embedded=embedded,
        colours=COLOURS,
        words=subject.words,
        status=subject.result.status,
        headline=headline(subject),
        tiles=[] if embedded else tiles(subject),
        load_tables=[] if embedded else load_tables(subject),
        record={} if embedded else record(subject),
        timeline=timeline and _timeline_fields(subject, timeline),
    )


def _timeline_fields(subject: Subject, timeline: Timeline) -> dict[str, Any]:
    words, noun = subject.words, subject.transmitter_noun
    sought = "packet, sender or receiver" if subject.plan else "job or source" if timeline.sources else "job"
    transmitter_note = counted(len(timeline.by_transmitter.names), noun)
    if not timeline.sources:
        transmitter_note += ", in order of first start"
    return {
        "data": page_data(subject, timeline),
        "search_prompt": f"Find a {sought}",
        "machine_note": counted(len(timeline.machine_names), words.machine),
        "transmitter_noun": noun,
        "transmitter_note": transmitter_note,
        "colour_noun": noun if timeline.coloured_by_transmitter else words.job,
        "has_splits": timeline.schedule.splits > 0,
        "has_retuning": timeline.retuning_time.any(),
    }


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_assets("page.html.jinja"))


def _assets(*names: str) -> str:
    return "\n".join((files("blockshop.report") / "assets" / name).read_text(encoding="utf-8") for name in names)
