"""Finds the real polygons of a dataset's units, for maps and for plans given as polygons."""

import geopandas as gpd
import numpy as np
import shapely

from cothrom.data.adjacency import Geometries
from cothrom.data.cache import cached_boundaries_path
from cothrom.data.columns import rows_by_id
from cothrom.data.dataset import Dataset
from cothrom.data.geofiles import as_map, map_name
from cothrom.data.projection import metric_crs
from cothrom.data.repair import valid_polygons
from cothrom.errors import InputError, listing
from cothrom.files import PathLike


def find_boundaries(
    dataset: Dataset, source: PathLike | gpd.GeoDataFrame | None = None
) -> gpd.GeoSeries | None:
    """Valid polygons, in the order of `dataset.units` and in its CRS.

    They come from `source`, or else from beside the dataset, or else from the cache of
    `cothrom data fetch`. The source may have other units too.
    """
    if source is not None or dataset.boundaries_path is not None:
        return _polygons_of(dataset, dataset.boundaries_path if source is None else source)
    cached = cached_boundaries_path()
    if cached is None or dataset.crs is None:
        return None
    frame = as_map(cached)
    # Another dataset's ids could match the cache's other columns by chance.
    frame = frame[["unit_id", frame.active_geometry_name]]
    if not all(rows_by_id(frame["unit_id"], dataset.unit_ids)):
        return None
    return _polygons_of(dataset, frame)


def _polygons_of(dataset: Dataset, source: PathLike | gpd.GeoDataFrame) -> gpd.GeoSeries:
    name = map_name(source)
    frame = as_map(source)
    projected = frame.geometry.to_crs(dataset.crs or metric_crs(frame.geometry))
    if not np.isfinite(projected.total_bounds).all():
        raise InputError(f"{name} lies far from {dataset.name}. Check its coordinate system.")
    polygons = valid_polygons(np.asarray(projected))
    shapes = [
        polygons[rows[0]] if len(rows) == 1 else shapely.union_all(polygons[rows])
        for rows in _unit_rows(dataset, frame, polygons, name)
    ]
    if lacking := [u for u, shape in zip(dataset.unit_ids, shapes, strict=True) if shape.is_empty]:
        raise InputError(
            f"{name} has no polygon for {len(lacking):,} of the units of {dataset.name}: "
            f"{listing(map(dataset.describe, lacking))}. Use boundaries with the same ids."
        )
    return gpd.GeoSeries(shapes, crs=projected.crs)


def _unit_rows(
    dataset: Dataset, frame: gpd.GeoDataFrame, polygons: Geometries, name: str
) -> list[list[int]]:
    """Each unit's rows, by the column that holds the most ids."""
    matches = [
        (title, rows_by_id(column, dataset.unit_ids))
        for title, column in frame.drop(columns=frame.active_geometry_name).items()
    ]
    x, y = dataset.units.select("x", "y").to_numpy().T

    def merit(rows: list[list[int]]) -> tuple[int, int]:
        """Where two columns of serial numbers both match, the units' own points decide."""
        found = [(unit, row) for unit, unit_rows in enumerate(rows) for row in unit_rows]
        units, places = np.array(found, dtype=np.int64).reshape(-1, 2).T
        inside = shapely.contains_xy(polygons[places], x[units], y[units])
        return sum(map(bool, rows)), int(inside.sum())

    merits = [merit(rows) for _, rows in matches]
    most = max(merits, default=(0, 0))
    if not most[0]:
        raise InputError(
            f"No column of {name} holds the ids of the units of {dataset.name}, such as "
            f"{dataset.unit_ids[0]}. Its columns are: {listing(frame.columns, 20)}."
        )
    best = [match for match, value in zip(matches, merits, strict=True) if value == most]
    if any(rows != best[0][1] for _, rows in best):
        raise InputError(
            f"{name} has several columns that could hold the units' ids: "
            f"{listing(title for title, _ in best)}. Keep one."
        )
    return best[0][1]
