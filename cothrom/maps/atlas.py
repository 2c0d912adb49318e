"""The geometry that every map of one dataset shares, in the dataset's coordinates."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cothrom.maps.shapes import Shapes
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

Geometry = Any
Box = tuple[float, float, float, float]
"""Left, bottom, right, top."""


class Atlas:
    def __init__(self, dataset: Dataset, shapes: Shapes) -> None:
        self.dataset = dataset
        self.shapes = shapes
        self._polygons = np.asarray(shapes.polygons.array)
        self._edges = dataset.edges.select("a", "b").to_numpy()
        self._outlines: dict[Plan, list[Geometry]] = {}
        self.bounds: Box = tuple(shapely.total_bounds(self._polygons).tolist())
        left, bottom, right, top = self.bounds
        self._hairline = max(right - left, top - bottom) / 20_000

    def dissolve(self, units: NDArray[np.bool_]) -> Geometry:
        parts = self._polygons[units]
        return _union(parts[np.argsort(shapely.bounds(parts)[:, 0], kind="stable")])

    def outlines(self, plan: Plan) -> list[Geometry]:
        if plan not in self._outlines:
            labels = range(len(plan.names))
            self._outlines[plan] = [self.dissolve(plan.labels == label) for label in labels]
        return self._outlines[plan]

    def neighbours(self, plan: Plan) -> list[tuple[int, int]]:
        """Constituencies that are adjacent in the graph, or that touch as they are drawn."""
        drawn = self._touching(self.outlines(plan))
        pairs = np.unique(np.concatenate([plan.labels[self._edges], drawn]), axis=0)
        return [(a, b) for a, b in pairs.tolist() if a != b]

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
        names = self.dataset.counties
        if len(names) == 1:
            return shapely.MultiLineString()
        county = self.dataset.units["county"]
        shapes = [self.dissolve((county == name).to_numpy()) for name in names]
        shapes = shapely.simplify(shapes, self._hairline / 2)
        reach = shapely.buffer(shapes, self._hairline * 2, quad_segs=1)
        a, b = self._touching(shapes).T
        shared = shapely.get_parts(shapely.intersection(shapely.boundary(shapes)[a], reach[b]))
        return shapely.line_merge(shapely.multilinestrings(shared[shapely.length(shared) > 0]))

    @cached_property
    def links(self) -> Geometry:
        """Declared links, such as ferries, from shore to shore."""
        declared = self.dataset.edges.filter(~pl.col("kind").is_in(["border", "corner"]))
        a, b = self._polygons[declared.select("a", "b").to_numpy().T]
        lines = shapely.shortest_line(_largest_parts(a), _largest_parts(b))
        return shapely.MultiLineString(list(lines))

    def _touching(self, shapes: Any) -> NDArray[np.int64]:
        pairs = shapely.STRtree(shapes).query(shapes, "dwithin", distance=self._hairline).T
        return np.asarray(pairs[pairs[:, 0] < pairs[:, 1]])


def _union(polygons: NDArray[Any]) -> Geometry:
    """The fast way needs borders that match vertex for vertex. Halving finds the rest."""
    if len(polygons) <= 4:
        return shapely.union_all(polygons)
    with suppress(shapely.errors.GEOSException):
        if (merged := shapely.coverage_union_all(polygons)).is_valid:
            return merged
    return shapely.union(*map(_union, np.array_split(polygons, 2)))


def polygon_parts(shape: Geometry) -> NDArray[Any]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return np.asarray(parts[shapely.area(parts) > 0])


def largest_part(shape: Geometry) -> Geometry:
    return max(polygon_parts(shape), key=lambda part: part.area, default=shape)


def _largest_parts(shapes: NDArray[Any]) -> NDArray[Any]:
    return np.array([largest_part(shape) for shape in shapes], dtype=object)
