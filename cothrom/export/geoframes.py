"""Plans as GeoDataFrames, and as GeoPackage and GeoJSON files."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import polars as pl
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from cothrom.errors import InputError
from cothrom.export.frames import Level, plan_frame
from cothrom.geometry.boundaries import BoundarySource
from cothrom.maps.shapes import Shapes, unit_shapes
from cothrom.model.plan import Plan
from cothrom.problem.problem import PlanSource, Problem
from cothrom.readers.plan_polygons import SHAPES_COLUMN


class Geography:
    """A region's shapes. It dissolves each set of units once, however many plans share it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._shapes: Shapes = unit_shapes(problem.region, problem.boundaries)
        if self._shapes.kind == "layout":
            raise InputError(
                f"{problem.dataset.name} does not say where its units are. Give their polygons "
                "with --boundaries, or choose CSV, xlsx, PNG or SVG."
            )
        self._polygons = self._shapes.polygons.to_numpy()
        self._outline = cache(lambda rows: shapely.union_all(self._polygons[list(rows)]))

    def table(self, plan: Plan, by: Level) -> tuple[pl.DataFrame, list[Any]]:
        table = plan_frame(plan, self._problem, by=by)
        if by == "unit":
            return table, list(self._polygons)
        labels = map(plan.names.index, table["constituency"])
        return table, [self._outline(tuple(np.flatnonzero(plan.labels == n))) for n in labels]

    def frame(self, table: pl.DataFrame, geometry: list[Any]) -> gpd.GeoDataFrame:
        label = pl.lit(self._shapes.caveat or "Real boundaries").alias(SHAPES_COLUMN)
        columns = table.with_columns(label).to_dict(as_series=False)
        return gpd.GeoDataFrame(columns, geometry=geometry, crs=self._shapes.polygons.crs)


def plan_geodataframe(
    plan: PlanSource,
    problem: Problem | None = None,
    *,
    by: Level = "unit",
    boundaries: BoundarySource = None,
) -> gpd.GeoDataFrame:
    """`plan_frame` with polygons. The column `shapes` says whether they are real or schematic."""
    problem = (problem or Problem()).for_plans(plan).with_boundaries(boundaries)
    geography = Geography(problem)
    return geography.frame(*geography.table(problem.plan(plan), by))


def write_geofile(
    frame: gpd.GeoDataFrame, path: Path, *, layer: str, about: dict[str, str]
) -> None:
    """A GeoPackage in the dataset's metres, or GeoJSON in degrees as RFC 7946 requires."""
    if frame.crs is None:
        raise InputError("The units have no coordinate system. Choose CSV, xlsx, PNG or SVG.")
    if path.suffix.lower() == ".gpkg":
        try:
            frame.to_file(path, driver="GPKG", layer=layer, layer_metadata=about)
        except (DataSourceError, DataLayerError) as error:
            raise OSError(str(error)) from error
        return
    degrees = frame.to_crs("EPSG:4326")
    degrees = degrees.set_geometry(degrees.orient_polygons())
    collection = {"name": layer, "about": about} | degrees.to_geo_dict(drop_id=True)
    path.write_text(json.dumps(collection, ensure_ascii=False) + "\n", encoding="utf-8")
