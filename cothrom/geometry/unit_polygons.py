"""Matches the features of a map file to a dataset's units."""

import geopandas as gpd
import numpy as np
import shapely

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.geometry.adjacency import Geometries
from cothrom.geometry.cache import cached_boundaries_path
from cothrom.geometry.cores import in_parts
from cothrom.geometry.map_columns import rows_by_id
from cothrom.geometry.map_files import as_map, map_name
from cothrom.geometry.projection import metric_crs
from cothrom.geometry.repair import valid_polygons
from cothrom.model.dataset import Dataset


def fetched_polygons(dataset: Dataset) -> gpd.GeoSeries | None:
    """From the cache of `cothrom data fetch`, if that has any of the dataset's units."""
    cached = cached_boundaries_path()
    if cached is None or dataset.crs is None:
        return None
    frame = as_map(cached)
    # Another dataset's ids could match the cache's other columns by chance.
    frame = frame[["unit_id", frame.active_geometry_name]]
    if not any(rows_by_id(frame["unit_id"], dataset.unit_ids)):
        return None
    return read_polygons(dataset, frame)


def read_polygons(dataset: Dataset, source: PathLike | gpd.GeoDataFrame) -> gpd.GeoSeries:
    """In the order of the dataset's units and in its CRS; empty for a unit that has none."""
    name = map_name(source)
    frame = as_map(source)
    crs = dataset.crs or metric_crs(frame.geometry)

    def projected(part: Geometries) -> Geometries:
        moved = np.asarray(gpd.GeoSeries(part, crs=frame.crs).to_crs(crs))
        if np.isinf(shapely.bounds(moved)).any():
            raise InputError(f"{name} lies far from {dataset.name}. Check its coordinate system.")
        return valid_polygons(moved)

    polygons = in_parts(projected, np.asarray(frame.geometry))
    shapes = [
        polygons[rows[0]] if len(rows) == 1 else shapely.union_all(polygons[rows])
        for rows in _unit_rows(dataset, frame, polygons, name)
    ]
    return gpd.GeoSeries(shapes, crs=crs)


def _unit_rows(
    dataset: Dataset, frame: gpd.GeoDataFrame, polygons: Geometries, name: str
) -> list[list[int]]:
    """Each unit's rows, by the column that holds the most ids."""
    columns = [*frame.drop(columns=frame.active_geometry_name).items()]
    ids = set(dataset.unit_ids)
    exact = [(title, column) for title, column in columns if ids <= set(map(str, column))]
    # Numbers can be spelt in other ways, and so match in another column too.
    if exact and not any(map(str.isdigit, ids)):
        columns = exact
    matches = [(title, rows_by_id(column, dataset.unit_ids)) for title, column in columns]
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
