"""Borders, corner contacts and measures, from polygons whose borders match exactly."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

Geometries = NDArray[Any]
Indices = NDArray[np.int64]

WATER = -1
"""The far side of a segment that only one polygon has: sea, lake, gap or another country."""


def components(count: int, a: NDArray[Any] | pl.Series, b: NDArray[Any] | pl.Series) -> Indices:
    """The connected component of each of `count` nodes, where `a[i]` is joined to `b[i]`."""
    joins = coo_array((np.ones(len(a), bool), (np.asarray(a), np.asarray(b))), (count, count))
    return np.asarray(connected_components(joins, directed=False)[1], dtype=np.int64)


def _millimetres(micrometres: pl.Expr) -> pl.Expr:
    return (micrometres + 500) // 1000


@dataclass(frozen=True)
class Mesh:
    """A map as straight segments. A part is one polygon of a unit."""

    parts: Geometries
    """In order of unit, and within a unit from largest to smallest."""
    unit_of: Indices
    """The unit of each part."""
    segments: pl.DataFrame
    """Vertices `start` and `end`, numbered from west to east; the parts `near` and `far` on the
    two sides (`near` is the lower, unless `far` is `WATER`); and the length in `micrometres`."""

    @classmethod
    def of(cls, polygons: Geometries) -> Self:
        parts, unit_of = shapely.get_parts(polygons, return_index=True)
        order = np.lexsort((-shapely.area(parts), unit_of))
        parts, unit_of = parts[order], unit_of[order]
        rings, part_of = shapely.get_rings(parts, return_index=True)
        points, ring_of = shapely.get_coordinates(rings, return_index=True)
        vertex = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)[1]
        step = np.flatnonzero((ring_of[:-1] == ring_of[1:]) & (vertex[:-1] != vertex[1:]))
        lengths = np.sqrt(((points[step + 1] - points[step]) ** 2).sum(axis=1))
        sides = pl.DataFrame(
            {
                "start": np.minimum(vertex[step], vertex[step + 1]),
                "end": np.maximum(vertex[step], vertex[step + 1]),
                "part": part_of[ring_of[step]],
                # Whole numbers add up to the same total in any order.
                "micrometres": np.rint(lengths * 1e6),
            }
        ).cast(pl.Int64)
        segments = (
            sides.group_by("start", "end")
            .agg(pl.first("micrometres"), near=pl.min("part"), far=pl.max("part"), sides=pl.len())
            .with_columns(far=pl.when(pl.col("sides") > 1).then("far").otherwise(WATER))
            .drop("sides")
        )
        return cls(parts, unit_of.astype(np.int64), segments)

    @cached_property
    def main_parts(self) -> Indices:
        """Each unit's largest part."""
        return np.unique(self.unit_of, return_index=True)[1].astype(np.int64)

    def unit(self, column: str) -> pl.Expr:
        """The unit of each part in a column."""
        return pl.lit(pl.Series(self.unit_of)).gather(pl.col(column)).alias(column)

    @cached_property
    def borders(self) -> pl.DataFrame:
        """Units `a < b` that share a border, and its `length_mm`."""
        return (
            self.segments.filter(pl.col("far") != WATER)
            .with_columns(a=self.unit("near"), b=self.unit("far"))
            .filter(pl.col("a") != pl.col("b"))
            .group_by("a", "b")
            .agg(length_mm=_millimetres(pl.sum("micrometres")))
            .sort("a", "b")
        )

    def corners(self) -> pl.DataFrame:
        """Units `a < b` that touch at one or more `points`, and share no border."""
        touches = vertex_parts(self.segments).select("vertex", a=self.unit("part")).unique()
        return (
            touches.join(touches.rename({"a": "b"}), on="vertex")
            .filter(pl.col("a") < pl.col("b"))
            .join(self.borders, on=["a", "b"], how="anti")
            .group_by("a", "b")
            .len("points")
            .sort("a", "b")
        )

    def measures(self) -> pl.DataFrame:
        """Each unit's `area_m2`, `perimeter_mm` and interior point `x`, `y`."""
        shores = (
            self.segments.filter(pl.col("far") == WATER)
            .group_by(self.unit("near"))
            .agg(_millimetres(pl.sum("micrometres")))
        )
        # Summed from the rounded borders, so that no unit's borders exceed its perimeter.
        perimeter = np.zeros(len(self.main_parts), dtype=np.int64)
        for ends in (shores, self.borders.drop("a"), self.borders.drop("b")):
            np.add.at(perimeter, ends.to_series(0).to_numpy(), ends.to_series(1).to_numpy())
        area = np.rint(np.bincount(self.unit_of, shapely.area(self.parts))).astype(np.int64)
        x, y = _interior_points(self.parts[self.main_parts]).T
        return pl.DataFrame({"area_m2": area, "perimeter_mm": perimeter, "x": x, "y": y})


def vertex_parts(segments: pl.DataFrame) -> pl.DataFrame:
    """Each `vertex` with each `part` that touches it."""
    ends = [
        segments.select(vertex=end, part=side)
        for end in ("start", "end")
        for side in ("near", "far")
    ]
    return pl.concat(ends).filter(pl.col("part") != WATER).unique()


def _interior_points(polygons: Geometries) -> NDArray[np.float64]:
    """The centroid, or else the deepest point, to the metre where that is still inside."""

    def deepest(shapes: Geometries) -> NDArray[np.float64]:
        radii = shapely.maximum_inscribed_circle(shapes)
        return np.asarray(shapely.get_coordinates(shapely.get_point(radii, 0))).round()

    def any_point(shapes: Geometries) -> NDArray[np.float64]:
        return np.asarray(shapely.get_coordinates(shapely.point_on_surface(shapes)))

    points: NDArray[np.float64] = np.rint(shapely.get_coordinates(shapely.centroid(polygons)))
    for fallback in (deepest, any_point):
        outside = ~shapely.contains_xy(polygons, *points.T)
        points[outside] = fallback(polygons[outside])
    return points
