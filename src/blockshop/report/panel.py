"""One panel of a printed Gantt chart: lanes of bars on a Matplotlib axes."""

from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from blockshop.report.lettering import Lettering
from blockshop.report.palette import COLOURS, INK
from blockshop.report.timeline import Lanes, Timeline

Floats: TypeAlias = NDArray[np.floating[Any]]

RETUNING_STYLE: dict[str, Any] = {"facecolor": "none", "edgecolor": "#586377", "hatch": "////////", "linewidth": 0}
MOST_SHAPES = 20_000  # more make a vector file slow to open, and are too small to see, so they become an image
_NAME_SIZE, _LABEL_SIZE, _LONGEST_NAME = 7.0, 5.5, 24
_HALF_BAR = 0.4


class Panel:
    """`scale` turns ticks into the axis's unit, and `lane_points` is the height of a lane on paper."""

    def __init__(self, axes: Axes, timeline: Timeline, lanes: Lanes, scale: float, lane_points: float) -> None:
        self.axes, self.timeline, self.lanes, self.scale, self.lane_points = axes, timeline, lanes, scale, lane_points
        self.lane = lanes.lane.astype(np.float64)
        self.left, self.right = timeline.start[lanes.block] * scale, timeline.end[lanes.block] * scale
        self.is_image = len(self.lane) > MOST_SHAPES

    def name_lanes(self, lettering: Lettering) -> None:
        """Every lane, or where they are too thin for that, evenly spaced ones."""
        names = self.lanes.names
        shown = range(0, len(names), int(np.ceil(_NAME_SIZE / self.lane_points)))
        labels = [lettering.drawable(_shortened(names[lane])) for lane in shown]
        self.axes.set_yticks(shown, labels, **lettering.style(_NAME_SIZE))
        self.axes.set_ylim(len(names) - 0.45, -0.55)

    def draw_retuning(self) -> None:
        retunes = self.timeline.retunes[self.lanes.block]
        right = self.left[retunes]
        shapes = _rectangles(right - self.timeline.tuning * self.scale, right, self.lane[retunes], 0.75 * _HALF_BAR)
        self._add(shapes, **RETUNING_STYLE)

    def draw_blocks(self, points_in_unit: float, lettering: Lettering) -> bool:
        """Outlines, marks and labels go only where they leave a bar visible. Returns whether any split is marked."""
        block, width = self.lanes.block, (self.right - self.left) * points_in_unit
        roomy = self.lane_points >= 4
        colours = to_rgba_array(COLOURS)[self.timeline.colour[block]]
        outlined = (width >= 1.5) & roomy
        shapes = _rectangles(self.left, self.right, self.lane, _HALF_BAR if roomy else 0.5)
        # An outline of its own colour keeps a bar that is thinner than a printer's dot from vanishing.
        self._add(shapes[~outlined], facecolor=colours[~outlined], edgecolor="face", linewidth=0.1)
        self._add(shapes[outlined], facecolor=colours[outlined], edgecolor=INK, linewidth=0.3)

        marked = self.timeline.is_split[block] & (width >= 3) & roomy
        side = min(3.0, self.lane_points / 3)
        corner = np.column_stack([self.right[marked], self.lane[marked] - _HALF_BAR])
        triangle = np.array([[0, 0], [-side / points_in_unit, 0], [0, side / self.lane_points]])
        self._add(corner[:, None] + triangle, facecolor=INK, linewidth=0)
        if self.lane_points >= 1.4 * _LABEL_SIZE:
            self._label(width, lettering)
        return bool(marked.any())

    def _label(self, width: Floats, lettering: Lettering) -> None:
        for slot in (width > _LABEL_SIZE).nonzero()[0].tolist():
            name = self.timeline.job_ids[self.timeline.job[self.lanes.block[slot]]]
            if len(name) > width[slot]:  # no letter is as narrow as a point, and measuring is slow
                continue
            if lettering.points(label := lettering.drawable(name), _LABEL_SIZE) + 1.5 <= width[slot]:
                middle = (self.left[slot] + self.right[slot]) / 2
                style = lettering.style(_LABEL_SIZE)
                self.axes.text(middle, self.lane[slot], label, ha="center", va="center_baseline", color=INK, **style)

    def _add(self, shapes: Floats, **style: Any) -> None:
        if len(shapes):
            collection = PolyCollection(shapes, rasterized=self.is_image, snap=False, **style)  # type: ignore[arg-type]
            self.axes.add_collection(collection, autolim=False)


def _rectangles(left: Floats, right: Floats, middle: Floats, half_height: float) -> Floats:
    top, bottom = middle - half_height, middle + half_height
    return np.column_stack([left, top, right, top, right, bottom, left, bottom]).reshape(-1, 4, 2)


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}"
