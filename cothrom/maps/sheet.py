"""A sheet of paper to draw on, in points. The top edge is y = 0, and y is negative below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from cothrom.maps.atlas import Geometry, polygon_parts
from cothrom.maps.figures import INK, MUTED, wrapped

_SMALLEST_RING = 0.6
"""In square points. Smaller islets and slivers would print as specks."""
MARGIN = 1


@dataclass(frozen=True)
class Shape:
    path: Path
    style: dict[str, Any]
    """Styles are named as in matplotlib."""


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    style: dict[str, Any]


class Sheet:
    def __init__(self, width: float) -> None:
        self.width = width
        self.bottom = 0.0
        """How far down the sheet is filled."""
        self.shapes: list[Shape] = []
        self.texts: list[Text] = []

    def polygons(self, shape: Geometry, **style: Any) -> None:
        if shape.is_empty:
            return
        parts = shapely.orient_polygons(polygon_parts(shape))
        rings = shapely.get_rings(parts)
        visible = rings[shapely.area(shapely.polygons(rings)) >= _SMALLEST_RING]
        self._path(visible, style, closed=True)

    def lines(self, shape: Geometry, **style: Any) -> None:
        parts = shapely.get_parts(shape)
        self._path(parts[shapely.length(parts) > 0], {"fill": False, **style}, closed=False)

    def _path(self, lines: Any, style: dict[str, Any], *, closed: bool) -> None:
        points, line = shapely.get_coordinates(lines, return_index=True)
        if len(points):
            codes = np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO)
            if closed:
                codes[np.diff(line, append=-1) != 0] = Path.CLOSEPOLY
            self.shapes.append(Shape(Path(np.round(points, 2), codes), style))

    def text(self, x: float, baseline: float, text: str, size: float, **style: Any) -> None:
        self.texts.append(Text(x, baseline, text, {"fontsize": size, "color": INK, **style}))

    def paragraph(self, text: str, size: float, colour: str = MUTED) -> None:
        """Adds wrapped text below all that is there."""
        for line in wrapped(text, self.width - 2, size):
            self.bottom -= size * 1.35
            self.text(1, self.bottom + size * 0.3, line, size, color=colour)

    def columns(self, texts: Sequence[str], size: float, count: int) -> None:
        """Adds a list below all that is there. Each text must fit its column."""
        rows = -(-len(texts) // count)
        for index, text in enumerate(texts):
            column, row = divmod(index, rows)
            baseline = self.bottom - (row + 1) * size * 1.35
            self.text(1 + column * self.width / count, baseline, text, size)
        self.bottom -= rows * size * 1.35 + size

    def size(self, margin: float = MARGIN) -> tuple[float, float]:
        return self.width + 2 * margin, 2 * margin - self.bottom

    def figure(self, margin: float = MARGIN) -> Figure:
        width, height = self.size(margin)
        figure = Figure((width / 72, height / 72))
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set(xlim=(-margin, self.width + margin), ylim=(self.bottom - margin, margin))
        for shape in self.shapes:
            axes.add_artist(PathPatch(shape.path, joinstyle="round", clip_on=False, **shape.style))
        for text in self.texts:
            axes.text(text.x, text.y, text.text, **text.style)
        return figure
