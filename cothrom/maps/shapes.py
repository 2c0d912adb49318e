"""A polygon for every unit: the real one where there is one, else a schematic cell."""

from dataclasses import dataclass
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cothrom.geometry.boundaries import Boundaries
from cothrom.maps.graph_layout import graph_layout
from cothrom.model.dataset import Dataset

# Discs of exactly a unit's area would leave gaps between neighbours.
_DISC_GROWTH = 1.3
_GOLDEN_ANGLE = 2.399963229728653
_CAVEATS = {
    "boundaries": "",
    "schematic": "Schematic: not the real boundaries",
    "layout": "Schematic layout of the graph: not geography",
}


@dataclass(frozen=True, eq=False)
class Shapes:
    polygons: gpd.GeoSeries
    """In the row order of the dataset's units."""
    kind: Literal["boundaries", "schematic", "layout"]

    @property
    def schematic(self) -> bool:
        return self.kind != "boundaries"

    @property
    def caveat(self) -> str:
        """What must be printed wherever these shapes are drawn. Empty for real boundaries."""
        return _CAVEATS[self.kind]


def unit_shapes(dataset: Dataset, boundaries: Boundaries | None = None) -> Shapes:
    """Real polygons, else cells around the units' points, else cells around a graph layout."""
    real = (boundaries or Boundaries.of(dataset)).polygons(dataset)
    if real is not None:
        return Shapes(real, "boundaries")
    points = dataset.units.select("x", "y").to_numpy()
    if not np.isfinite(points).all():
        layout = graph_layout(len(points), dataset.edges.select("a", "b").to_numpy())
        return Shapes(gpd.GeoSeries(_cells(layout, np.zeros(len(points)))), "layout")
    areas = dataset.units["area_m2"].fill_null(0).to_numpy()
    return Shapes(gpd.GeoSeries(_cells(points, areas), crs=dataset.crs), "schematic")


def _cells(points: NDArray[np.float64], areas: NDArray[Any]) -> NDArray[Any]:
    """Voronoi cells, clipped to the land that discs of about the units' areas make up."""
    points = _separated(points)
    radii = np.where(areas > 0, np.sqrt(areas / np.pi) * _DISC_GROWTH, _spacing(points))
    sites = shapely.points(points)
    discs = shapely.buffer(sites, radii, quad_segs=4)
    if len(sites) == 1:
        return np.asarray(discs)
    smoothing = 0.4 * float(np.median(radii))
    land = shapely.union_all(discs).buffer(smoothing).buffer(-0.98 * smoothing)
    land = _without_gaps(land, largest=shapely.area(discs).max())
    diagram = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=land, ordered=True)
    cells: NDArray[Any] = shapely.make_valid(shapely.get_parts(diagram))
    shapely.prepare(land)
    for row in np.flatnonzero(~shapely.contains(land, cells)):
        # A coastal cell may reach land across a bay, which is not its own.
        parts = shapely.get_parts(cells[row].intersection(land))
        cells[row] = parts[shapely.distance(parts, sites[row]).argmin()]
    return cells


def _separated(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Spreads units that share a point along a small spiral, so that each has a cell."""
    grain = (np.ptp(points, axis=0).max() or 1.0) * 1e-6
    _, first, group = np.unique(
        np.round(points / grain), axis=0, return_index=True, return_inverse=True
    )
    order = np.argsort(group, kind="stable")
    rank = np.empty(len(points))
    rank[order] = np.arange(len(points)) - np.searchsorted(group[order], group[order])
    reach = 0.3 * _spacing(points[first], nth=1)[group] * np.sqrt(rank / np.bincount(group)[group])
    turn = rank * _GOLDEN_ANGLE
    return np.asarray(points + reach[:, None] * np.column_stack([np.cos(turn), np.sin(turn)]))


def _spacing(points: NDArray[np.float64], nth: int = 3) -> NDArray[np.float64]:
    """The distance from each point to its nth nearest neighbour."""
    if len(points) == 1:
        return np.ones(1)
    distances, _ = KDTree(points).query(points, k=[min(nth + 1, len(points))])
    return np.asarray(distances[:, 0])


def _without_gaps(land: Any, *, largest: float) -> Any:
    """Fills holes no bigger than a unit. Larger ones are places outside the region."""
    return shapely.union_all(
        [
            shapely.Polygon(
                part.exterior,
                [hole for hole in part.interiors if shapely.Polygon(hole).area > largest],
            )
            for part in shapely.get_parts(land)
        ]
    )
