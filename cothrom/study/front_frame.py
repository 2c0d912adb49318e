"""A study's front as a GeoDataFrame."""

import geopandas as gpd
import polars as pl

from cothrom.export.geoframes import Geography
from cothrom.geometry.boundaries import BoundarySource
from cothrom.study.study import Study


def front_geodataframe(study: Study, *, boundaries: BoundarySource = None) -> gpd.GeoDataFrame:
    """A row for each constituency of each plan on a study's front, with the plan's scores."""
    geography = Geography(study.problem.with_boundaries(boundaries))
    tables, geometry = [], []
    for plan_id in study.front["plan_id"].to_list() or [study.best.id]:  # `best` says why none.
        table, outlines = geography.table(study.plan(plan_id), "constituency")
        own = ("constituency", "seats", "population", "variance")
        tables.append(table.select(pl.lit(plan_id).alias("plan_id"), *own))
        geometry += outlines
    scores = study.front.drop("seats", "run_id")
    joined = pl.concat(tables).join(scores, on="plan_id", maintain_order="left")
    return geography.frame(joined, geometry)
