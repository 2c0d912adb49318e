"""A sheet of paper to draw on, in points. The top edge is y = 0, and y is negative below it."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from cothrom.maps.atlas import Geometry, polygon_parts
from cothrom.maps.figures import INK, MUTED, wrapped

_SMALLEST_RING = 0.3
"""In square points. Smaller islets and slivers would print as specks."""


class Sheet:
    def __init__(self, width: float) -> None:
        self.width = width
        self.bottom = 0.0
        """How far down the sheet is filled."""
        self._figure = Figure()
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._axes.set_axis_off()

    def polygons(self, shape: Geometry, **style: Any) -> None:
        parts = shapely.orient_polygons(polygon_parts(shape))
        rings = shapely.get_rings(parts)
        visible = rings[shapely.area(shapely.polygons(rings)) >= _SMALLEST_RING]
        self._paths((Path(np.round(ring.coords, 2), closed=True) for ring in visible), style)

    def lines(self, shape: Geometry, **style: Any) -> None:
        parts = (part for part in shapely.get_parts(shape) if part.length > 0)
        self._paths((Path(np.round(part.coords, 2)) for part in parts), {"fill": False, **style})

    def _paths(self, paths: Iterable[Path], style: dict[str, Any]) -> None:
        path = Path.make_compound_path(*paths)
        if len(path):
            self._axes.add_artist(PathPatch(path, joinstyle="round", clip_on=False, **style))

    def text(self, x: float, baseline: float, text: str, size: float, **style: Any) -> None:
        self._axes.text(x, baseline, text, fontsize=size, **{"color": INK, **style})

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

    def figure(self, margin: float = 1) -> Figure:
        self._axes.set_xlim(-margin, self.width + margin)
        self._axes.set_ylim(self.bottom - margin, margin)
        self._figure.set_size_inches(
            (self.width + 2 * margin) / 72, (2 * margin - self.bottom) / 72
        )
        return self._figure
