"""A polygon for every unit: the real one where there is one, else a schematic cell."""

import hashlib
from dataclasses import dataclass
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from cothrom.geometry.boundaries import Boundaries
from cothrom.maps.coast import land_pieces
from cothrom.maps.graph_layout import graph_layout
from cothrom.model.dataset import Dataset

# Discs of exactly a unit's area would leave gaps between neighbours.
_DISC_GROWTH = 1.3
_SURROUNDINGS = 2
"""How far around a region other units count, in multiples of its widest spacing of points."""
_LEAST_ON_LAND = 0.8
"""With fewer of its points on land, a map is made up, or finer than the coast can serve."""
_FOOTHOLD_M = 500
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

    @property
    def digest(self) -> str | None:
        """Of real boundaries. To the metre, since a projection's last bits differ by machine."""
        if self.schematic:
            return None
        points, units = shapely.get_coordinates(np.asarray(self.polygons.array), return_index=True)
        figures = np.empty((len(units), 3), "<i8")
        figures[:, 0], figures[:, 1:] = units, np.rint(points, out=points)
        return hashlib.sha256(figures.data).hexdigest()


def unit_shapes(dataset: Dataset, boundaries: Boundaries | None = None) -> Shapes:
    """Real polygons, else cells around the units' points, else cells around a graph layout."""
    boundaries = boundaries or Boundaries.of(dataset)
    real = boundaries.polygons(dataset)
    if real is not None:
        return Shapes(real, "boundaries")
    return schematic_shapes(dataset, boundaries.dataset)


def schematic_shapes(region: Dataset, whole: Dataset) -> Shapes:
    """The units of `whole` that lie around the region give its edge a natural line."""
    points = region.units.select("x", "y").to_numpy()
    if not np.isfinite(points).all():
        layout = graph_layout(len(points), region.edges.select("a", "b").to_numpy())
        return Shapes(gpd.GeoSeries(_cells(layout, np.zeros(len(points)), None)), "layout")
    others = whole.units.filter(~pl.col("unit_id").is_in(region.unit_ids)).drop_nulls(["x", "y"])
    margin = _SURROUNDINGS * _spacing(points).max()
    others = others.filter(KDTree(points).query(others.select("x", "y").to_numpy())[0] < margin)
    figures = pl.concat([part.select("x", "y", "area_m2") for part in (region.units, others)])
    areas = figures["area_m2"].fill_null(0).to_numpy()
    cells = _cells(figures.select("x", "y").to_numpy(), areas, region.crs)
    return Shapes(gpd.GeoSeries(cells[: len(points)], crs=region.crs), "schematic")


def _cells(points: NDArray[np.float64], areas: NDArray[Any], crs: str | None) -> NDArray[Any]:
    """Voronoi cells, clipped to the land that the units cover."""
    points = _separated(points)
    radii = np.where(areas > 0, np.sqrt(areas / np.pi) * _DISC_GROWTH, _spacing(points))
    sites = shapely.points(points)
    discs = shapely.buffer(sites, radii, quad_segs=4)
    if len(sites) == 1:
        return np.asarray(discs)
    smoothing = 0.4 * float(np.median(radii))
    land = shapely.union_all(discs).buffer(smoothing, 4).buffer(-0.98 * smoothing, 4)
    land = _without_gaps(land, largest=shapely.area(discs).max())
    if crs is not None:
        land = _to_the_coast(land, sites, radii, crs)
    diagram = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=land, only_edges=True)
    faces = shapely.get_parts(shapely.polygonize([shapely.union(diagram, land.boundary)]))
    inner = shapely.point_on_surface(faces)
    shapely.prepare(land)
    faces, inner = (each[shapely.contains(land, inner)] for each in (faces, inner))
    owners = _owners(faces, KDTree(points).query(shapely.get_coordinates(inner))[1], sites)
    order = np.argsort(owners, kind="stable")
    groups = np.split(faces[order], np.cumsum(np.bincount(owners, minlength=len(sites)))[:-1])
    return np.array([each[0] if len(each) == 1 else shapely.union_all(each) for each in groups])


def _to_the_coast(rough: Any, sites: NDArray[Any], radii: NDArray[Any], crs: str) -> Any:
    """The true land, as far as the rough outline covers it. Headlands and islets are added."""
    widest = float(radii.max())
    pieces = land_pieces(rough.envelope.buffer(4 * widest, 1), crs)
    piece_of_site, on_land = shapely.STRtree(sites).query(pieces, "contains")
    if len(on_land) < _LEAST_ON_LAND * len(sites):
        return rough
    settled = np.bincount(piece_of_site, np.pi * radii[on_land] ** 2, len(pieces))
    largest, kept = np.pi * widest**2, []
    shapely.prepare(rough)
    for piece, area in zip(pieces, settled, strict=True):
        if piece.area <= largest:
            kept += [piece] if shapely.dwithin(rough, piece, widest / 2) else []
        # Beyond a frontier, the outline only spills over, and covers few units' points.
        elif area > piece.intersection(rough).area / 2:
            beyond = shapely.get_parts(piece.difference(rough))
            kept.append(piece.difference(shapely.union_all(beyond[shapely.area(beyond) > largest])))
    land = shapely.union_all(kept)
    shapely.prepare(land)
    # The coast is coarser than a city's units, and each unit must have some ground.
    adrift = ~shapely.contains(land, sites)
    footholds = shapely.buffer(sites[adrift], np.minimum(radii[adrift], _FOOTHOLD_M), quad_segs=2)
    return shapely.union_all([land, *footholds])


def _owners(faces: NDArray[Any], nearest: NDArray[Any], sites: NDArray[Any]) -> NDArray[Any]:
    """A cell may reach land across a bay. That goes to the neighbour that shares most border."""
    owners, is_home = nearest.copy(), shapely.intersects(faces, sites[nearest])
    strays = np.flatnonzero(~is_home)
    found, beside = shapely.STRtree(faces).query(faces[strays], "touches")
    lengths = shapely.length(shapely.intersection(faces[strays[found]], faces[beside]))
    order = np.lexsort((beside, found, -lengths))[: np.count_nonzero(lengths)]
    pairs = list(zip(strays[found[order]], beside[order], strict=True))
    while pair := next(((a, b) for a, b in pairs if is_home[b] and not is_home[a]), None):
        owners[pair[0]], is_home[pair[0]] = owners[pair[1]], True
        pairs = [(a, b) for a, b in pairs if a != pair[0]]
    return owners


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
