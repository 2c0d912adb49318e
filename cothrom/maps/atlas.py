"""The geometry that every map of one dataset shares, in the dataset's coordinates."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cothrom.geometry.cores import each_of
from cothrom.maps.arcs import OUTSIDE, Arcs
from cothrom.maps.shapes import Shapes
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

Geometry = Any
Box = tuple[float, float, float, float]
"""Left, bottom, right, top."""


@dataclass(frozen=True)
class Town:
    name: str
    x: float
    y: float


class Atlas:
    def __init__(self, dataset: Dataset, shapes: Shapes) -> None:
        self.dataset = dataset
        self.shapes = shapes
        self._polygons = np.asarray(shapes.polygons.array)
        self._arcs = Arcs.of(self._polygons)
        self._edges = dataset.edges.select("a", "b").to_numpy()
        self._dissolved: dict[bytes, Geometry] = {}
        self.bounds: Box = tuple(shapely.total_bounds(self._polygons).tolist())
        self.unit_bounds = shapely.bounds(self._polygons)
        left, bottom, right, top = self.bounds
        self._hairline = max(right - left, top - bottom) / 20_000

    def dissolve(self, units: NDArray[np.bool_]) -> Geometry:
        """Kept, since the plans of one report have most of their constituencies in common."""
        key = np.packbits(units).tobytes()
        if key not in self._dissolved:
            self._dissolved[key] = self._arcs.outline(units)
        return self._dissolved[key]

    def outlines(self, plan: Plan) -> list[Geometry]:
        return each_of(self.dissolve, (plan.labels == label for label in range(len(plan.names))))

    def largest_unit(self, unit_ids: Collection[str]) -> Geometry:
        shapes = self._polygons[[self.dataset.row_of[unit] for unit in unit_ids]]
        return shapes[shapely.area(shapes).argmax()]

    def neighbours(self, plan: Plan) -> list[tuple[int, int]]:
        """Constituencies that are adjacent in the graph, or that touch as they are drawn."""
        sides = self._arcs.sides
        drawn = np.concatenate([sides[sides[:, 1] != OUTSIDE], self._unmatched])
        pairs = plan.labels[np.concatenate([self._edges, drawn])]
        apart = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)
        return [(a, b) for a, b in apart.tolist()]

    @cached_property
    def _unmatched(self) -> NDArray[np.int64]:
        """Pairs of units that touch, and may do so along borders that do not match."""
        is_open = self._arcs.sides[:, 1] == OUTSIDE
        lines = shapely.simplify(self._arcs.lines[is_open], self._hairline, preserve_topology=False)
        near = shapely.STRtree(lines).query(lines, "dwithin", distance=self._hairline).T
        pairs = self._arcs.sides[is_open, 0][near]
        return np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)

    def fragments(self, plan: Plan) -> list[Geometry]:
        """A point in each piece that is cut off from its constituency's most populous piece."""
        a, b = self._edges[np.equal(*plan.labels[self._edges].T)].T
        graph = coo_array((np.ones(len(a)), (a, b)), shape=(len(plan.labels),) * 2)
        _, piece = connected_components(graph, directed=False)
        people = np.bincount(piece, self.dataset.units["population"].to_numpy())
        first_units = np.unique(piece, return_index=True)[1][np.argsort(-people, kind="stable")]
        _, main_pieces = np.unique(plan.labels[first_units], return_index=True)
        return list(shapely.point_on_surface(self._polygons[np.delete(first_units, main_pieces)]))

    @cached_property
    def county_lines(self) -> Geometry:
        """The borders between counties, without the coast."""
        county = self.dataset.units["county"].to_numpy()
        lines, (first, second) = self._arcs.lines, self._arcs.sides.T
        is_open = second == OUTSIDE
        shared = list(lines[~is_open & (county[first] != county[second])])
        for a, b in self._unmatched[np.not_equal(*county[self._unmatched].T)]:
            reach = self._polygons[b].simplify(self._hairline).buffer(2 * self._hairline, 1)
            parts = shapely.get_parts(shapely.intersection(lines[is_open & (first == a)], reach))
            shared += list(parts[shapely.length(parts) > 4 * self._hairline])
        return shapely.line_merge(shapely.MultiLineString(shared))

    @cached_property
    def towns(self) -> list[Town]:
        """Those that have a point, the most populous first."""
        if self.dataset.towns is None or self.shapes.kind == "layout":
            return []
        towns = self.dataset.towns.drop_nulls(["x", "y"]).group_by("town_id", "name", "x", "y")
        ranked = towns.agg(pl.col("people").sum()).sort("people", "town_id", descending=True)
        return [
            Town(name.removesuffix(" city and suburbs"), x, y)
            for name, x, y in ranked.select("name", "x", "y").iter_rows()
        ]

    @cached_property
    def links(self) -> Geometry:
        """Declared links, such as ferries, from shore to shore."""
        declared = self.dataset.edges.filter(~pl.col("kind").is_in(["border", "corner"]))
        a, b = self._polygons[declared.select("a", "b").to_numpy().T]
        lines = shapely.shortest_line(_largest_parts(a), _largest_parts(b))
        return shapely.MultiLineString(list(lines))


def overlapping(bounds: NDArray[np.float64], box: Box) -> NDArray[np.bool_]:
    return np.asarray(((bounds[:, :2] <= box[2:]) & (bounds[:, 2:] >= box[:2])).all(axis=1))


def polygon_parts(shape: Geometry) -> NDArray[Any]:
    if isinstance(shape, shapely.Polygon):
        parts = np.array([shape])
    else:
        parts = shapely.get_parts(shape)
        if isinstance(shape, shapely.GeometryCollection):
            parts = shapely.get_parts(parts)
    return np.asarray(parts[shapely.area(parts) > 0])


def largest_part(shape: Geometry) -> Geometry:
    parts = polygon_parts(shape)
    return parts[shapely.area(parts).argmax()] if len(parts) else shape


def _largest_parts(shapes: NDArray[Any]) -> NDArray[Any]:
    return np.array([largest_part(shape) for shape in shapes], dtype=object)
