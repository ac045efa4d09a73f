"""The Gantt chart for print: as wide as a two-column page, and legible in grey."""

import textwrap
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from blockshop.report.figures import default_style, figure_bytes, new_figure
from blockshop.report.lettering import Lettering
from blockshop.report.palette import BOUND, INK
from blockshop.report.panel import BUSY_COLOUR, CUT_STYLE, RETUNING_STYLE, Panel
from blockshop.report.subject import Subject
from blockshop.report.summary import headline
from blockshop.report.timeline import Timeline

_WIDTH, _TALLEST_PANEL, _MARGINS, _CAPTION = 7.0, 4.0, 0.85, 0.24  # inches
_MOST_JOB_LANES = 16  # a lane for each job explains a small example, and is clutter in a large one
_SPLIT_STYLE: dict[str, Any] = {
    "marker": [(1, 1), (-1, 1), (1, -1), (1, 1)],
    "markersize": 4,
    "color": INK,
    "lw": 0,
    "mew": 0,
}
_KEY_STYLE: dict[str, Any] = {"frameon": False, "fontsize": 6.5, "borderaxespad": 0.2, "columnspacing": 1}
_BOUND_STYLE: dict[str, Any] = {"color": BOUND, "linestyle": (0, (4, 2)), "linewidth": 0.9}
_JOIN_STYLE: dict[str, Any] = {"color": BUSY_COLOUR, "linewidth": 1.2}


def gantt_bytes(subject: Subject, ending: str) -> bytes:
    with default_style(ending):
        figure = _chart(subject, subject.timeline, ending) if subject.timeline else _verdict(subject, ending)
        return figure_bytes(figure, ending)


def _chart(subject: Subject, timeline: Timeline, ending: str) -> Figure:

    charts = [(subject.words.machine, timeline.by_machine, 0.24)]
    if timeline.sources or len(timeline.job_ids) <= _MOST_JOB_LANES:
        charts.append((subject.transmitter_noun, timeline.by_transmitter, 0.17))
    heights = [min(max(len(lanes.names) * lane, 0.5), _TALLEST_PANEL) for _, lanes, lane in charts]
    figure = new_figure(_WIDTH, sum(heights) + _MARGINS)
    all_axes = figure.subplots(len(charts), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    lettering = Lettering([*timeline.job_ids, *timeline.machine_names, *timeline.by_transmitter.names], ending)
    scale = subject.clock.scale(subject.stretch.length)

    panels = []
    for axes, (noun, lanes, _), height in zip(all_axes, charts, heights, strict=True):
        panels.append(Panel(axes, timeline, lanes, scale, 72 * height / len(lanes.names)))
        panels[-1].name_lanes(lettering)
        _dress(axes, noun, subject, scale)
    _time_axis(all_axes[-1], subject, scale)
    figure.align_ylabels()

    # What fits inside a bar depends on how much room the names have left.
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 1 - _CAPTION / figure.get_figheight()))
    figure.draw_without_rendering()
    figure.set_layout_engine(None)  # or saving would draw every bar twice
    points_in_unit = 72 * _WIDTH * all_axes[0].get_position().width / all_axes[0].get_xlim()[1]
    for panel in panels:
        panel.draw(points_in_unit, lettering)
    _caption(figure, subject, panels)
    lettering.warn_of_missing_fonts()
    return figure


def _dress(axes: Axes, noun: str, subject: Subject, scale: float) -> None:
    axes.set_ylabel(noun.capitalize(), fontsize=8)
    if subject.bound is not None:
        axes.axvline(subject.bound * scale, zorder=2.5, **_BOUND_STYLE)
    for join in (0, subject.stretch.length * scale) if subject.stretch.wraps else ():
        axes.axvline(join, zorder=2.6, clip_on=False, **_JOIN_STYLE)
    axes.set_axisbelow(True)
    axes.grid(axis="x", color="#dfe3ea", linewidth=0.4)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_linewidth(0.5)
    axes.tick_params(labelsize=7, width=0.5, length=2.5)
    axes.tick_params(axis="y", length=0)


def _time_axis(axes: Axes, subject: Subject, scale: float) -> None:
    length = subject.stretch.length
    unit = subject.clock.unit(length)
    label = [
        "Time at the coupler" if subject.plan and subject.plan.delays else "Time",
        subject.epoch_note,
        unit and f"({unit})",
    ]
    opening = f": the first {subject.clock.text(length)} of the cycle" * bool(
        subject.streams and not subject.stretch.wraps
    )
    axes.set_xlabel(" ".join(filter(None, label)) + opening, fontsize=8)
    axes.set_xlim(0, 1.008 * length * scale)
    axes.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5, 10], integer=scale >= 1))
    axes.ticklabel_format(axis="x", scilimits=(-5, 8))
    axes.xaxis.get_offset_text().set_fontsize(7)


def _caption(figure: Figure, subject: Subject, panels: list[Panel]) -> None:
    """One line above the chart: the verdict on the left, and the key on the right."""
    verdict, height = headline(subject), 1 - _CAPTION / 2 / figure.get_figheight()
    choice = subject.plan and subject.plan.notes.typed.assignment
    scope = f" for {'every' if choice and choice.conclusive else 'this'} assignment"
    scope *= subject.plan is not None and verdict.badge == "Optimal"
    title = f"{verdict.lead} {verdict.figure}, {verdict.badge.lower()}{scope}"
    figure.text(0.008, height, title, fontsize=7.5, va="center", parse_math=False)
    key: dict[str, Artist] = {}
    if any(panel.shows_shades for panel in panels):
        key["Darker is busier"] = Patch(facecolor=BUSY_COLOUR)
    if any(panel.shows_splits for panel in panels):
        key[f"Split {subject.words.job}"] = Line2D([], [], **_SPLIT_STYLE)
    pauses = zip((subject.words.switching, "retuning"), panels, strict=False)
    if names := [name for name, panel in pauses if panel.shows_pauses]:
        key[" or ".join(names).capitalize()] = Patch(**RETUNING_STYLE)
    if any(panel.shows_cuts for panel in panels):
        key["Runs on"] = Line2D([], [], **CUT_STYLE)
    if subject.stretch.wraps:
        key["Join of the cycle"] = Line2D([], [], **_JOIN_STYLE)
    if subject.bound is not None:
        key[f"Bound {subject.clock.text(subject.bound)}"] = Line2D([], [], **_BOUND_STYLE)
    if key:
        figure.legend(key.values(), key, loc="center right", bbox_to_anchor=(1, height), ncols=len(key), **_KEY_STYLE)


def _verdict(subject: Subject, ending: str) -> Figure:
    """With no block to draw, the picture says why."""

    verdict = headline(subject)
    lettering = Lettering([verdict.reason], ending)
    lines = textwrap.wrap(lettering.drawable(verdict.reason), 105, max_lines=12)
    height = 0.55 + 0.16 * len(lines)
    figure = new_figure(_WIDTH, height, layout=None)
    figure.text(0.02, 1 - 0.12 / height, f"{verdict.lead} {verdict.figure}".strip(), va="top", fontsize=11)
    figure.text(0.02, 1 - 0.4 / height, "\n".join(lines), va="top", linespacing=1.4, **lettering.style(8))
    lettering.warn_of_missing_fonts()
    return figure
