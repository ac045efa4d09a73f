"""One panel of a printed Gantt chart: lanes of bars on a Matplotlib axes."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from blockshop.report.lettering import Lettering
from blockshop.report.palette import COLOURS, INK
from blockshop.report.timeline import Lanes, Timeline

Floats: TypeAlias = NDArray[np.floating[Any]]

RETUNING_STYLE: dict[str, Any] = {"facecolor": "none", "edgecolor": "#586377", "hatch": "////////", "linewidth": 0}
CUT_STYLE: dict[str, Any] = {"marker": ">", "markersize": 4, "color": INK, "lw": 0, "mew": 0}
BUSY_COLOUR = "#2b5ea7"

_MOST_BARS, _MOST_IN_A_LANE = 20_000, 400  # more would be thinner than ink, and make every lane look full
_MOST_ROWS, _COLUMNS = 600, 450
_NAME_SIZE, _SMALLEST_NAME, _LABEL_SIZE = 7.0, 4.5, 5.5  # points
_LONGEST_NAME = 24
_HALF_BAR = 0.4


class Panel:
    """`scale` turns ticks into the axis's unit, and `lane_points` is the height of a lane on paper.

    Once it is drawn, the `shows_` flags say what the chart's key has to explain.
    """

    def __init__(self, axes: Axes, timeline: Timeline, lanes: Lanes, scale: float, lane_points: float) -> None:
        self.axes, self.timeline, self.lanes, self.scale, self.lane_points = axes, timeline, lanes, scale, lane_points
        self.lane = lanes.lane
        self.left: Floats = timeline.start[lanes.block] * scale
        self.right: Floats = timeline.end[lanes.block] * scale
        self.roomy = lane_points >= 4
        self.shows_shades = self.shows_splits = self.shows_pauses = self.shows_cuts = False

    def name_lanes(self, lettering: Lettering) -> None:
        """Every lane, or where they are too thin for that, evenly spaced ones."""
        names = self.lanes.names
        size = min(self.lane_points, _NAME_SIZE) if self.lane_points >= _SMALLEST_NAME else _NAME_SIZE
        shown = range(0, len(names), int(np.ceil(size / self.lane_points)))
        labels = [_shortened(lettering.drawable(names[lane]), _LONGEST_NAME) for lane in shown]
        self.axes.set_yticks(shown, labels, **lettering.style(size))
        self.axes.set_ylim(len(names) - 0.45, -0.55)

    def draw(self, points_in_unit: float, lettering: Lettering) -> None:
        """Outlines, marks and labels go only where they leave a bar visible."""
        if len(self.lane) > _MOST_BARS or np.diff(self.lanes.first).max() > _MOST_IN_A_LANE:
            self._shades()
            return
        width = (self.right - self.left) * points_in_unit
        if self.lanes.pause * self.scale * points_in_unit >= 1:
            self._pauses()
        self._bars(outlined=(width >= 1.5) & self.roomy)
        self._split_marks(
            (self.timeline.is_split & ~self.timeline.runs_on)[self.lanes.block] & (width >= 3) & self.roomy,
            points_in_unit,
        )
        self._cut_marks(points_in_unit)
        if self.lane_points >= 1.4 * _LABEL_SIZE:
            self._labels(width, lettering)

    def _shades(self) -> None:
        """How busy each lane is over time, as an image whose size does not grow with the schedule."""
        count, end = len(self.lanes.names), float(self.right.max())
        rows = min(count, _MOST_ROWS)
        row = np.arange(count) * rows // count
        change, partial = np.zeros((2, rows, _COLUMNS + 1))
        for times, sign in (self.left, 1), (self.right, -1):
            fraction, column = np.modf(times / end * _COLUMNS)
            cell = row[self.lane], column.astype(np.int64)
            np.add.at(change, cell, sign)
            np.add.at(partial, cell, sign * fraction)
        busy = (change.cumsum(axis=1) - partial)[:, :-1] / np.bincount(row)[:, None]
        shades = LinearSegmentedColormap.from_list("busy", ["white", BUSY_COLOUR])
        box = (0, end, count - 0.5, -0.5)
        self.axes.imshow(
            busy, shades, vmin=0, vmax=busy.max(), extent=box, aspect="auto", interpolation="nearest", zorder=1
        )
        if self.roomy:
            self.axes.hlines(np.arange(count + 1) - 0.5, 0, end, "white", linewidth=self.lane_points / 5)
        self.shows_shades = True

    def _pauses(self) -> None:
        lane, start, end = self.timeline.pauses(self.lanes)
        shapes = _rectangles(start * self.scale, end * self.scale, lane, 0.75 * _HALF_BAR)
        if len(shapes):  # One path for all, because Matplotlib makes the hatching afresh for each path.
            self.axes.add_artist(PathPatch(Path.make_compound_path_from_polys(shapes), **RETUNING_STYLE))
            self.shows_pauses = True

    def _bars(self, outlined: NDArray[np.bool_]) -> None:
        colours = to_rgba_array(COLOURS)[self.timeline.colour[self.lanes.block]]
        shapes = _rectangles(self.left, self.right, self.lane, _HALF_BAR if self.roomy else 0.5)
        # An edge of its own colour keeps a bar that is thinner than a printer's dot from vanishing.
        self._add(shapes[~outlined], facecolor=colours[~outlined], edgecolor="face", linewidth=0.2)
        self._add(shapes[outlined], facecolor=colours[outlined], edgecolor=INK, linewidth=0.3)

    def _split_marks(self, marked: NDArray[np.bool_], points_in_unit: float) -> None:
        side = min(2.6, self.lane_points / 3)
        corner = np.column_stack([self.right[marked], self.lane[marked] - _HALF_BAR])
        triangle = np.array([[0, 0], [-side / points_in_unit, 0], [0, side / self.lane_points]])
        self._add(corner[:, None] + triangle, facecolor=INK, linewidth=0)
        self.shows_splits = bool(marked.any())

    def _cut_marks(self, points_in_unit: float) -> None:
        """An arrowhead where a block leaves the chart, and another where it comes back."""
        size, bars = min(4.0, 0.7 * self.lane_points), self.lanes.block
        inset = size / 2 / points_in_unit
        style: dict[str, Any] = CUT_STYLE | {"markersize": size}
        for cut, x in (
            (self.timeline.runs_on[bars], self.right - inset),
            (self.timeline.resumed[bars], self.left + inset),
        ):
            self.axes.add_artist(Line2D(x[cut], self.lane[cut], **style))
            self.shows_cuts |= bool(cut.any())

    def _labels(self, width: Floats, lettering: Lettering) -> None:
        for slot in (width > _LABEL_SIZE).nonzero()[0].tolist():
            name = lettering.drawable(self.timeline.job_ids[self.timeline.job[self.lanes.block[slot]]])
            room, needed = width[slot] - 1.5, lettering.points(name) * _LABEL_SIZE
            if needed > room:
                letters = int(len(name) * (room - 2 * _LABEL_SIZE) / needed)
                name = _shortened(name, letters) if letters >= 7 else ""
            if name and lettering.points(name) * _LABEL_SIZE <= room:
                middle, style = (self.left[slot] + self.right[slot]) / 2, lettering.style(_LABEL_SIZE)
                self.axes.text(middle, self.lane[slot], name, ha="center", va="center_baseline", color=INK, **style)

    def _add(self, shapes: Floats, **style: Any) -> None:
        if len(shapes):
            self.axes.add_collection(PolyCollection(list(shapes), snap=False, **style), autolim=False)


def _rectangles(left: Floats, right: Floats, lane: NDArray[np.int64], half_height: float) -> Floats:
    top, bottom = lane - half_height, lane + half_height
    return np.column_stack([left, top, right, top, right, bottom, left, bottom]).reshape(-1, 4, 2)


def _shortened(name: str, letters: int) -> str:
    """Cut in the middle, since names often differ only at the end."""
    half = letters // 2
    return name if len(name) <= letters else f"{name[:half]}…{name[1 - half :]}"
