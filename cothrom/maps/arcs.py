"""Cuts the units' outlines into arcs, once, so that any group's outline is a choice of arcs."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

OUTSIDE = -1
_AREA_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Arcs:
    polygons: NDArray[Any]
    lines: NDArray[Any]
    sides: NDArray[np.int64]
    """The two units of each line. The second is `OUTSIDE` on a coast, and also where two units'
    borders do not match vertex for vertex."""

    @classmethod
    def of(cls, polygons: NDArray[Any]) -> Self:
        parts, part_unit = shapely.get_parts(polygons, return_index=True)
        rings, ring_part = shapely.get_rings(parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        starts = np.flatnonzero((ring[:-1] == ring[1:]) & (points[:-1] != points[1:]).any(axis=1))
        owner = part_unit[ring_part[ring[starts]]]
        other = _across(points[starts], points[starts + 1], owner)
        kept = (other == OUTSIDE) | (owner < other)
        starts, owner, other = starts[kept], owner[kept], other[kept]
        opens = np.append(True, (np.diff(starts) != 1) | (np.diff(other) != 0))
        arc = np.cumsum(opens) - 1
        # Each arc has the start of its first segment, and the end of every one.
        firsts = np.flatnonzero(opens)
        vertices = np.insert(starts + 1, firsts, starts[firsts])
        lines = shapely.linestrings(points[vertices], indices=np.insert(arc, firsts, arc[firsts]))
        return cls(polygons, lines, np.column_stack([owner[firsts], other[firsts]]))

    def outline(self, units: NDArray[np.bool_]) -> Any:
        """The union of some units."""
        inside = np.append(units, False)[self.sides]
        lines = shapely.multilinestrings(self.lines[inside[:, 0] != inside[:, 1]])
        members = self.polygons[units]
        tree, area = shapely.STRtree(members), shapely.area(members).sum()

        def faces_within(lines: Any) -> NDArray[Any]:
            faces = shapely.get_parts(shapely.polygonize([lines]))
            found = tree.query(shapely.point_on_surface(faces), "intersects")[0]
            return np.asarray(faces[np.unique(found)])

        faces = faces_within(lines)
        if abs(shapely.area(faces).sum() - area) > _AREA_TOLERANCE * area:
            faces = faces_within(shapely.union_all(lines))  # Borders that do not match may cross.
        shape = shapely.MultiPolygon(list(faces))
        return shape if shape.is_valid else shapely.disjoint_subset_union_all(faces)


def _across(
    starts: NDArray[np.float64], ends: NDArray[np.float64], owner: NDArray[np.int64]
) -> NDArray[np.int64]:
    """For each segment, the unit that has the same one. Midpoints ignore the direction."""
    x, y = (starts + ends).T
    order = np.argsort(x + np.pi * y, kind="stable")  # One key sorts much faster than two.
    first, second = order[:-1], order[1:]
    same = (x[first] == x[second]) & (y[first] == y[second])
    other = np.full(len(owner), OUTSIDE)
    other[first[same]], other[second[same]] = owner[second[same]], owner[first[same]]
    return other
