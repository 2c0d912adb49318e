"""The units' shapes as the page draws them: whole numbers, with y running south."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from cothrom.geometry.repair import snapped
from cothrom.maps.arcs import Arcs

_GRID = 100_000
"""Steps across the map: under 5 m each for Ireland."""
_MOST_VERTICES = 300_000
"""About 1 MB of the page."""
_TOLERANCES = (1, 2, 4, 8, 16, 32, 64)
"""In steps, tried in turn until the vertices are few enough."""


class Outlines:
    def __init__(self, polygons: NDArray[Any]) -> None:
        left, bottom, right, top = shapely.total_bounds(polygons)
        self._corner = np.array([left, top])
        self._step = max(right - left, top - bottom) / _GRID
        self._polygons = polygons

    def on_grid(self, points: Any) -> NDArray[np.int64]:
        return np.asarray(np.rint((points - self._corner) * (1, -1) / self._step), dtype=np.int64)

    def to_dict(self) -> dict[str, Any]:
        """Each border once, running the way that its first unit's ring does."""
        arcs = Arcs.of(shapely.orient_polygons(snapped(self._polygons, self._step / 10)))
        for tolerance in _TOLERANCES:
            lines = shapely.simplify(arcs.lines, tolerance * self._step)
            lengths = shapely.get_num_coordinates(lines)
            if lengths.sum() <= _MOST_VERTICES:
                break
        steps = np.diff(self.on_grid(shapely.get_coordinates(lines)), axis=0, prepend=0)
        inner_points = shapely.get_coordinates(shapely.point_on_surface(self._polygons))
        return {
            "xSteps": steps[:, 0].tolist(),
            "ySteps": steps[:, 1].tolist(),
            "arcs": {
                "a": arcs.sides[:, 0].tolist(),
                "b": arcs.sides[:, 1].tolist(),
                "vertices": lengths.tolist(),
            },
            "points": self.on_grid(inner_points).tolist(),
        }
